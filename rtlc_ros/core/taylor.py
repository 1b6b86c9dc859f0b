"""The Taylor-Lagrange condition over a whole interval, as a bound on the term that the input moves.

With s = time / horizon and relative degree m, a lower bound on the constraint is

    lower[0] + ... + lower[m-1] s^(m-1) + top s^m + remainder s^(m+1).
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import pairwise
from math import comb, inf, sqrt

ROUNDING = 1e-12  # of each coefficient: far more than the arithmetic below can lose
TOLERANCE = 1e-4  # of the coefficients' size: subdivision stops this close to the exact answer
MAX_SPLITS = 60


def least_top(lower: Sequence[float], remainder: float) -> tuple[float, float]:
    """(A `top` that keeps the polynomial non-negative on all of [0, 1], the s that decides it).

    It is never below the least such value, and infinite if there is none.
    """
    first = lower[0] * (1.0 - ROUNDING) if lower else 0.0
    last = remainder - ROUNDING * abs(remainder)
    if not (first >= 0.0 and -inf < sum(lower, last) < inf):
        return inf, 1.0
    if len(lower) > 1:
        return _by_subdivision([term - ROUNDING * abs(term) for term in lower] + [0.0, last])
    if last > first:  # the bound turns inside the interval
        return -2.0 * sqrt(first) * sqrt(last), sqrt(first / last)
    return -first - last, 1.0


def _by_subdivision(terms: list[float]) -> tuple[float, float]:
    """A polynomial lies above its least Bernstein coefficient, and halving tightens that."""
    degree = len(terms) - 1
    free = _bernstein(terms)
    gain = _bernstein([0.0] * (degree - 1) + [1.0, 0.0])
    attained, where = -free[-1], 1.0
    size = sum(map(abs, terms))
    pieces = [(-_needed(free, gain), 0.0, 1.0, free, gain)]
    for _ in range(MAX_SPLITS):
        if -pieces[0][0] <= attained + TOLERANCE * size:
            break
        _, start, end, free, gain = heappop(pieces)
        middle = (start + end) / 2
        (left, right), (left_gain, right_gain) = _halves(free), _halves(gain)
        heappush(pieces, (-_needed(left, left_gain), start, middle, left, left_gain))
        heappush(pieces, (-_needed(right, right_gain), middle, end, right, right_gain))
        if (at_middle := _needed(left[-1:], left_gain[-1:])) > attained:
            attained, where = at_middle, middle
    return -pieces[0][0], where


def _needed(free: list[float], gain: list[float]) -> float:
    """The least top for which every row `free + top * gain >= 0` holds."""
    return max(
        -value / weight if weight else -inf if value >= 0.0 else inf
        for value, weight in zip(free, gain, strict=True)
    )


def _bernstein(terms: list[float]) -> list[float]:
    degree = len(terms) - 1
    return [
        sum(terms[power] * comb(index, power) / comb(degree, power) for power in range(index + 1))
        for index in range(degree + 1)
    ]


def _halves(points: list[float]) -> tuple[list[float], list[float]]:
    """De Casteljau's algorithm."""
    left, right = [], []
    while points:
        left.append(points[0])
        right.append(points[-1])
        points = [(a + b) / 2 for a, b in pairwise(points)]
    return left, right[::-1]
