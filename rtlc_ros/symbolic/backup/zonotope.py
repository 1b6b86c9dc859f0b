"""A set of states: a centre, plus a sum of segments. Unlike a box, a linear map keeps it exact."""

from typing import final

from rtlc_ros.symbolic.backup.linear import ROUNDING, Linear
from rtlc_ros.symbolic.backup.matrix import Matrix, Vector, absolute_dot, column, dot, times
from rtlc_ros.symbolic.interval import Box, Interval


@final
class Zonotope:
    """centre + sum of [-1, 1] * generator + a box of radii `padding`. It is never changed."""

    def __init__(self, centre: Vector, generators: Matrix, padding: Vector) -> None:
        self.centre = centre
        self.generators = generators
        self.padding = padding
        self.radii = _summed(generators, padding)

    def side(self, index: int) -> Interval:
        radius = self.radii[index] + ROUNDING * (abs(self.centre[index]) + self.radii[index])
        return Interval(self.centre[index] - radius, self.centre[index] + radius)

    def range_of(self, bound: Linear) -> Interval:
        middle = bound.constant + dot(bound.slopes, self.centre)
        radius = bound.error + absolute_dot(bound.slopes, self.padding)
        for generator in self.generators:
            radius += abs(dot(bound.slopes, generator))
        return Interval(middle - radius, middle + radius)

    def mapped_generators(self, matrix: Matrix) -> Matrix:
        mapped = [times(matrix, generator) for generator in self.generators]
        for index in range(len(matrix)):
            mapped.append(column(matrix, index, self.padding[index]))
        return mapped


def from_box(box: Box) -> Zonotope:
    padding = [side.radius() + ROUNDING * side.magnitude() for side in box]
    return Zonotope([side.middle() for side in box], [], padding)


def reduced(centre: Vector, generators: Matrix, padding: Vector, most: int) -> Zonotope:
    """Holds the given set, with at most `most` generators. Those that lose least become padding."""
    if len(generators) <= most:
        return Zonotope(centre, generators, padding)
    scales = [1.0 / (radius + 1e-300) for radius in _summed(generators, padding)]
    losses = [_loss(generator, scales) for generator in generators]
    bar = sorted(losses)[len(losses) - most - 1]
    kept, boxed = [], []
    for index in range(len(generators)):
        if losses[index] > bar:
            kept.append(generators[index])
        else:
            boxed.append(generators[index])
    return Zonotope(centre, kept, _summed(boxed, padding))


def _loss(generator: Vector, scales: Vector) -> float:
    """Girard's measure: zero for a generator that lies along an axis."""
    total = largest = 0.0
    for index in range(len(generator)):
        size = abs(generator[index]) * scales[index]
        total += size
        if size > largest:
            largest = size
    return total - largest


def _summed(generators: Matrix, padding: Vector) -> Vector:
    radii = []
    for index in range(len(padding)):
        radius = padding[index]
        for generator in generators:
            radius += abs(generator[index])
        radii.append(radius)
    return radii
