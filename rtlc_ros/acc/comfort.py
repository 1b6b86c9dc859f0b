"""Early, gentle action. It only ever lowers the nominal, before the guarantee is applied."""

from math import inf, sqrt
from typing import Final, final

from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.lead import Lead

# Room kept beyond the guarantee's own gap, so that the hard limit seldom has to act.
CUSHION_TIME: Final = 0.4  # s
CUSHION_GAP: Final = 0.25  # m
WAVE_DAMPING: Final = 2.0  # s: with smoothing, each m/s of closing asks for this much more gap


@final
class Comfort:
    """`speed` is the highest within the error bound."""

    def __init__(self, bounds: Bounds) -> None:
        config, self._bounds = bounds.config, bounds
        self._time_headway, self._max_jerk = config.time_headway, config.max_jerk
        self._acts_early = bool(config.time_headway or config.comfort_decel)
        self._decel = min(config.comfort_decel or bounds.assured_decel / 2, bounds.assured_decel)
        self._damping = WAVE_DAMPING if config.smoothing else 0.0

    @staticmethod
    def of(bounds: Bounds) -> "Comfort | None":
        config = bounds.config
        wanted = config.time_headway or config.comfort_decel or config.max_jerk
        return Comfort(bounds) if wanted else None

    def accel_ceiling(self, lead: Lead, speed: float, last: float, elapsed: float) -> float:
        bounds = self._bounds
        # Braking that does not slow the vehicle, or was an emergency, need not be eased off.
        last = max(last, -self._decel if speed > 2 * bounds.speed_error else -bounds.accel_error)
        ceiling = inf
        if self._acts_early and lead.room < inf:
            # Acceleration takes time to undo, so judge the state at the end of that.
            push = max(last + bounds.accel_error, 0.0)
            undo = bounds.response_time + (push / self._max_jerk if self._max_jerk else 0.0)
            gained = push * (undo + bounds.response_time) / 2
            closing = speed - bounds.speed_error - lead.speed  # as measured
            room = lead.room - gained * undo - self._damping * closing
            ceiling = self._following(room, speed + gained, lead.slowest)
        if not self._max_jerk:
            return ceiling
        change = self._max_jerk * elapsed
        return min(max(ceiling, last - change), last + change)

    def _following(self, room: float, speed: float, lead_speed: float) -> float:
        """The following term of the intelligent driver model."""
        push = max(self._bounds.max_accel, self._decel)
        closing = speed * (speed - lead_speed) / (2 * sqrt(push * self._decel))
        wanted = CUSHION_GAP + max(
            self._headway(speed, speed) * speed + closing,
            self._needed_time(speed, lead_speed) * speed,
        )
        crowding = wanted / max(room, 1e-3)
        return max(push * (1 - crowding * crowding) - self._bounds.accel_error, -self._decel)

    def speed_ceiling(self, lead: Lead, speed: float) -> float:
        """The speed from which gentle braking just keeps the headway."""
        if not self._acts_early or lead.room == inf:
            return inf
        headway = self._headway(speed, lead.slowest)
        spare = lead.room - headway * lead.slowest
        if spare < 0.0:
            return max(lead.room, 0.0) / headway
        ease = self._decel * headway
        return lead.slowest + sqrt(ease * ease + 2 * self._decel * spare) - ease

    def _headway(self, speed: float, lead_speed: float) -> float:
        return max(self._time_headway, self._needed_time(speed, min(speed, lead_speed)))

    def _needed_time(self, speed: float, lead_speed: float) -> float:
        """About the headway at which the guarantee starts to limit, with a cushion."""
        bounds = self._bounds
        time = bounds.response_time + CUSHION_TIME
        if bounds.lead_max_decel and speed:
            ours = speed * speed / bounds.assured_decel
            theirs = lead_speed * lead_speed / bounds.lead_max_decel
            time += max(ours - theirs, 0.0) / (2 * speed)
        return time
