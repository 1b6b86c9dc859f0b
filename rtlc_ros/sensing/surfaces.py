"""Makes the returns of a scan stand for the surfaces between its beams too."""

import numpy as np

from rtlc_ros.sensing.sweep import Floats, Places

SAME_SURFACE = 0.15  # m between neighbouring returns
FINEST = 0.002  # m


def filled_in(
    places: Places, radii: Floats, spacing: Floats, ages: Floats
) -> tuple[Places, Floats]:
    """Each point of a surface then lies in a disc, and so does a corner between two beams.

    `spacing` is the distance between neighbouring beams at each return. It is 0 for a return that
    is only remembered, or too far away to matter yet.
    """
    gaps = np.abs(np.diff(places))
    widest = 2 * np.maximum(spacing[1:], FINEST)
    joined = (ages[1:] == ages[:-1]) & (spacing[1:] > 0) & (gaps <= SAME_SURFACE)
    starts = np.flatnonzero(joined & (gaps > widest))
    if not len(starts):
        return places, radii
    counts = (gaps[starts] / widest[starts]).astype(np.intp)
    before = np.repeat(starts, counts)
    number = np.arange(len(before)) - np.repeat(np.cumsum(counts) - counts, counts) + 1
    added = places[before] + (places[before + 1] - places[before]) * number / np.repeat(
        counts + 1, counts
    )
    return np.append(places, added), np.append(radii, np.maximum(radii[before], radii[before + 1]))
