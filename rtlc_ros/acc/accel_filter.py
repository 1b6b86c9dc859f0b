"""One control cycle for a vehicle that takes accelerations. `AccFilter` is its public face."""

from math import inf, nan
from typing import Final, final

from rtlc_ros.acc.actuator import Actuator
from rtlc_ros.acc.baselines import Baseline
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.comfort import Comfort
from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.cross_check import CrossCheck
from rtlc_ros.acc.lead import Lead, leads_of
from rtlc_ros.acc.qp import Solver
from rtlc_ros.acc.result import AccResult
from rtlc_ros.acc.rough import RoughActuator
from rtlc_ros.acc.rtlc import Outlook
from rtlc_ros.acc.smoothing import Smoothing
from rtlc_ros.acc.state import (
    CONTRADICTED,
    KEEPING_COMFORT,
    KEEPING_THE_GAP,
    NO_ROOM,
    Vehicle,
    state_fault,
)
from rtlc_ros.acc.steady import SteadyActuator
from rtlc_ros.core.status import Status

LONGEST_PAUSE: Final = 1e12  # s


@final
class AccelFilter:
    def __init__(self, config: AccConfig, solver: Solver | None = None) -> None:
        self.bounds = bounds = Bounds(config)
        self._solver, self._comfort = solver, Comfort.of(bounds)
        self.check = CrossCheck(bounds) if config.cross_check else None
        self._smoothing = Smoothing(bounds) if config.smoothing else None
        self._baseline = None if config.method == "rtlc" else Baseline(config)
        self._actuator = _actuator(bounds, bounds.max_accel)
        self._last_command, self._eased_from = bounds.max_accel, 0.0

    def reset(self) -> None:
        """Forget the commands sent, and all that was learnt of the lead."""
        fresh = AccelFilter(self.bounds.config)
        self.check, self._smoothing, self._baseline = fresh.check, fresh._smoothing, fresh._baseline
        self.continue_from(fresh)

    def continue_from(self, previous: "AccelFilter") -> None:
        full_braking, earlier = -self.bounds.max_decel, previous._actuator
        self._actuator = _actuator(self.bounds, earlier.unknown_command)
        for sent in earlier.sent:
            command = sent.excess - earlier.bounds.max_decel
            self._actuator.record(max(command, full_braking), sent.duration)
        self._last_command = max(previous._last_command, full_braking)
        self._eased_from = previous._eased_from
        if self.check:
            self.check.continue_from(previous.check)

    def note_sent(self, accel: float) -> None:
        if not abs(accel) < inf:
            self.reset()
            return
        self._last_command = self._eased_from = max(accel, -self.bounds.max_decel)
        if self.check:
            self.check.is_covered = False

    def step(
        self,
        speed: float,
        gap: float,
        lead_speed: float,
        nominal: float,
        age: float,
        elapsed: float,
        others: tuple[Vehicle, ...],
    ) -> AccResult:
        bounds = self.bounds
        if not 0.0 <= elapsed < LONGEST_PAUSE:
            self.reset()
            return self._brake(Status.INVALID, nan, "elapsed is NaN or out of range", nominal)
        self._actuator.record(self._last_command, elapsed)
        if self.check:
            self.check.wait(elapsed)
        if fault := state_fault(bounds, (speed, gap, lead_speed), age, others):
            return self._brake(fault[0], nan, fault[1], nominal)
        if not abs(nominal) < inf:
            return self._brake(Status.INVALID, nan, "the nominal command is not finite", nan)

        leads = leads_of(bounds, gap, lead_speed, others)
        if self.check:
            top_accel = self._actuator.unknown_command + bounds.accel_error
            leads = self.check.trusted(speed, leads, age, 0.0, top_accel)
        result = self._decide(speed, leads, nominal, age, elapsed)
        if self.check and self.check.lies.lie and result.reason:
            result.reason += CONTRADICTED
        return result

    def _decide(
        self, speed: float, leads: list[Lead], nominal: float, age: float, elapsed: float
    ) -> AccResult:
        bounds = self.bounds
        outlook = self._actuator.outlook(max(speed + bounds.speed_error, 0.0), age)
        margin = outlook.judge(leads)

        within_limits = min(max(nominal, -bounds.max_decel), bounds.max_accel)
        gentle = self._gentle_ceiling(outlook, speed, leads, elapsed)
        wanted = min(within_limits, max(gentle, -bounds.max_decel))

        if self._baseline:
            ceiling = wanted
            for lead in leads:
                ceiling = min(ceiling, self._baseline.ceiling(speed, lead.gap, lead.speed))
            if not ceiling >= -bounds.max_decel:
                reason = "the method's QP has no solution"
                return self._brake(Status.INFEASIBLE, margin, reason, nominal)
        elif self.check.is_only_doubt(speed, leads) if self.check else margin >= 0.0:
            ceiling = outlook.ceiling(leads, wanted)
        else:
            return self._brake(Status.INFEASIBLE, margin, NO_ROOM, nominal)

        # With one row, whose ceiling is at most the nominal, that ceiling solves the QP.
        accel = self._solver(nominal, ceiling) if self._solver else ceiling
        self._last_command = self._eased_from = accel
        if nominal < -bounds.max_decel:
            accel = self._hardest_braking(nominal)
        if accel == nominal:
            return AccResult(nominal, Status.PASSED, margin)
        return AccResult(accel, Status.LIMITED, margin, _limit(within_limits, wanted, ceiling))

    def _gentle_ceiling(
        self, outlook: Outlook, speed: float, leads: list[Lead], elapsed: float
    ) -> float:
        ceiling, last = inf, self._eased_from
        if self._comfort:
            fastest = max(speed + self.bounds.speed_error, 0.0)
            for lead in leads:
                ceiling = min(ceiling, self._comfort.accel_ceiling(lead, fastest, last, elapsed))
        if self._smoothing:
            least, lead_speed = inf, 0.0
            for lead in leads:
                margin = outlook.margin(lead, self._smoothing.trial(last))
                if margin < least:
                    least, lead_speed = margin, max(lead.speed, 0.0)
            ceiling = min(ceiling, self._smoothing.ceiling(least, speed, lead_speed, last, elapsed))
        return ceiling

    def _brake(self, status: Status, margin: float, reason: str, nominal: float) -> AccResult:
        self._last_command, self._eased_from = -self.bounds.max_decel, 0.0
        return AccResult(self._hardest_braking(nominal), status, margin, reason)

    def _hardest_braking(self, nominal: float) -> float:
        """Full braking, or the planner's harder braking. The proof counts both as full braking."""
        if -inf < nominal < -self.bounds.max_decel:
            return max(nominal, -self.bounds.max_planner_decel)
        return -self.bounds.max_decel


def _actuator(bounds: Bounds, unknown_command: float) -> Actuator:
    if bounds.config.is_rough:
        return RoughActuator(bounds, unknown_command)
    return SteadyActuator(bounds, unknown_command)


def _limit(within_limits: float, wanted: float, ceiling: float) -> str:
    """What had the last word."""
    if ceiling < wanted:
        return KEEPING_THE_GAP
    return KEEPING_COMFORT if wanted < within_limits else "the nominal is beyond the limits"
