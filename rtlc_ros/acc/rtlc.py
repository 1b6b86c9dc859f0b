"""The rTLC condition as a ceiling on the command. docs/guarantee.md holds the proof."""

from collections.abc import Callable
from math import inf

from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.estimate import largest_push
from rtlc_ros.acc.margin import Holds, StoppingMargin
from rtlc_ros.core.search import RESOLUTION, largest_admissible

# Metres of margin that a command must leave unused. Rounding errors are far smaller.
RESERVE = 1e-4
NO_DRAG = Drag()

Case = tuple[
    Callable[[float, float, float, Holds], float], float, float, float, float, Holds, float
]


class RtlcCondition:
    """Admits a command if holding it for the horizon still leaves a full stop possible."""

    def __init__(self, config: AccConfig) -> None:
        self._horizon, self._lead_decel = config.horizon, config.lead_max_decel
        self._decel, self._max_decel = config.assured_decel, config.max_decel
        self._accel_error = config.accel_error
        self._command_range = config.max_accel + config.max_decel
        self._drag = Drag.of(config.drag, config.mass)
        stopping = StoppingMargin(self._decel, self._drag, self._lead_decel)
        self._least, self._braking_loss = stopping.least, stopping.braking_loss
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
        self,
        room: float,
        speed: float,
        lead_speed: float,
        pending: float,
        rate: float,
        top: float,
        age: float = 0.0,
    ) -> tuple[float, float]:
        """(The largest admissible command up to `top`, the margin under full braking).

        The state is the worst within the error bounds. `pending` and `rate` bound the commands in
        flight. If the margin is negative no command is admissible, and the ceiling is full braking.
        """
        decel, max_decel = self._decel, self._max_decel
        horizon = self._damped_horizon(speed) if self._dead_time > 0.0 else self._horizon
        drag, least = self._drag, self._least
        in_flight: Holds = ()
        hold = horizon
        if pending > 0.0 or age > 0.0 or self._dead_time > 0.0:
            # The model acts before the vehicle does, even if only on the candidate. That is the
            # worst case only while drag is mild (lemma 2).
            fastest = speed + pending + self._command_range * horizon
            if drag.slope(fastest) * fastest > decel:
                drag, least = NO_DRAG, self._least_without_drag
        if pending > 0.0:
            in_flight, hold = ((rate - decel, pending / rate),), horizon + pending / rate
            braking_margin = least(room, speed, lead_speed, in_flight)
        else:
            braking_margin = room - self._braking_loss(speed, lead_speed)
        if not braking_margin >= 0.0:
            return -max_decel, braking_margin
        needed = RESERVE if braking_margin > RESERVE else braking_margin

        push, time = largest_push(
            room - needed, speed, lead_speed, hold, decel, self._lead_decel, drag
        )
        guess = ((push + decel) * hold - pending) / horizon - max_decel - self._aim
        slope = horizon * (time - 0.5 * hold) if time > hold else 0.5 * time * time
        if in_flight and slope:  # the estimate spread both pulses evenly
            guess -= 0.5 * abs(rate - max_decel - guess) * (hold - horizon) * horizon / slope
        case = least, room, speed, lead_speed, horizon, in_flight, needed
        return largest_admissible(self._spare, case, -max_decel, top, guess, slope), braking_margin

    def _spare(self, command: float, case: Case) -> float:
        """The margin of "hold `command`, then brake", beyond what is needed."""
        least, room, speed, lead_speed, horizon, in_flight, needed = case
        push = command + self._accel_error
        holds: Holds = ((push, horizon),)
        if in_flight:  # at worst the stronger push comes first
            holds = holds + in_flight if push > in_flight[0][0] else in_flight + holds
        return least(room, speed, lead_speed, holds) - needed

    def _damped_horizon(self, speed: float) -> float:
        """A longer horizon is always safe. Without it, a slow actuator hunts at low speed."""
        braking_time = min(speed / self._decel, self._time_to_match)
        share = self._dead_time / (self._dead_time + braking_time)
        return max(self._horizon, 2.0 * self._dead_time * share * share)
