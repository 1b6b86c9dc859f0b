"""Turns a condition that tightens as the command grows into one row of the QP."""

from collections.abc import Callable
from typing import TypeVar

Case = TypeVar("Case")

RESOLUTION = 0.01  # of the command, and of the margin
NEWTON_TRIES = 3  # a good guess needs one
MAX_PROBES = 40


def largest_admissible(
    spare: Callable[[float, Case], float],
    case: Case,
    low: float,
    top: float,
    guess: float,
    slope: float,
    resolution: float = RESOLUTION,
) -> float:
    """The largest command up to `top` with `spare(command, case) >= 0`; `low` is admissible.

    Only `low` or a command that passed the test is returned. So `guess` and `slope` (the fall of
    the margin per unit of command) decide the speed of the search, never its safety.
    """
    tries, below_top = NEWTON_TRIES, top - 2.0 * resolution
    while guess < below_top and guess > low and slope > 0.0 and tries > 0:
        left = spare(guess, case)
        if left >= 0.0 and left < slope * resolution and left < resolution:
            return guess
        guess += (left - 0.5 * resolution * min(slope, 1.0)) / slope
        tries -= 1
    if spare(top, case) >= 0.0:
        return top
    return _by_secants(spare, case, low, top, guess, slope, resolution / 10)


def _by_secants(
    spare: Callable[[float, Case], float],
    case: Case,
    low: float,
    high: float,
    guess: float,
    slope: float,
    resolution: float,
) -> float:
    tolerance = slope * resolution
    last_probe = last_left = None
    for count in range(MAX_PROBES):
        # Aim just short of the root, so that rounding leaves the probe admissible.
        probe = guess - resolution / 2
        # Secants can creep, so after a few every other probe bisects.
        if not low < probe < high or (count > 5 and count % 2):
            probe = (low + high) / 2
        left = spare(probe, case)
        if last_probe is not None and last_left is not None:
            slope = (last_left - left) / ((probe - last_probe) or resolution)
        if left >= 0.0:
            low = probe
            if left < tolerance and left < slope * resolution:
                break
        else:
            high = probe
        if high - low < resolution:
            break
        guess = probe + left / slope if slope > 0.0 else low
        last_probe, last_left = probe, left
    return low
