"""Which objects reach into the corridor or are heading for it, and when."""

from math import inf
from typing import NamedTuple

import numpy as np

from rtlc_ros.sensing.objects.corridor import Corridor
from rtlc_ros.sensing.objects.shapes import Outlines
from rtlc_ros.sensing.sweep import Floats, Places

ROUNDING = 1e-6  # m/s


class Errors(NamedTuple):
    heading: float
    speed: float


class Crossing(NamedTuple):
    """One object, at the list's stamp. Lengths count from the bumper, along the path."""

    item: int
    near: float
    far: float
    along: float  # m/s
    across: float  # m/s, unsigned. 0 if it keeps its lane
    enters: float  # s; 0 if it is in the corridor
    enters_surely: float  # likewise, if its course is off by all of the heading's error
    leaves: float


def crossings(
    corridor: Corridor, outlines: Outlines, rates: Places, errors: Errors, items: list[int]
) -> list[Crossing]:
    """Of those that are ahead. A sideways speed that the errors explain is no motion."""
    outlines = outlines.divided(2 * corridor.step)
    starts = outlines.starts
    stations, asides = corridor.locate(outlines.points)
    gaps, beyond = corridor.gaps(stations), corridor.clearances(stations, asides)
    left, right = (np.minimum.reduceat(each, starts) for each in beyond)
    doubt = errors.heading * abs(rates.real)
    drifts = abs(rates.imag) > np.maximum(doubt, errors.speed) + ROUNDING
    across = np.where(drifts, abs(rates.imag), 0.0)
    ahead, behind = np.where(rates.imag > 0, left, right), np.where(rates.imag > 0, right, left)
    with np.errstate(divide="ignore", invalid="ignore"):
        enters, surely = np.where(behind > 0, behind / np.array([across, across - doubt]), 0.0)
        leaves = np.where(drifts, -ahead / across, inf)
        # All of one that drifts may come in. Of a wall that bends in, only that part counts.
        counted = _inside(gaps, beyond, outlines)
    counted[0] = np.where(np.repeat(drifts, outlines.counts), gaps, counted[0])
    near = np.fmin.reduceat(np.fmin.reduce(counted), starts)
    far = np.fmax.reduceat(np.fmax.reduce(counted), starts)
    kept = np.flatnonzero((far > 0) & (ahead <= 0) & (enters < inf))
    table = np.array([near, far, rates.real, across, enters, surely, leaves]).T[kept].tolist()
    return [Crossing(items[index], *row) for index, row in zip(kept, table, strict=True)]


def _inside(gaps: Floats, beyond: tuple[Floats, Floats], outlines: Outlines) -> Floats:
    """The gaps of points in the corridor, and of where outlines cut either edge. Otherwise NaN."""
    following = outlines.following()
    rows = [np.where(np.maximum(*beyond) <= 0, gaps, np.nan)]
    for here in beyond:
        there = here[following]
        cuts = gaps + here / (here - there) * (gaps[following] - gaps)
        rows.append(np.where((here > 0) != (there > 0), cuts, np.nan))
    return np.array(rows)
