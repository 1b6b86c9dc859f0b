"""Lost inputs, late cycles, clock jumps and the latch: what every filter node watches."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rtlc_ros.core.settings import Settings, setting
from rtlc_ros.core.timing import Timing
from rtlc_ros.gate.inputs import Fault, Input


@dataclass(frozen=True, kw_only=True)
class WatchdogConfig(Settings):
    latch_faults: bool = setting(
        False, "After a lost or unusable input, keep stopping until ~/reset is called"
    )
    stamp_tolerance: float = setting(
        0.05, "How far in the future a stamp may lie and still count as now", "s", high=10
    )
    autostart: bool = setting(
        True, "Configure and activate at start. Turn it off under a lifecycle manager", fixed=True
    )


class Watchdog:
    def __init__(self, state: Sequence[Input[Any]], nominal: Input[Any]) -> None:
        self.state, self.nominal = state, nominal
        self.latched: Fault | None = None
        self.overruns = 0
        self.overran = False
        self._was_healthy = False
        self._last_cycle: int | None = None

    def configure(self, timing: Timing, config: WatchdogConfig) -> None:
        self._horizon, self._latches = timing.horizon, config.latch_faults
        for source in (*self.state, self.nominal):
            source.timeout = timing.state_timeout
            source.stamp_tolerance = config.stamp_tolerance
        self.nominal.timeout = timing.nominal_timeout

    def restart(self) -> None:
        """The next cycle follows a pause that was asked for, so it is not late."""
        self._last_cycle = None

    def begin_cycle(self, now: int) -> float | None:
        """Seconds since the last cycle, or None if what happened before now is unknown."""
        last, self._last_cycle = self._last_cycle, now
        self.overran = last is not None and (now - last) / 1e9 > self._horizon + 1e-9
        self.overruns += self.overran
        if last is None:
            return None
        if now < last:  # the clock jumped back, so no age means anything
            for source in (*self.state, self.nominal):
                source.clear()
            return None
        return (now - last) / 1e9

    def state_fault(self, now: int) -> Fault | None:
        for source in self.state:
            if fault := source.fault(now):
                return fault
        return None

    def review(self, fault: Fault | None) -> Fault | None:
        """The fault to act on: this cycle's, or else the latched one."""
        if fault is None:
            self._was_healthy = True
            return self.latched
        # Waiting for the inputs at start-up is no fault to latch.
        if self._latches and self._was_healthy and not self.latched:
            self.latched = fault[0], f"latched until reset: {fault[1]}"
        return fault

    def reset(self) -> None:
        """Release the latch. A fault that is still there latches again in the next cycle."""
        self.latched = None
