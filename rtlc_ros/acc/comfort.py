"""Early, gentle action. It only ever lowers the nominal, before the guarantee is applied."""

from math import inf, sqrt

from rtlc_ros.acc.config import AccConfig

# Room kept beyond the guarantee's own gap, so that the hard limit seldom has to act.
CUSHION_TIME = 0.4  # s
CUSHION_GAP = 0.25  # m


class Comfort:
    """`room`, `speed` and `lead_speed` are the worst within the error bounds."""

    def __init__(self, config: AccConfig) -> None:
        self._config = config
        self._acts_early = bool(config.time_headway or config.comfort_decel)
        self._decel = min(config.comfort_decel or config.assured_decel / 2, config.assured_decel)

    @classmethod
    def of(cls, config: AccConfig) -> "Comfort | None":
        wanted = config.time_headway or config.comfort_decel or config.max_jerk
        return cls(config) if wanted else None

    def accel_ceiling(
        self, room: float, speed: float, lead_speed: float, last: float, elapsed: float
    ) -> float:
        config = self._config
        # Braking that does not slow the vehicle, or was an emergency, need not be eased off.
        last = max(last, -self._decel if speed > 2 * config.speed_error else -config.accel_error)
        ceiling = inf
        if self._acts_early and room < inf:
            # Acceleration takes time to undo, so judge the state at the end of that.
            push = max(last + config.accel_error, 0.0)
            undo = config.response_time + (push / config.max_jerk if config.max_jerk else 0.0)
            gained = push * (undo + config.response_time) / 2
            ceiling = self._following(room - gained * undo, speed + gained, lead_speed)
        if not config.max_jerk:
            return ceiling
        change = config.max_jerk * elapsed
        return min(max(ceiling, last - change), last + change)

    def _following(self, room: float, speed: float, lead_speed: float) -> float:
        """The following term of the intelligent driver model."""
        push = max(self._config.max_accel, self._decel)
        closing = speed * (speed - lead_speed) / (2 * sqrt(push * self._decel))
        wanted = CUSHION_GAP + max(
            self._headway(speed, speed) * speed + closing,
            self._needed_time(speed, lead_speed) * speed,
        )
        crowding = wanted / max(room, 1e-3)
        return max(push * (1 - crowding * crowding) - self._config.accel_error, -self._decel)

    def speed_ceiling(self, room: float, speed: float, lead_speed: float) -> float:
        """The speed from which gentle braking just keeps the headway."""
        if not self._acts_early or room == inf:
            return inf
        headway = self._headway(speed, lead_speed)
        spare = room - headway * lead_speed
        if spare < 0.0:
            return max(room, 0.0) / headway
        ease = self._decel * headway
        return lead_speed + sqrt(ease * ease + 2 * self._decel * spare) - ease

    def _headway(self, speed: float, lead_speed: float) -> float:
        return max(self._config.time_headway, self._needed_time(speed, min(speed, lead_speed)))

    def _needed_time(self, speed: float, lead_speed: float) -> float:
        """About the headway at which the guarantee starts to limit, with a cushion."""
        config = self._config
        time = config.response_time + CUSHION_TIME
        if config.lead_max_decel and speed:
            ours, theirs = speed**2 / config.assured_decel, lead_speed**2 / config.lead_max_decel
            time += max(ours - theirs, 0.0) / (2 * speed)
        return time
