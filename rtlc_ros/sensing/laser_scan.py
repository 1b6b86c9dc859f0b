"""The gap from a LaserScan, by REP 117: +inf is clear, -inf too close, NaN invalid."""

from functools import lru_cache
from math import inf, isfinite, nan, radians
from typing import Any

from rtlc_ros.sensing.config import GapConfig

STRAIGHT_AHEAD = radians(10)  # to either side


def scan_gap(scan: Any, config: GapConfig) -> float:
    """How far ahead the nearest return in the corridor lies."""
    import numpy as np

    ranges = np.asarray(scan.ranges, dtype=float)
    first, step = float(scan.angle_min) - config.forward_angle, float(scan.angle_increment)
    if not isfinite(first + step):
        return nan
    forward, sideways, ahead = _beams(first, step, len(ranges))
    valid = (ranges >= scan.range_min) & (ranges > 0)
    too_close = ranges == -inf
    if not ahead.any() or 1 - (valid | too_close)[ahead].mean() > config.max_invalid:
        return nan
    if (too_close & (forward > 0)).any():
        return -inf
    hits = valid & (forward > 0) & (ranges < inf)
    if scan.range_max > 0:
        hits &= ranges <= scan.range_max
    inside = ranges[hits] * sideways[hits] <= config.corridor_width / 2
    return float((ranges[hits] * forward[hits])[inside].min(initial=inf))


@lru_cache(maxsize=4)
def _beams(first: float, step: float, count: int) -> tuple[Any, Any, Any]:
    import numpy as np

    angles = first + step * np.arange(count)
    forward = np.cos(angles)
    # Rounding must not turn a beam that points exactly sideways into one that looks ahead.
    forward[abs(forward) < 1e-5] = 0.0
    return forward, abs(np.sin(angles)), forward >= np.cos(max(STRAIGHT_AHEAD, abs(step)))
