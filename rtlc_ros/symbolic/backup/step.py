"""One Taylor step of x' = b + A x ± E, with a Lagrange remainder (Lemma 2)."""

from math import sqrt
from typing import Final, final

from rtlc_ros.symbolic.backup.linear import ROUNDING, Linear
from rtlc_ros.symbolic.backup.matrix import (
    Matrix,
    Vector,
    absolute_dot,
    absolute_times,
    column,
    dot,
    plus,
    product,
    times,
)
from rtlc_ros.symbolic.backup.zonotope import Zonotope, reduced
from rtlc_ros.symbolic.interval import Box, Interval

GENERATORS: Final = 4  # for each state
SWEEPS: Final = 12
SLIGHT: Final = 1e-4  # of a set's radius: noise below this is not worth a generator


@final
class Step:
    """Every solution from `start` ends in `end`, and stays within `bend` of their convex hull.

    Raises `ArithmeticError` if the time is too long for these rates.
    """

    def __init__(self, start: Zonotope, rates: list[Linear], time: float) -> None:
        a: Matrix = [rate.slopes for rate in rates]
        noise = [rate.error for rate in rates]
        velocity = [rate.constant + dot(rate.slopes, start.centre) for rate in rates]
        speeds = _speeds(a, velocity, start.radii, noise, time)
        a2 = product(a, a)
        a3 = product(a, a2)
        self.start = start
        self.response = _series(time, time * time / 2.0, a, time * time * time / 6.0, a2)
        self.transition = _series(1.0, 1.0, product(a, self.response), 0.0, a)

        generators = start.mapped_generators(self.transition)
        turned = absolute_times(a, noise)
        padding, bend = [], []
        for row in range(len(a)):
            remainder = time * time * time * time / 24.0 * absolute_dot(a3[row], speeds)
            # The noise is no constant, as its generator takes it to be.
            uneven = time * time * (0.25 * turned[row] + 0.13 * time * absolute_dot(a[row], turned))
            rounding = ROUNDING * (abs(start.centre[row]) + start.radii[row] + time * speeds[row])
            padding.append(remainder + uneven + rounding)
            chord = time * time / 8.0 * absolute_dot(a[row], speeds)
            bend.append(chord + 2.0 * remainder + uneven + rounding)
        for row in range(len(a)):
            if time * noise[row] > SLIGHT * start.radii[row]:
                generators.append(column(self.response, row, noise[row]))
            else:
                for other in range(len(a)):
                    padding[other] += abs(self.response[other][row]) * noise[row]
        centre = plus(start.centre, 1.0, times(self.response, velocity))
        self.end = reduced(centre, generators, padding, GENERATORS * len(a))
        self.bend: Vector = bend

    def range_of(self, bound: Linear) -> Interval:
        """At every instant of the step."""
        return _hull(
            self.start.range_of(bound),
            self.end.range_of(bound),
            absolute_dot(bound.slopes, self.bend),
        )

    def box(self) -> Box:
        return [
            _hull(self.start.side(index), self.end.side(index), self.bend[index])
            for index in range(len(self.bend))
        ]


def stiffness(rates: list[Linear]) -> float:
    """About the size of A's largest eigenvalue, whatever the states' units. It only picks steps."""
    largest = 0.0
    for row in range(len(rates)):
        loops = 0.0
        for other in range(len(rates)):
            loops += abs(rates[row].slopes[other] * rates[other].slopes[row])
        largest = max(largest, loops)
    return sqrt(largest)


def _speeds(a: Matrix, velocity: Vector, radii: Vector, noise: Vector, time: float) -> Vector:
    """V with |x'| <= V throughout: any V for which |x'| at the start + time |A| V <= V."""
    first = [abs(velocity[row]) + absolute_dot(a[row], radii) + noise[row] for row in range(len(a))]
    speeds = first.copy()
    for _ in range(SWEEPS):
        holds = True
        for row in range(len(a)):
            needed = first[row] + time * absolute_dot(a[row], speeds)
            if not needed * (1.0 + ROUNDING) <= speeds[row] < 1e100:
                speeds[row], holds = 1.15 * needed, False
        if holds:
            return speeds
    raise ArithmeticError


def _series(
    identity: float, scale: float, a: Matrix, second_scale: float, second: Matrix
) -> Matrix:
    size = len(a)
    return [
        [
            (identity if row == index else 0.0)
            + scale * a[row][index]
            + second_scale * second[row][index]
            for index in range(size)
        ]
        for row in range(size)
    ]


def _hull(first: Interval, second: Interval, spare: float) -> Interval:
    return Interval(min(first.low, second.low) - spare, max(first.high, second.high) + spare)
