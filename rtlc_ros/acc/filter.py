"""One control cycle of the cruise-control filter."""

from dataclasses import dataclass
from math import inf, isfinite, nan
from typing import Any

from rtlc_ros.acc.baselines import Baseline
from rtlc_ros.acc.comfort import Comfort
from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.history import CommandHistory
from rtlc_ros.acc.rtlc import RtlcCondition
from rtlc_ros.acc.state import KEEPING_THE_GAP, NO_ROOM, state_fault, worst_state
from rtlc_ros.core.status import Status

LONGEST_PAUSE = 1e12  # s
PASSED, LIMITED = Status.PASSED, Status.LIMITED  # an enum is slow to look into


@dataclass(slots=True)
class AccResult:
    """The command to send, and why."""

    accel: float  # m/s², finite and within the limits
    status: Status
    margin: float  # m; the least gap - min_gap if full braking starts now. NaN if unknown
    reason: str = ""  # empty when the nominal passed


class AccFilter:
    """Returns the command nearest to the planner's that keeps gap >= min_gap at every instant.

    The filter remembers what it returned, so use one filter for one vehicle, and send every result.
    """

    def __init__(self, config: AccConfig | None = None) -> None:
        self.config = config = config or AccConfig()
        self._condition = RtlcCondition(config)
        self._limits = -config.max_decel, config.max_accel
        self._comfort = Comfort.of(config)
        self._has_dead_time = bool(config.actuator_delay or config.actuator_lag)
        self._osqp: Any = None
        if config.solver == "osqp":
            from rtlc_ros.core.osqp_solver import OsqpSolver

            self._osqp = OsqpSolver([1.0])
        self.reset()

    def reset(self) -> None:
        """Forget the commands sent, as when something else has been driving the vehicle."""
        self._history = CommandHistory(self.config, self.config.max_accel)
        self._last_command = self.config.max_accel
        self._eased_from = 0.0
        self._baseline = None if self.config.method == "rtlc" else Baseline(self.config)

    def continue_from(self, previous: "AccFilter") -> None:
        """Take over from a filter with other settings, with its commands still in flight."""
        self._history = previous._history.carried_over(self.config)
        self._last_command = max(previous._last_command, -self.config.max_decel)
        self._eased_from = previous._eased_from

    def note_sent(self, accel: float) -> None:
        """The actuator got `accel` in place of the last result."""
        if isfinite(accel):
            self._last_command = self._eased_from = max(accel, -self.config.max_decel)
        else:
            self.reset()

    def step(
        self,
        speed: float,
        gap: float,
        lead_speed: float,
        nominal: float,
        age: float = 0.0,
        elapsed: float | None = None,
    ) -> AccResult:
        """Filter `nominal`, given a state measured `age` seconds ago.

        `elapsed` is the time since the previous step, if that was not one period. No number makes
        this raise: when in doubt the result is full braking, with the reason.
        """
        config = self.config
        if elapsed is None:
            elapsed = config.period
        elif 0.0 <= elapsed < LONGEST_PAUSE:
            elapsed = float(elapsed)
        else:
            self.reset()
            return self._brake(Status.INVALID, nan, "elapsed is NaN or out of range", nominal)
        self._history.record(self._last_command, elapsed)

        fault = state_fault(config, speed, gap, lead_speed, age)
        if fault:
            return self._brake(fault[0], nan, fault[1], nominal)
        try:  # float32 would round too coarsely
            speed, gap, nominal = float(speed), float(gap), float(nominal)
            lead_speed = float(lead_speed) if gap < inf else 0.0
        except OverflowError:
            return self._brake(Status.INVALID, nan, "an input is too large")
        if not isfinite(nominal):
            return self._brake(Status.INVALID, nan, "the nominal command is not finite")

        lower, upper = self._limits
        wanted = lower if nominal < lower else upper if nominal > upper else nominal
        reason = "the nominal is beyond the limits"
        room, worst_speed, worst_lead_speed = worst_state(config, speed, gap, lead_speed)
        if self._comfort:
            gentle = self._comfort.accel_ceiling(
                room, worst_speed, worst_lead_speed, self._eased_from, elapsed
            )
            if gentle < wanted:
                wanted, reason = max(gentle, lower), "keeping to the comfort settings"
        pending = rate = 0.0
        if self._has_dead_time or age > 0.0:
            pending, rate = self._history.in_flight(float(age))
        # A baseline only reports the margin. A top of full braking leaves nothing to search.
        top = lower if self._baseline else wanted
        ceiling, margin = self._condition.ceiling(
            room, worst_speed, worst_lead_speed, pending, rate, top, age
        )
        if self._baseline:
            ceiling = min(self._baseline.ceiling(speed, gap, lead_speed), wanted)
            if not ceiling >= lower:
                reason = "the method's QP has no solution"
                return self._brake(Status.INFEASIBLE, margin, reason, nominal)
        elif not margin >= 0.0:
            reason = NO_ROOM
            return self._brake(Status.INFEASIBLE, margin, reason, nominal)

        # With one row, whose ceiling is at most the nominal, that ceiling solves the QP.
        accel = self._solve_by_osqp(nominal, ceiling) if self._osqp else ceiling
        self._last_command = self._eased_from = accel
        if nominal < lower:
            accel = self._hardest_braking(nominal)
        if accel == nominal:
            return AccResult(nominal, PASSED, margin)
        return AccResult(accel, LIMITED, margin, reason if ceiling == wanted else KEEPING_THE_GAP)

    def _solve_by_osqp(self, nominal: float, ceiling: float) -> float:
        lower, upper = self._limits
        answer = self._osqp.solve([nominal], [[1.0]], [ceiling], [lower], [upper])
        return lower if answer is None else float(answer[0])  # full braking meets the row

    def _brake(self, status: Status, margin: float, reason: str, nominal: float = nan) -> AccResult:
        self._last_command, self._eased_from = -self.config.max_decel, 0.0
        return AccResult(self._hardest_braking(nominal), status, margin, reason)

    def _hardest_braking(self, nominal: float) -> float:
        """Full braking, or the planner's harder braking. The proof counts both as full braking."""
        config = self.config
        if -inf < nominal < -config.max_decel and config.max_planner_decel:
            return float(max(nominal, -max(config.max_planner_decel, config.max_decel)))
        return -config.max_decel
