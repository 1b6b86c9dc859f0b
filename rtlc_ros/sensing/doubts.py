"""Beams that are not believed: lone returns, and near returns that all vanish at once."""

from cmath import phase, rect
from dataclasses import replace
from math import degrees, nan, radians

import numpy as np

from rtlc_ros.sensing.look import Look
from rtlc_ros.sensing.sweep import Flags, Places

LONE = 0.1  # m of range between a lone return and its neighbours
SAME_PLACE = 0.08  # m
MAX_LONE = 100  # in one sweep; more are no strays, and are all believed

NEAR = 1.5  # m
VANISHED_ANGLE = radians(30)
VANISHED_SIZE = 0.8  # m; a person who steps aside is smaller
MOVED_AWAY = 1.0  # m


class StrayFilter:
    """A lone return counts only if a recent sweep had a return in the same place."""

    def __init__(self) -> None:
        self._recent: list[tuple[int, Places]] = []

    def apply(self, look: Look, window: int, known: Places) -> None:
        ranges, step = look.sweep.ranges, abs(look.sweep.step)
        lone = np.isfinite(ranges)
        hits = np.where(lone, ranges, nan)  # NaN is near to nothing, and raises no warning
        joined = abs(hits[1:] - hits[:-1]) <= LONE + 3 * step * np.minimum(hits[1:], 10)
        lone[1:] &= (apart := ~joined)
        lone[:-1] &= apart
        if not 0 < len(beams := lone.nonzero()[0]) <= MAX_LONE:
            return
        on_the_robot = look.origin + look.along[beams] * ranges[beams]
        places = look.pose.place + on_the_robot * rect(1, look.pose.heading)
        self._recent = [item for item in self._recent[-30:] if look.start - item[0] <= window]
        earlier = np.concatenate([known, *(seen for _, seen in self._recent)])
        earlier = earlier[np.argsort(earlier.real)]
        within = SAME_PLACE + 2 * step * ranges[beams]
        lows, highs = (
            np.searchsorted(earlier.real, places.real + side * within) for side in (-1, 1)
        )
        look.with_strays = replace(look.sweep, ranges=ranges.copy())
        for beam, place, reach, low, high in zip(beams, places, within, lows, highs, strict=True):
            if low == high or abs(earlier[low:high] - place).min() > reach:
                ranges[beam] = nan
        self._recent.append((look.start, places))


class VanishWatch:
    """A wall does not leave in one scan. Its beams count as invalid until they return."""

    def __init__(self) -> None:
        self._beams: Flags | None = None
        self.note = ""

    def apply(self, look: Look, replaced: list[Look]) -> None:
        ranges = look.sweep.ranges
        if self._beams is None:
            for old in replaced:
                self._compare(old, look)
        if self._beams is None:
            return
        silent = self._beams & ~(ranges < np.inf) if len(ranges) == len(self._beams) else ranges[:0]
        if silent.sum() < self._beams.sum() / 2 or abs(look.pose.place - self._at) > MOVED_AWAY:
            self._beams, self.note = None, ""
        else:
            ranges[silent] = nan

    def _compare(self, old: Look, new: Look) -> None:
        before, ranges = old.sweep.ranges, new.sweep.ranges
        if len(before) != len(ranges) or new.sweep.is_cone or np.fmax.reduce(ranges) < np.inf:
            return
        gone = (before <= NEAR) & (before > 0) & (ranges == np.inf)
        turn = abs(new.pose.heading - old.pose.heading)  # it moves a wall to other beams
        if np.count_nonzero(gone) * abs(new.sweep.step) < VANISHED_ANGLE + turn:
            return
        places = old.along[gone] * before[gone]
        if np.hypot(np.ptp(places.real), np.ptp(places.imag)) >= VANISHED_SIZE:
            self._beams, self._at = gone, new.pose.place
            bearing = degrees(phase(complex(places.mean())))
            self.note = f"near returns around {bearing:.0f}° vanished at once, and are not trusted"
