"""Bounds of functions that are not monotonic. Each raises where its function is undefined."""

from collections.abc import Callable
from math import ceil, cos, pi, sin, tan, tau

MAX_ANGLE = 1e6  # beyond this, rounding hides where in its period an angle lies


def _passes(angle: float, period: float, low: float, high: float) -> bool:
    if not -MAX_ANGLE < low <= high < MAX_ANGLE:
        return True
    return angle + period * ceil((low - 1e-9 - angle) / period) <= high + 1e-9


def _wave_bound(
    wave: Callable[[float], float], peak_at: float, peak: float
) -> Callable[[float, float], float]:
    pick = max if peak > 0 else min

    def bound(low: float, high: float) -> float:
        return peak if _passes(peak_at, tau, low, high) else pick(wave(low), wave(high))

    return bound


def tan_at(end: float, low: float, high: float) -> float:
    if _passes(pi / 2, pi, low, high):
        raise ValueError("a pole of tan")
    return tan(end)


def reciprocal_at(end: float, low: float, high: float) -> float:
    if not (low > 0.0 or high < 0.0):
        raise ZeroDivisionError
    return 1.0 / end


def in_domain(end: float, low: float) -> float:
    """For logarithms and roots."""
    if not low >= 0.0:
        raise ValueError("a negative argument")
    return end


HELPERS = {
    "sin_low": _wave_bound(sin, -pi / 2, -1.0),
    "sin_high": _wave_bound(sin, pi / 2, 1.0),
    "cos_low": _wave_bound(cos, pi, -1.0),
    "cos_high": _wave_bound(cos, 0.0, 1.0),
    "tan_at": tan_at,
    "reciprocal_at": reciprocal_at,
    "in_domain": in_domain,
}
