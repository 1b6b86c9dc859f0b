"""Each interval operation against exact arithmetic, and the enclosure against exact solutions."""

import operator
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import exp, inf, isinf

import mpmath
import pytest

from rtlc_ros.symbolic import Model, interval
from rtlc_ros.symbolic.enclosure import Enclosure
from rtlc_ros.symbolic.interval import UNDEFINED, Interval

ENDS = [-inf, -2.3, -0.7, -0.1, 0.0, 0.3, 0.9, 1.7, inf]
SIDES = [(a, b) for a, b in combinations_with_replacement(ENDS, 2) if a != inf and b != -inf]
FAR = 10**400  # stands for an endless side


def result(kind, *sides):
    operation = kind(*[Interval(*side) for side in sides])
    operation.update()
    return operation


def exact(side):
    return [(FAR if end > 0 else -FAR) if isinf(end) else Fraction(end) for end in side]


def assert_tight_hull(found, values, spare=1e-13):
    low, high = min(values), max(values)
    assert found.low <= low and high <= found.high
    assert low < -1e300 or low - found.low <= spare
    assert high > 1e300 or found.high - high <= spare


@pytest.mark.parametrize(
    ("kind", "operation"),
    [
        (interval.Sum, operator.add),
        (interval.Difference, operator.sub),
        (interval.Product, operator.mul),
    ],
)
def test_arithmetic_is_rounded_outward_for_every_pair_of_signs(kind, operation):
    for first, second in product(SIDES, SIDES):
        corners = [operation(a, b) for a, b in product(exact(first), exact(second))]
        assert_tight_hull(result(kind, first, second), corners)


def test_powers_are_rounded_outward():
    for side in SIDES:
        points = exact(side) + [0] * (side[0] < 0 < side[1])
        assert_tight_hull(result(interval.Square, side), [x**2 for x in points])
        assert_tight_hull(result(interval.Negative, side), [-x for x in points])
        for n in (3.0, 4.0):
            assert_tight_hull(
                result(interval.Power, side, (n, n)), [x ** int(n) for x in points], 1e-12
            )
        if 0 not in points:
            assert_tight_hull(result(interval.Reciprocal, side), [Fraction(1) / x for x in points])


def test_an_overflow_leaves_the_near_end_finite():
    for sign in (1, -1):
        found = result(interval.Product, (1e200, 1e200), (sign * 1e200, sign * 1e200))
        assert found.low <= sign * FAR <= found.high


@pytest.mark.parametrize("name", ["sin", "cos", "tanh", "exp", "tan", "log"])
def test_functions_are_rounded_outward_and_find_their_peaks(name):
    kind, function = getattr(interval, name.title()), getattr(mpmath, name)
    with mpmath.workdps(40):
        for start, width in product(range(-16, 17), (0, 0.2, 1.3, 2.9, 3.5, 7)):
            side = 0.23 * start + 0.01, 0.23 * start + 0.01 + width
            turns = [k for k in range(-3, 8) if side[0] < k * mpmath.pi / 2 < side[1]]
            if (name == "log" and side[0] < 0) or (name == "tan" and any(k % 2 for k in turns)):
                with pytest.raises(UNDEFINED):
                    result(kind, side)
                continue
            values = [function(x) for x in (*side, *[k * mpmath.pi / 2 for k in turns])]
            spare = 1e-13 * (1 + max(map(abs, values))) if width < 3 else inf
            assert_tight_hull(result(kind, side), values, spare)


@pytest.mark.parametrize("side", [(-0.1, 0.2), (0.0, 0.5), (-0.5, 0.0)])
def test_no_reciprocal_is_taken_across_zero(side):
    with pytest.raises(UNDEFINED):
        result(interval.Reciprocal, side)


def test_an_interval_surrounds_only_what_lies_strictly_inside():
    for outer, inner in product(SIDES, SIDES):
        inside = (outer[0] < inner[0] or isinf(outer[0])) and (
            inner[1] < outer[1] or isinf(outer[1])
        )
        assert Interval(*outer).surrounds(Interval(*inner)) == inside


@pytest.mark.parametrize("time", [0.05, 0.7, 1.9, -0.05, -1.9])
def test_an_enclosure_holds_the_exact_solutions_forward_and_back(time):
    dynamics = {"x": "y", "y": "y + u"}
    model = Model(
        states=["x", "y"], inputs={"u": [0, 1]}, dynamics=dynamics, constraints={"c": "x"}
    )
    enclosure = Enclosure(model, {})
    enclosure.inputs[0].put(0.25, 0.5)
    assert enclosure.cover([Interval(3.0, 3.0), Interval(1.0, 2.0)], time)
    runs = [
        (3 + (y + u) * (exp(t) - 1) - u * t, (y + u) * exp(t) - u)
        for y, u, t in product((1, 2), (0.25, 0.5), (0, time))
    ]
    for side, values in zip(enclosure.box, zip(*runs, strict=True), strict=True):
        assert side.low <= min(values) and max(values) <= side.high
        assert abs(time) > 0.1 or side.high - side.low < 1.2 * (max(values) - min(values))


def test_the_magnitude_is_that_of_the_further_end():
    for side in SIDES:
        assert Interval(*side).magnitude() == max(map(abs, side))


@pytest.mark.parametrize("time", [0.1, 1.9])
def test_an_enclosure_covers_all_of_the_time_and_every_state_that_feeds_back(time):
    dynamics = {"t": "u", "x": "x", "y": "y"}
    model = Model(
        states=list(dynamics), inputs={"u": [1, 1]}, dynamics=dynamics, constraints={"c": "t"}
    )
    enclosure = Enclosure(model, {})
    enclosure.inputs[0].put(1.0, 1.0)
    assert enclosure.cover([Interval(), Interval(1.0, 1.0), Interval(1.0, 1.0)], time)
    clock, *growing = (side.high for side in enclosure.box)
    assert clock == pytest.approx(time) and min(growing) >= exp(time)
