"""One Taylor step of x' = b + A x ± E, with a Lagrange remainder (Lemma 2)."""

from math import sqrt
from typing import Final, final

from rtlc_ros.symbolic.backup.linear import ROUNDING, Linear
from rtlc_ros.symbolic.backup.matrix import Matrix, Vector, absolute_times, column, row_times, times
from rtlc_ros.symbolic.backup.zonotope import Zonotope
from rtlc_ros.symbolic.interval import Box, Interval

SWEEPS: Final = 12
SLIGHT: Final = 1e-4  # of a set's radius: noise below this is not worth a generator


@final
class Step:
    """Every solution from `start` ends in `end`, and stays within `bend` of their convex hull.

    Raises `ArithmeticError` if the time is too long for these rates.
    """

    def __init__(self, start: Zonotope, rates: list[Linear], time: float) -> None:
        a: Matrix = [rate.slopes for rate in rates]
        noise, velocity = Vector(len(a)), times(a, start.centre)
        for row, rate in enumerate(rates):
            noise.put(row, rate.error)
            velocity.put(row, velocity.at(row) + rate.constant)
        self.start = start
        self.response = _response(a, time)
        self.transition = [row_times(row, self.response, 1.0) for row in a]
        _add_identity(self.transition, 1.0)

        speeds = _speeds(a, velocity, start.radii, noise, time)
        turning = absolute_times(a, speeds)  # bounds x''
        fourth = time * time * time * time / 24.0
        remainder = absolute_times(a, absolute_times(a, turning)).scaled(fourth)
        padding = _unevenness(a, noise, time)
        padding.add(1.0, remainder)
        padding.add_absolute(start.centre.scaled(ROUNDING))
        padding.add(ROUNDING, start.radii)
        padding.add(ROUNDING * time, speeds)
        self.bend = padding.scaled(1.0)
        self.bend.add(1.0, remainder)
        self.bend.add(time * time / 8.0, turning)

        generators = start.mapped_generators(self.transition)
        for row in range(len(a)):
            push = column(self.response, row, noise.at(row))
            if time * noise.at(row) > SLIGHT * start.radii.at(row):
                generators.append(push)
            else:
                padding.add_absolute(push)
        centre = times(self.response, velocity)
        centre.add(1.0, start.centre)
        self.end = Zonotope(centre, generators, padding)

    def range_of(self, bound: Linear) -> Interval:
        """At every instant of the step."""
        first, last = self.start.range_of(bound), self.end.range_of(bound)
        spare = bound.slopes.absolute_dot(self.bend)
        first.put(min(first.low, last.low) - spare, max(first.high, last.high) + spare)
        return first

    def box(self) -> Box:
        start, end = self.start, self.end
        return [
            Interval(
                min(start.low(index), end.low(index)) - self.bend.at(index),
                max(start.high(index), end.high(index)) + self.bend.at(index),
            )
            for index in range(self.bend.size)
        ]


def stiffness(rates: list[Linear]) -> float:
    """About the size of A's largest eigenvalue, whatever the states' units. It only picks steps."""
    largest = 0.0
    for row, rate in enumerate(rates):
        loops = 0.0
        for other in range(len(rates)):
            if rate.slopes.at(other) != 0.0:
                loops += abs(rate.slopes.at(other) * rates[other].slopes.at(row))
        largest = max(largest, loops)
    return sqrt(largest)


def _response(a: Matrix, time: float) -> Matrix:
    """time I + time² A / 2 + time³ A² / 6."""
    result = []
    for row in a:
        result.append(row_times(row, a, time * time * time / 6.0))
        result[-1].add(time * time / 2.0, row)
    _add_identity(result, time)
    return result


def _add_identity(matrix: Matrix, scale: float) -> None:
    for index, row in enumerate(matrix):
        row.put(index, row.at(index) + scale)


def _unevenness(a: Matrix, noise: Vector, time: float) -> Vector:
    """How far noise that varies can lead from where its mean would."""
    once = absolute_times(a, noise)
    result = once.scaled(time * time / 4.0)
    result.add(0.13 * time * time * time, absolute_times(a, once))
    return result


def _speeds(a: Matrix, velocity: Vector, radii: Vector, noise: Vector, time: float) -> Vector:
    """V with |x'| <= V throughout: any V for which |x'| at the start + time |A| V <= V."""
    first = absolute_times(a, radii)
    first.add_absolute(velocity)
    first.add(1.0, noise)
    speeds = first.scaled(1.0)
    for _ in range(SWEEPS):
        holds = True
        for index, row in enumerate(a):
            needed = first.at(index) + time * row.absolute_dot(speeds)
            if not needed * (1.0 + ROUNDING) <= speeds.at(index) < 1e100:
                speeds.put(index, 1.15 * needed)
                holds = False
        if holds:
            return speeds
    raise ArithmeticError
