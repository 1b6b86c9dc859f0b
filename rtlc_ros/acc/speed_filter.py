"""The same guarantee for a vehicle that takes speeds. docs/speed-commands.md holds the proof."""

from collections import deque
from math import inf, nan
from typing import NamedTuple

from rtlc_ros.acc.comfort import Comfort
from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.margin import StoppingMargin
from rtlc_ros.acc.rtlc import RESERVE
from rtlc_ros.acc.state import KEEPING_THE_GAP, MAX_SPEED, NO_ROOM, state_fault, worst_state
from rtlc_ros.core.search import largest_admissible
from rtlc_ros.core.status import Status

FINEST = 1e-3  # m/s, the resolution of a limited setpoint
CREEP = 0.02  # m/s


class SpeedResult(NamedTuple):
    speed: float
    status: Status
    margin: float
    reason: str = ""


class SetpointHistory:
    """The setpoints already sent. One that is `soft` may not slow the vehicle at all."""

    def __init__(self, config: AccConfig) -> None:
        self._config = config
        length = config.history_length(config.actuator_delay)
        self.held: deque[tuple[float, float, bool]] = deque(maxlen=length)  # newest first

    def record(self, setpoint: float, soft: bool, duration: float) -> None:
        self.held.appendleft((duration, setpoint, soft))

    def envelope(self, speed: float, age: float) -> tuple[float, float]:
        """(V, Z): no setpoint that acts at time t after the measurement is above V or Z - b t."""
        config, decel = self._config, self._config.assured_decel
        until = age + config.actuator_delay
        peak = line = speed
        soft_until = 0.0
        for duration, setpoint, soft in self.held:
            if until <= 0.0:
                break
            if setpoint > 0.0:
                peak = max(peak, setpoint + config.speed_error)
                line = max(line, setpoint + config.speed_error + decel * until)
            if soft:
                soft_until = max(soft_until, until)
            until -= duration
        # Unknown setpoints, from before the history, count as soft.
        return peak, max(line, peak + decel * max(soft_until, until))


class SpeedFilter:
    """Returns the setpoint nearest to the planner's that keeps gap >= min_gap at every instant."""

    def __init__(self, config: AccConfig, allow_reverse: bool = False) -> None:
        self.config, self._allow_reverse = config, allow_reverse
        self._least = StoppingMargin(config.assured_decel, Drag(), config.lead_max_decel).least
        self._comfort = Comfort.of(config)
        self._last: tuple[float, bool]
        self.reset()

    def reset(self) -> None:
        self._history = SetpointHistory(self.config)
        self.note_sent(0.0, soft=True)

    def continue_from(self, previous: "SpeedFilter") -> None:
        for duration, setpoint, soft in reversed(previous._history.held):
            self._history.record(setpoint, soft, duration)
        self._last = previous._last

    def note_sent(self, setpoint: float, soft: bool = False) -> None:
        self._last = setpoint, soft

    def step(
        self,
        state: tuple[float, float, float],
        nominal: float,
        age: float,
        elapsed: float,
        ramp: float = 0.0,
    ) -> SpeedResult:
        """A `ramp` above 0 says that the nominal limits its own acceleration to that.

        Only a passed command may keep such a limit.
        """
        self._history.record(*self._last, elapsed)
        if fault := state_fault(self.config, *state, age):
            result = SpeedResult(0.0, fault[0], nan, fault[1])
        elif not -MAX_SPEED <= nominal <= MAX_SPEED:
            result = SpeedResult(0.0, Status.INVALID, nan, "the nominal is NaN or out of range")
        else:
            result = self._decide(state, nominal, age, ramp)
        self.note_sent(result.speed, soft=ramp > 0.0 and result.status == Status.PASSED)
        return result

    def _decide(
        self, state: tuple[float, float, float], nominal: float, age: float, ramp: float
    ) -> SpeedResult:
        config, decel = self.config, self.config.assured_decel
        room, speed, lead_speed = worst_state(config, *state)
        peak, line = self._history.envelope(speed, age)
        acts_for = age + config.actuator_delay + config.horizon

        def margin_under(top: float, end: float) -> float:
            hold = (end - top) / decel + config.actuator_lag
            return self._least(room, top, lead_speed, ((0.0, hold),))

        def margin(setpoint: float, floor: float = 0.0) -> float:
            reached = max(setpoint + config.speed_error if setpoint > 0.0 else 0.0, floor)
            if not reached:
                return braking_margin
            return margin_under(max(peak, reached), max(line, reached + decel * acts_for))

        braking_margin = margin_under(peak, line)
        reversing = nominal < 0.0 and self._allow_reverse
        backing_away = reversing and state[0] <= config.speed_error
        if backing_away and not (ramp and peak):  # as good as full braking, whatever the margin
            return SpeedResult(nominal, Status.PASSED, braking_margin)
        if backing_away and not margin(0.0, peak) >= RESERVE:  # it may still be creeping forward
            slow = max(nominal, -ramp * config.response_time)
            return SpeedResult(slow, Status.LIMITED, braking_margin, KEEPING_THE_GAP)
        if not braking_margin >= 0.0:
            if self._is_only_doubt(state):
                status = Status.LIMITED if nominal or ramp else Status.PASSED
                return SpeedResult(0.0, status, braking_margin, KEEPING_THE_GAP if status else "")
            return SpeedResult(0.0, Status.INFEASIBLE, braking_margin, NO_ROOM)

        needed = min(RESERVE, braking_margin)
        wanted, reason = nominal, KEEPING_THE_GAP
        if nominal < 0.0 and not reversing:
            wanted, reason = 0.0, "reversing is not allowed"
        gentle = self._comfort.speed_ceiling(room, speed, lead_speed) if self._comfort else inf
        if gentle < wanted:
            wanted, reason = gentle, "keeping to the comfort settings"
        if wanted == nominal and margin(nominal, peak if ramp else 0.0) >= needed:
            return SpeedResult(nominal, Status.PASSED, braking_margin)
        if ramp:  # its limit will be lifted, so do not let the vehicle leap
            wanted = min(max(wanted, 0.0), max(state[0], 0.0) + ramp * config.response_time)
        safe = largest_admissible(
            lambda setpoint, least: margin(setpoint) - least,
            needed,
            0.0,
            wanted,
            peak,
            acts_for,
            FINEST,
        )
        if safe < min(wanted, config.speed_error, CREEP):  # or it would inch up to a wall for ever
            safe = 0.0
        reason = reason if safe == wanted else KEEPING_THE_GAP
        return SpeedResult(safe, Status.LIMITED, braking_margin, reason)

    def _is_only_doubt(self, state: tuple[float, float, float]) -> bool:
        """A vehicle that may be standing, and may be outside min_gap, is in no emergency."""
        config, (speed, gap, _) = self.config, state
        return speed <= config.speed_error and gap + config.gap_error >= config.min_gap
