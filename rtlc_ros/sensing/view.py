"""All that one frame of one sensor sees now, and remembers."""

from functools import lru_cache
from math import inf, tau
from typing import Any

import numpy as np

from rtlc_ros.sensing.config import SensorConfig
from rtlc_ros.sensing.doubts import StrayFilter, VanishWatch
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.look import Look
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.sensing.memory import Memory
from rtlc_ros.sensing.motion_check import MotionCheck
from rtlc_ros.sensing.odometry import Track
from rtlc_ros.sensing.returns import NO_RETURNS, Returns
from rtlc_ros.sensing.sweep import Sweep

SECTORS = 72  # each has its own age
MAX_LOOKS = 64
ECHOES_WITHIN = 20_000_000  # ns; sweeps so close in time are echoes of one scan, and all count
EMPTY_ECHOES_WITHIN = 120_000_000  # ns; an empty sweep replaces one with returns only after this


class View:
    def __init__(self, config: SensorConfig, memory: Memory, mounting: Mounting) -> None:
        self._config, self._memory, self.mounting = config, memory, mounting
        self._strays, self._vanished, self._motion = StrayFilter(), VanishWatch(), MotionCheck()
        self._stamps, self._expected = np.zeros(SECTORS, np.int64), np.zeros(SECTORS, bool)
        self._ever_seen, self._least_range = np.zeros(SECTORS, bool), inf
        self.looks: list[Look] = []  # those that no later one has replaced
        self.returns = NO_RETURNS
        self.stamp = self.bearing = 0  # of the oldest sector; in degrees, in the sensor's frame
        self.mounting_note = ""

    @property
    def notes(self) -> list[str]:
        return [note for note in (self._vanished.note, self._motion.note) if note]

    def receive(
        self, sweep: Sweep, stamp: int, start: int, timeout: int, track: Track, mask: Mask
    ) -> None:
        if sweep.level:
            self._learn_field_of_view(sweep)
        if self._config.min_range is not None:
            sweep.min_range = max(self._config.min_range, 0.0 if sweep.level else sweep.min_range)
        look = Look.of(sweep, self.mounting, start, track.pose(start), mask)
        replaced = [old for old in self.looks if _replaces(look, old, timeout)]
        self._vanished.apply(look, replaced)
        if self._config.drop_strays:
            self._strays.apply(look, timeout, self.returns.places)
        look.place_returns(track, mask)
        if not sweep.is_cone:
            self._motion.apply(look)

        looks = [*(old for old in self.looks if old not in replaced), look]
        replaced, self.looks = replaced + looks[:-MAX_LOOKS], looks[-MAX_LOOKS:]
        self._memory.review([old.returns for old in replaced], look, look.pose, mask.reach)
        parts = [self._memory.returns, *(each.returns for each in self.looks)]
        if self._motion.turn and self.mounting.source != "TF":
            parts.append(_turned(look, self._motion.turn))  # either mounting may be the true one
        self.returns = Returns.joined(parts)
        self._note_stamp(sweep, stamp)

    def _note_stamp(self, sweep: Sweep, stamp: int) -> None:
        touched, whole = _sectors(sweep.start, tau if sweep.is_round else sweep.width)
        self._stamps[touched] = np.maximum(self._stamps[touched], stamp)
        self._expected[whole] = True
        oldest = int(np.where(self._expected, self._stamps, np.iinfo(np.int64).max).argmin())
        self.stamp, self.bearing = int(self._stamps[oldest]), (oldest * 5 + 180) % 360 - 180

    def _learn_field_of_view(self, sweep: Sweep) -> None:
        """A cloud does not say where it looks. It looks wherever it has ever had a point."""
        ranges = sweep.ranges.reshape(SECTORS, -1)
        self._ever_seen |= (ranges == ranges).any(axis=1) | self._config.allow_empty
        ranges[np.isnan(ranges) & self._ever_seen[:, None]] = inf
        sweep.min_range = self._least_range = min(self._least_range, sweep.min_range)


def _replaces(new: Look, old: Look, timeout: int) -> bool:
    later = new.start - old.start
    within = EMPTY_ECHOES_WITHIN if old.is_alive and not new.is_alive else ECHOES_WITHIN
    is_due = later > 0 if new.sweep.is_cone else later > within
    return later > timeout or (is_due and new.sweep.covers(old.sweep))


def _turned(look: Look, turn: complex) -> Returns:
    centre = look.pose.place + look.origin * np.exp(1j * look.pose.heading)
    return look.returns._replace(places=centre + (look.returns.places - centre) * turn)


@lru_cache(maxsize=256)
def _sectors(start: float, width: float) -> tuple[Any, Any]:
    """Those that a fan touches, and those that it must go on covering: all but its ragged ends."""
    first, last = (int(angle * SECTORS // tau) for angle in (start, start + width))
    touched = np.arange(first - 1, last + 2) % SECTORS
    return touched, touched[2:-2] if len(touched) > 4 else touched[1:2]
