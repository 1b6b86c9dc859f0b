"""The decisions of the `safety_filter` node."""

from math import isfinite, nan

from rtlc_ros.acc import AccFilter, Status
from rtlc_ros.gate.config import FilterConfig
from rtlc_ros.gate.decision import Decision, Warnings
from rtlc_ros.gate.inputs import Fault, Input
from rtlc_ros.gate.watchdog import Watchdog


class AccGate:
    def __init__(self, config: FilterConfig) -> None:
        self.state = Input("the state", (nan, nan, nan))
        self.nominal = Input("the nominal command", nan)
        self.watchdog = Watchdog([self.state], self.nominal)
        self._filter = AccFilter(config.acc)
        self.configure(config)

    def configure(self, config: FilterConfig) -> None:
        previous, self._filter = self._filter, AccFilter(config.acc)
        self._filter.continue_from(previous)
        self.watchdog.configure(config.acc, config.watchdog)
        self.config = config

    def decide(self, now: int) -> Decision[float]:
        elapsed = self.watchdog.begin_cycle(now)
        if elapsed is None:
            self._filter.reset()
        lost_state = self.watchdog.state_fault(now)
        planner_fault = self._planner_fault(now)
        stopping = planner_fault or self.watchdog.latched
        nominal = self._stop_command() if stopping else self.nominal.value
        state = (nan, nan, nan) if lost_state else self.state.value
        result = self._filter.step(*state, nominal, self.state.age(now), elapsed)
        unusable = (result.status, result.reason) if result.status >= Status.INVALID else None
        fault = self.watchdog.review(lost_state or unusable or planner_fault)
        if fault is None or result.status == Status.INFEASIBLE:
            fault = result.status, result.reason
        warnings = Warnings.OVERRUN if self.watchdog.overran else 0
        return Decision(result.accel, *fault, result.margin, warnings)

    def full_stop(self, reason: str) -> Decision[float]:
        return Decision(-self.config.acc.max_decel, Status.STALE, reason, nan)

    def _planner_fault(self, now: int) -> Fault | None:
        fault = self.nominal.fault(now)
        if fault is None and not isfinite(self.nominal.value):
            return Status.INVALID, "the nominal command is not finite"
        return fault

    def _stop_command(self) -> float:
        if self.nominal.time is None:
            return -self.config.acc.max_decel
        return -self.config.gate.stop_decel
