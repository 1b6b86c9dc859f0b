"""One control cycle for a vehicle that takes speeds."""

from math import inf, nan
from typing import Final, final

from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.comfort import Comfort
from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.cross_check import CrossCheck
from rtlc_ros.acc.lead import Lead, leads_of
from rtlc_ros.acc.result import SpeedResult
from rtlc_ros.acc.rtlc import RESERVE
from rtlc_ros.acc.setpoints import SetpointHistory, SetpointOutlook
from rtlc_ros.acc.smoothing import share
from rtlc_ros.acc.state import (
    KEEPING_COMFORT,
    KEEPING_THE_GAP,
    MAX_SPEED,
    NO_ROOM,
    State,
    Vehicle,
    state_fault,
)
from rtlc_ros.core.status import Status

CREEP: Final = 0.02  # m/s
LEAST_RISE: Final = 0.1  # m/s², so that easing comes to an end


@final
class SpeedFilter:
    """Returns the setpoint nearest to the planner's that keeps gap >= min_gap at every instant."""

    def __init__(self, config: AccConfig, allow_reverse: bool = False) -> None:
        self.bounds = bounds = Bounds(config)
        self._allow_reverse, self._comfort = allow_reverse, Comfort.of(bounds)
        self.check = CrossCheck(bounds) if config.cross_check else None
        self._history = SetpointHistory(bounds)
        self._last, self._last_is_soft = 0.0, True
        self._is_easing = False

    def reset(self) -> None:
        fresh = SpeedFilter(self.bounds.config)
        self.check, self._history, self._is_easing = fresh.check, fresh._history, False
        self.continue_from(fresh)

    def continue_from(self, previous: "SpeedFilter") -> None:
        for setpoint in previous._history.sent:
            self._history.record(setpoint.speed, setpoint.soft, setpoint.duration)
        self._last, self._last_is_soft = previous._last, previous._last_is_soft
        if self.check:
            self.check.continue_from(previous.check)

    def note_sent(self, setpoint: float, soft: bool = False) -> None:
        """The vehicle got `setpoint` in place of the last result."""
        self._last, self._last_is_soft, self._is_easing = setpoint, soft, False
        if self.check:
            self.check.is_covered = False

    def step(
        self,
        state: State,
        nominal: float,
        age: float,
        elapsed: float,
        ramp: float = 0.0,
        others: tuple[Vehicle, ...] = (),
    ) -> SpeedResult:
        """A `ramp` above 0 says that the nominal limits its own acceleration to that.

        Only a passed command may keep such a limit.
        """
        bounds, (speed, gap, lead_speed) = self.bounds, state
        self._history.record(self._last, self._last_is_soft, elapsed)
        if self.check:
            self.check.wait(elapsed)
        if fault := state_fault(bounds, state, age, others):
            result = SpeedResult(0.0, fault[0], nan, fault[1])
        elif not abs(nominal) <= MAX_SPEED:
            result = SpeedResult(0.0, Status.INVALID, nan, "the nominal is NaN or out of range")
        else:
            leads = leads_of(bounds, gap, lead_speed, others)
            if self.check:
                top_setpoint, _ = self._history.envelope(0.0, self.check.since)
                leads = self.check.trusted(speed, leads, age, top_setpoint, 0.0)
            result = self._eased(self._decide(speed, leads, nominal, age, ramp), elapsed)
        self._last, self._last_is_soft = result.speed, ramp > 0.0 and result.status == Status.PASSED
        return result

    def _decide(
        self, speed: float, leads: list[Lead], nominal: float, age: float, ramp: float
    ) -> SpeedResult:
        bounds, fastest = self.bounds, max(speed + self.bounds.speed_error, 0.0)
        outlook = SetpointOutlook(bounds, self._history, fastest, age)
        margin = outlook.judge(leads)
        is_only_doubt = self._is_only_doubt(speed, leads)
        reverses = nominal < 0.0 and self._allow_reverse

        if reverses and speed <= bounds.speed_error:  # as good as full braking, unless it is soft
            if not (ramp and outlook.peak) or _admits_soft(outlook, leads, 0.0, RESERVE):
                return SpeedResult(nominal, Status.PASSED, margin)
            slow = max(nominal, -ramp * bounds.response_time)
            return SpeedResult(slow, Status.LIMITED, margin, KEEPING_THE_GAP)
        if not margin >= 0.0:
            if not is_only_doubt:
                return SpeedResult(0.0, Status.INFEASIBLE, margin, NO_ROOM)
            if nominal or ramp:
                return SpeedResult(0.0, Status.LIMITED, margin, KEEPING_THE_GAP)
            return SpeedResult(0.0, Status.PASSED, margin)

        wanted, reason = nominal, KEEPING_THE_GAP
        if nominal < 0.0 and not reverses:
            wanted, reason = 0.0, "reversing is not allowed"
        for lead in leads:
            gentle = self._comfort.speed_ceiling(lead, fastest) if self._comfort else inf
            if gentle < wanted:
                wanted, reason = gentle, KEEPING_COMFORT
        if ramp:
            if wanted == nominal and _admits_soft(outlook, leads, nominal, min(RESERVE, margin)):
                return SpeedResult(nominal, Status.PASSED, margin)
            # Its limit will be lifted, so do not let the vehicle leap.
            wanted = min(max(wanted, 0.0), max(speed, 0.0) + ramp * bounds.response_time)

        safe = outlook.ceiling(leads, wanted)
        if safe == nominal and not ramp:
            return SpeedResult(nominal, Status.PASSED, margin)
        if safe < min(wanted, bounds.speed_error, CREEP):  # or it would inch up to a wall for ever
            safe = 0.0
        return SpeedResult(
            safe, Status.LIMITED, margin, KEEPING_THE_GAP if safe < wanted else reason
        )

    def _is_only_doubt(self, speed: float, leads: list[Lead]) -> bool:
        """A vehicle that may be standing, and may be outside min_gap, is in no emergency."""
        if self.check:
            return self.check.is_only_doubt(speed, leads)
        bounds = self.bounds
        may_be_clear = all(lead.gap + bounds.gap_error >= bounds.min_gap for lead in leads)
        return speed <= bounds.speed_error and may_be_clear

    def _eased(self, result: SpeedResult, elapsed: float) -> SpeedResult:
        """With smoothing, a setpoint that the gap has limited falls at once and rises slowly."""
        time, last = self.bounds.config.smoothing, max(self._last, 0.0)
        if time and self._is_easing:
            highest = last + (result.speed - last) * share(elapsed, time) + LEAST_RISE * elapsed
            if highest < result.speed:
                return SpeedResult(highest, Status.LIMITED, result.margin, KEEPING_COMFORT)
        self._is_easing = result.reason == KEEPING_THE_GAP
        return result


def _admits_soft(outlook: SetpointOutlook, leads: list[Lead], speed: float, needed: float) -> bool:
    return all(outlook.soft_margin(lead, speed) >= needed for lead in leads)
