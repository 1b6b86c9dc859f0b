"""Finds a lead whose gap falls faster than its reported speed allows."""

from math import inf
from typing import Final, final

from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.lead import Lead

NEW_LEAD_JUMP: Final = 0.3  # m, beyond the error bounds, in one sample
TWICE_WITHIN: Final = 0.3  # s; two jumps this close are no cut-in
LEAST_DISTRUST: Final = 1.0  # s


@final
class LieDetector:
    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self.lie = 0.0  # m/s by which the lead's speed is not believed
        self._distrust_left = 0.0  # s
        self._since_mismatch = inf  # s
        # The least that any h can be by all samples, and how long ago the one that says so came.
        self._least, self._span = -inf, 0.0

    def continue_from(self, previous: "LieDetector") -> None:
        self.lie, self._distrust_left = previous.lie, previous._distrust_left
        self._since_mismatch = previous._since_mismatch

    def wait(self, elapsed: float) -> None:
        self._since_mismatch += elapsed
        self._distrust_left -= elapsed
        if self._distrust_left < 0.0:
            self.lie = 0.0

    def restart(self, lead: Lead) -> None:
        self._least, self._span = lead.room, 0.0

    def check(
        self, lead: Lead, allowance: float, rooms: list[tuple[float, float]], time: float
    ) -> None:
        """`rooms` has the least h of each lead of the last sample: then, and `time` later."""
        by_all = by_the_last = inf
        for then, now in rooms:  # any of them may be the nearest now
            by_all = min(by_all, now + max(self._least - then, 0.0))
            by_the_last = min(by_the_last, now)
        self._least = by_all
        self._span += time
        most = lead.room + allowance
        if most < self._least:
            self._explain(lead, self._least - most, by_the_last - most > NEW_LEAD_JUMP)
        if not lead.room < self._least <= most:
            self.restart(lead)

    def _explain(self, lead: Lead, missing: float, is_a_jump: bool) -> None:
        """A gap that falls once is a new lead or an outlier. If it goes on, the lead is slower."""
        bounds = self._bounds
        goes_on = self._since_mismatch <= TWICE_WITHIN + (0.0 if is_a_jump else 2.0 * self._span)
        self._since_mismatch = 0.0
        if not missing <= lead.speed * self._span:  # even a standing lead would be further away
            self.lie = 0.0
        elif goes_on:
            unseen = bounds.lead_speed_error + 2.0 * bounds.speed_error
            self.lie = max(self.lie, (missing + 2.0 * bounds.gap_error) / self._span + unseen)
            self._distrust_left = max(LEAST_DISTRUST, 2.0 * self._span)
