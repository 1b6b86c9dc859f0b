"""Turns a condition that tightens as the command grows into one row of the QP."""

from collections.abc import Callable

RESOLUTION = 1e-3  # of the command
MAX_PROBES = 40


def largest_admissible(
    margin: Callable[[float], float],
    needed: float,
    low: float,
    high: float,
    guess: float,
    slope: float,
) -> float:
    """The largest command with `margin(command) >= needed`, given that `low` is and `high` is not.

    Only `low` or a command that passed the test is returned. So `guess` and `slope` (the fall of
    the margin per unit of command) decide the speed of the search, never its safety.
    """
    tolerance = slope * RESOLUTION
    last_probe = last_spare = None
    for count in range(MAX_PROBES):
        # Aim just short of the root, so that rounding leaves the probe admissible.
        probe = guess - RESOLUTION / 2
        # Secants can creep, so after a few every other probe bisects.
        if not low < probe < high or (count > 5 and count % 2):
            probe = (low + high) / 2
        spare = margin(probe) - needed
        if last_probe is not None and last_spare is not None:
            slope = (last_spare - spare) / ((probe - last_probe) or RESOLUTION)
        if spare >= 0.0:
            low = probe
            if spare < tolerance and spare < slope * RESOLUTION:
                break
        else:
            high = probe
        if high - low < RESOLUTION:
            break
        guess = probe + spare / slope if slope > 0.0 else low
        last_probe, last_spare = probe, spare
    return low
