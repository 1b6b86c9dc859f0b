"""A set of states: a centre, plus a sum of segments. Unlike a box, a linear map keeps it exact."""

from typing import final

from rtlc_ros.symbolic.backup.linear import ROUNDING, Linear
from rtlc_ros.symbolic.backup.matrix import Matrix, Vector, column, times, vector_of
from rtlc_ros.symbolic.interval import Box, Interval


@final
class Zonotope:
    """centre + sum of [-1, 1] * generator + a box of radii `padding`."""

    def __init__(self, centre: Vector, generators: list[Vector], padding: Vector) -> None:
        self.centre = centre
        self.generators = generators
        self.padding = padding
        self.radii = padding.scaled(1.0)
        for generator in generators:
            self.radii.add_absolute(generator)

    def low(self, index: int) -> float:
        return self.centre.at(index) - self._outer_radius(index)

    def high(self, index: int) -> float:
        return self.centre.at(index) + self._outer_radius(index)

    def box(self) -> Box:
        return [Interval(self.low(index), self.high(index)) for index in range(self.centre.size)]

    def range_of(self, bound: Linear) -> Interval:
        slopes = bound.slopes
        middle = bound.constant + slopes.dot(self.centre)
        radius = bound.error + slopes.absolute_dot(self.padding)
        for generator in self.generators:
            radius += abs(slopes.dot(generator))
        return Interval(middle - radius, middle + radius)

    def mapped_generators(self, matrix: Matrix) -> list[Vector]:
        """The padding's among them."""
        mapped = [times(matrix, generator) for generator in self.generators]
        for index in range(len(matrix)):
            mapped.append(column(matrix, index, self.padding.at(index)))
        return mapped

    def reduce(self, most: int) -> None:
        """Turns the generators that lose least into padding. The set grows; its box does not."""
        if len(self.generators) <= most:
            return
        scales = Vector(self.radii.size)
        for index in range(scales.size):
            scales.put(index, 1.0 / (self.radii.at(index) + 1e-300))
        # Girard's measure, which is zero for a generator that lies along an axis.
        losses = [g.absolute_dot(scales) - g.absolute_peak(scales) for g in self.generators]
        bar = sorted(losses)[len(losses) - most - 1]
        kept = []
        for index, generator in enumerate(self.generators):
            if losses[index] > bar:
                kept.append(generator)
            else:
                self.padding.add_absolute(generator)
        self.generators = kept

    def _outer_radius(self, index: int) -> float:
        radius = self.radii.at(index)
        return radius + ROUNDING * (abs(self.centre.at(index)) + radius)


def from_box(box: Box) -> Zonotope:
    padding = [side.radius() + ROUNDING * side.magnitude() for side in box]
    return Zonotope(vector_of([side.middle() for side in box]), [], vector_of(padding))
