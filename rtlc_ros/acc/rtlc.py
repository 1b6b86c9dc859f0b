"""The rTLC condition as a ceiling on the command. docs/guarantee.md holds the proof."""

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
        self._largest_impulse = (config.max_accel + config.max_decel) * config.horizon

    def ceiling(
        self, room: float, speed: float, lead_speed: float, pending: float, rate: float, top: float
    ) -> tuple[float, float]:
        """(The largest admissible command up to `top`, the margin under full braking).

        The state is the worst within the error bounds. `pending` and `rate` bound the commands in
        flight. If the margin is negative no command is admissible, and the ceiling is full braking.
        """
        config, decel = self._config, self._decel
        horizon, max_decel = config.horizon, config.max_decel
        stopping = self._with_drag
        if rate and stopping.drag:
            # Early delivery is the worst case only while drag is mild (lemma 2).
            fastest = speed + pending + self._largest_impulse
            if self._drag.slope(fastest) * fastest > decel:
                stopping = self._without_drag
        least = stopping.least

        def margin(command: float) -> float:
            # At worst all the excess over full braking comes first, at its highest rate.
            excess = command + max_decel
            peak = excess if excess > rate else rate
            hold = (pending + excess * horizon) / peak if peak else 0.0
            return least(room, speed, lead_speed, peak - decel, hold)

        braking_margin = margin(-max_decel)
        if not braking_margin >= 0.0:
            return -max_decel, braking_margin
        needed = RESERVE if braking_margin > RESERVE else braking_margin
        if margin(top) >= needed:
            return top, braking_margin

        hold = horizon + pending / rate if rate else horizon
        push, time = largest_push(
            room - needed, speed, lead_speed, hold, decel, config.lead_max_decel, stopping.drag
        )
        guess = ((push + decel) * hold - pending) / horizon - max_decel
        slope = horizon * (time - 0.5 * hold) if time > hold else 0.5 * time * time
        return largest_admissible(margin, needed, -max_decel, top, guess, slope), braking_margin
