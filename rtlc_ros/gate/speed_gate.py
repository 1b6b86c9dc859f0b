"""The decisions of the `safety_filter` node, for a vehicle that takes speeds."""

from math import copysign, isfinite
from typing import Any

from rtlc_ros.acc import AccConfig
from rtlc_ros.acc.speed_filter import SpeedFilter
from rtlc_ros.gate.acc_gate import AccGate, Outcome
from rtlc_ros.gate.alignment import State
from rtlc_ros.gate.commands import Nominal
from rtlc_ros.gate.config import FilterConfig
from rtlc_ros.gate.monitors import SetpointMonitor


def make_gate(config: FilterConfig) -> AccGate:
    return SpeedGate(config) if config.command.kind == "speed" else AccGate(config)


class SpeedGate(AccGate):
    unit = "m/s"
    _brake_monitor_kind = SetpointMonitor

    @property
    def full_braking(self) -> float:
        return 0.0

    def note_sent(self, command: float, soft: bool = False) -> None:
        # What a vehicle makes of NaN is unknown, so it counts as not slowing.
        self._sent, self._sent_soft = (command, soft) if isfinite(command) else (0.0, True)
        self._filter.note_sent(self._sent, self._sent_soft)

    def _make_filter(self, config: AccConfig) -> Any:
        return SpeedFilter(config, self.config.gate.allow_reverse)

    def _step(
        self, guard: Any, state: State, nominal: Nominal, age: float, elapsed: float
    ) -> Outcome:
        ramp = nominal.ramp(self._acc.max_decel)
        outcome: Outcome = guard.step(state, nominal.value, age, elapsed, ramp)
        return outcome

    def _stop_command(self, elapsed: float) -> Nominal:
        """A ramp down from the last setpoint, or from the vehicle's speed if that is lower."""
        if self.nominal.time is None or not isfinite(self._sent + self._speed):
            return Nominal(0.0)
        decel = min(self.config.gate.stop_decel, self._acc.max_decel)
        start = min(abs(self._sent), abs(self.sources.latest()[0]))
        left = start - decel * elapsed
        return Nominal(copysign(left, self._sent) if left > 0.0 else 0.0)
