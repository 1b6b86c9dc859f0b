"""The rTLC condition as a ceiling on the command. docs/guarantee.md holds the proof."""

from math import inf

from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.estimate import largest_push
from rtlc_ros.acc.margin import Holds, StoppingMargin
from rtlc_ros.core.search import RESOLUTION, largest_admissible

# Metres of margin that a command must leave unused. Rounding errors are far smaller.
RESERVE = 1e-4
NO_DRAG = Drag()


class RtlcCondition:
    """Admits a command if holding it for the horizon still leaves a full stop possible."""

    def __init__(self, config: AccConfig) -> None:
        self._horizon, self._lead_decel = config.horizon, config.lead_max_decel
        self._decel, self._max_decel = config.assured_decel, config.max_decel
        self._command_range = config.max_accel + config.max_decel
        self._drag = Drag.of(config.drag, config.mass)
        self._least = StoppingMargin(self._decel, self._drag, self._lead_decel).least
        self._least_without_drag = StoppingMargin(self._decel, NO_DRAG, self._lead_decel).least
        # The first probe aims short of the estimate, which is exact only without drag.
        self._aim = RESOLUTION / 2 if self._drag.c1 or self._drag.c2 else 1e-6
        self._dead_time = config.actuator_delay + config.actuator_lag
        # Behind a lead at our own speed, braking ends the approach after this long at most.
        advantage = self._decel - config.lead_max_decel
        self._time_to_match = (
            self._dead_time * config.lead_max_decel / advantage if advantage > 0.0 else inf
        )

    def ceiling(
        self, room: float, speed: float, lead_speed: float, pending: float, rate: float, top: float
    ) -> tuple[float, float]:
        """(The largest admissible command up to `top`, the margin under full braking).

        The state is the worst within the error bounds. `pending` and `rate` bound the commands in
        flight. If the margin is negative no command is admissible, and the ceiling is full braking.
        """
        decel, max_decel = self._decel, self._max_decel
        horizon = self._damped_horizon(speed) if self._dead_time else self._horizon
        drag, least = self._drag, self._least
        in_flight: Holds = ()
        hold = horizon
        if pending:
            in_flight, hold = ((rate - decel, pending / rate),), horizon + pending / rate
            # Early delivery is the worst case only while drag is mild (lemma 2).
            fastest = speed + pending + self._command_range * horizon
            if drag.slope(fastest) * fastest > decel:
                drag, least = NO_DRAG, self._least_without_drag

        braking_margin = least(room, speed, lead_speed, in_flight)
        if not braking_margin >= 0.0:
            return -max_decel, braking_margin
        needed = RESERVE if braking_margin > RESERVE else braking_margin

        def spare(command: float) -> float:
            excess = command + max_decel
            holds: Holds = ((excess - decel, horizon),)
            if in_flight:  # at worst the stronger push comes first
                holds = holds + in_flight if excess > rate else in_flight + holds
            return least(room, speed, lead_speed, holds) - needed

        push, time = largest_push(
            room - needed, speed, lead_speed, hold, decel, self._lead_decel, drag
        )
        guess = ((push + decel) * hold - pending) / horizon - max_decel
        slope = horizon * (time - 0.5 * hold) if time > hold else 0.5 * time * time
        if pending and slope:  # the estimate spread both pulses evenly
            guess -= 0.5 * abs(rate - max_decel - guess) * (hold - horizon) * horizon / slope
        return largest_admissible(spare, -max_decel, top, guess - self._aim, slope), braking_margin

    def _damped_horizon(self, speed: float) -> float:
        """A longer horizon is always safe. Without it, a slow actuator hunts at low speed."""
        braking_time = min(speed / self._decel, self._time_to_match)
        share = self._dead_time / (self._dead_time + braking_time)
        return max(self._horizon, 2.0 * self._dead_time * share * share)
