"""Straight lanes past what is in the way, for `avoid: steer`. Safety does not rest on them."""

from math import inf, radians

import numpy as np

from rtlc_ros.planar.shape import Places

DETOURS = np.linspace(-radians(50), radians(50), 41)  # at more than this, a wall stops the robot
TURNED = np.exp(-1j * DETOURS)[:, None]
MOST_POINTS = 100


def free_heading(places: Places, half_width: float, wanted: float) -> float | None:
    """Of the free lane from the origin that is nearest to the wanted heading. 0 is along x."""
    seen = places[:: len(places) // MOST_POINTS + 1] * TURNED
    # A robot that is in a narrow place already must make do with a narrower lane.
    half_width = min(half_width, 0.99 * float(np.abs(seen[0]).min(initial=inf)))
    free = DETOURS[~((abs(seen.imag) < half_width) & (seen.real > 0.0)).any(axis=1)]
    return float(free[abs(free - wanted).argmin()]) if len(free) else None


def room_for_a_disc(places: Places, radius: float) -> float:
    """How far it can go along x. What is beside it already does not count."""
    half_width = min(radius, 0.99 * float(np.abs(places).min(initial=inf)))
    ahead = places[(abs(places.imag) < half_width) & (places.real > 0.0)]
    return max(float((ahead.real - np.sqrt(radius**2 - ahead.imag**2)).min(initial=inf)), 0.0)
