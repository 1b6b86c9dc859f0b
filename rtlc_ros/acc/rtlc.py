"""The rTLC condition as a ceiling on the command. docs/guarantee.md holds the proof."""

from math import inf

from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.estimate import largest_push
from rtlc_ros.acc.margin import StoppingMargin
from rtlc_ros.core.search import largest_admissible

# Metres of margin that a command must leave unused. Rounding errors are far smaller.
RESERVE = 1e-4


class RtlcCondition:
    """Admits a command if holding it for the horizon still leaves a full stop possible."""

    def __init__(self, config: AccConfig) -> None:
        self._config = config
        self._decel = config.assured_decel
        self._drag = Drag.of(config.drag, config.mass)
        self._with_drag = StoppingMargin(self._decel, self._drag, config.lead_max_decel)
        self._without_drag = StoppingMargin(self._decel, Drag(), config.lead_max_decel)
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
        config, decel = self._config, self._decel
        max_decel = config.max_decel
        horizon = self._damped_horizon(speed) if self._dead_time else config.horizon
        stopping = self._with_drag
        if pending and stopping.drag:
            # Early delivery is the worst case only while drag is mild (lemma 2).
            fastest = speed + pending + (config.max_accel + max_decel) * horizon
            if self._drag.slope(fastest) * fastest > decel:
                stopping = self._without_drag
        least = stopping.least
        in_flight = (rate - decel, pending / rate) if pending else None

        def margin(command: float) -> float:
            excess = command + max_decel
            held = (excess - decel, horizon)
            if in_flight is None:
                return least(room, speed, lead_speed, (held,))
            # At worst the stronger push comes first.
            holds = (held, in_flight) if excess > rate else (in_flight, held)
            return least(room, speed, lead_speed, holds)

        braking_margin = least(room, speed, lead_speed, (in_flight,) if in_flight else ())
        if not braking_margin >= 0.0:
            return -max_decel, braking_margin
        needed = RESERVE if braking_margin > RESERVE else braking_margin
        if margin(top) >= needed:
            return top, braking_margin

        hold = horizon + in_flight[1] if in_flight else horizon
        push, time = largest_push(
            room - needed, speed, lead_speed, hold, decel, config.lead_max_decel, stopping.drag
        )
        guess = ((push + decel) * hold - pending) / horizon - max_decel
        slope = horizon * (time - 0.5 * hold) if time > hold else 0.5 * time * time
        return largest_admissible(margin, needed, -max_decel, top, guess, slope), braking_margin

    def _damped_horizon(self, speed: float) -> float:
        """A longer horizon is always safe. Without it, a slow actuator hunts at low speed."""
        braking_time = min(speed / self._decel, self._time_to_match)
        share = self._dead_time / (self._dead_time + braking_time)
        return max(self._config.horizon, 2.0 * self._dead_time * share * share)
