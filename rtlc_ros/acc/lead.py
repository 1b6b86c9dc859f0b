"""A vehicle ahead, at the worst corner of the error bounds."""

from math import inf
from typing import Final, final

from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.margin import advance
from rtlc_ros.acc.state import Vehicle

STANDING_NOISE: Final = 0.05  # m/s toward us, on top of the error bound, that may still be noise


@final
class Lead:
    def __init__(self, bounds: Bounds, gap: float, speed: float) -> None:
        self._bounds = bounds
        self.gap, self.speed = gap, speed if gap < inf else 0.0  # as measured
        self.room = gap - bounds.gap_error - bounds.min_gap  # the least h
        self.slowest = max(self.speed - bounds.lead_speed_error, 0.0)
        # The fastest that it can be coming toward us.
        self.coming = min(max(bounds.lead_speed_error - self.speed, 0.0), bounds.oncoming_speed)
        is_seen = is_seen_to_come(self.speed, bounds.lead_speed_error)
        self.is_oncoming = is_seen and self.coming > 0.0
        self.margin = self.room  # under full braking, once `Outlook.judge` has seen this lead

    def approach(self, time: float) -> float:
        """Lemma 6: how far it can come toward us within `time`."""
        top, accel = self._bounds.oncoming_speed, self._bounds.lead_max_decel
        if not self.is_oncoming:
            return self.coming * time
        # What it lacks of its top speed falls to zero, as a braking vehicle's speed does.
        _, shortfall, _ = advance(top - self.coming, -accel, time)
        return top * time - shortfall


def is_seen_to_come(speed: float, error: float) -> bool:
    return speed < -error - STANDING_NOISE


def leads_of(bounds: Bounds, gap: float, speed: float, others: tuple[Vehicle, ...]) -> list[Lead]:
    leads = [Lead(bounds, gap, speed)]
    for other_gap, other_speed in others:
        leads.append(Lead(bounds, other_gap, other_speed))
    return leads
