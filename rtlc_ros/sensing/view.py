"""All that one frame of one sensor sees now, and remembers."""

from dataclasses import replace
from math import inf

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
from rtlc_ros.sensing.sectors import SECTORS, SectorAges
from rtlc_ros.sensing.sweep import Sweep

MAX_LOOKS = 64
ECHOES_WITHIN = 20_000_000  # ns; sweeps so close in time are echoes of one scan, and all count
EMPTY_ECHOES_WITHIN = 120_000_000  # ns; an empty sweep replaces one with returns only after this


class View:
    def __init__(self, config: SensorConfig, memory: Memory, mounting: Mounting) -> None:
        self._config, self._memory, self.mounting = config, memory, mounting
        self._strays, self._vanished, self._motion = StrayFilter(), VanishWatch(), MotionCheck()
        self._ages = SectorAges()
        self._ever_seen, self._least_range = np.zeros(SECTORS, bool), inf
        self.looks: list[Look] = []  # those that no later one has replaced
        self.returns = NO_RETURNS
        self.stamp = self.bearing = 0  # of the oldest sector; in degrees, in the sensor's frame
        self.mounting_note = ""
        self.recurs = False  # its frame came at more than one time, so it is no stray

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
        pose, parts = track.pose(start), []
        if self._motion.turn and self.mounting.source != "TF":  # either may be the true mounting
            unmasked = replace(sweep, ranges=sweep.ranges.copy())
            other = Look.of(unmasked, self.mounting.turned(self._motion.turn), start, pose, mask)
            other.place_returns(track, mask)
            parts.append(other.returns)
        look = Look.of(sweep, self.mounting, start, pose, mask)
        replaced = [old for old in self.looks if _replaces(look, old, timeout)]
        self._vanished.apply(look, replaced)
        if self._config.drop_strays:
            self._strays.apply(look, timeout, self.returns.places)
        look.place_returns(track, mask)
        if not sweep.is_cone:
            self._motion.apply(look)

        self.recurs = self.recurs or (bool(self.looks) and stamp != self.stamp)
        looks = [*(old for old in self.looks if old not in replaced), look]
        replaced, self.looks = replaced + looks[:-MAX_LOOKS], looks[-MAX_LOOKS:]
        self._memory.review([old.returns for old in replaced], look, look.pose, mask.reach)
        parts += [self._memory.returns, *(each.returns for each in self.looks)]
        self.returns = Returns.joined(parts)
        self._ages.note(sweep, stamp)
        self.stamp, self.bearing = self._ages.oldest()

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
