"""Lost inputs, late cycles, clock jumps and the latch: what every filter node watches."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rtlc_ros.core.decision import Warnings
from rtlc_ros.core.settings import Settings, setting
from rtlc_ros.core.status import Fault
from rtlc_ros.core.timing import Timing
from rtlc_ros.messages.inputs import Input

EARLY_CYCLES_A_PERIOD = 4
CLOCK_STEPS_KEPT = 8
MAX_CLOCK_STEP = 1_000_000_000  # ns; more is a jump
WARNING_HOLD = 500_000_000  # ns, so that a listener who samples the status does not miss one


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
    shadow: bool = setting(False, "Report every decision, and command nothing", fixed=True)
    trigger: str = setting(
        "timer",
        "command also decides as soon as a nominal arrives; the timer stays as the watchdog",
        choices=("timer", "command"),
        fixed=True,
    )


class Watchdog:
    def __init__(self, state: Sequence[Input[Any]], nominal: Input[Any]) -> None:
        self.state, self.nominal = state, nominal
        self.latched: Fault | None = None
        self.overruns = 0
        self.overran = False
        self._warned_at: dict[Warnings, int] = {}
        self._was_healthy = False
        self._early_debt = 0
        self._last_cycle: int | None = None
        self._clock_reading = 0
        self._clock_steps: deque[int] = deque(maxlen=CLOCK_STEPS_KEPT)

    def configure(self, timing: Timing, config: WatchdogConfig) -> None:
        self._horizon, self._latches = timing.horizon, config.latch_faults
        self._spacing = round(timing.period * 1e9 / EARLY_CYCLES_A_PERIOD)
        for source in (*self.state, self.nominal):
            source.timeout = timing.state_timeout
            source.stamp_tolerance = config.stamp_tolerance
        self.nominal.timeout = timing.nominal_timeout

    def note_simulated_time(self, now: int) -> None:
        """A simulator stamps its sensors between two ticks of its clock, so one step is allowed."""
        step, self._clock_reading = now - self._clock_reading, now
        if 0 < step <= MAX_CLOCK_STEP:
            self._clock_steps.append(step)  # a reading may span several ticks, so the least counts
            for source in (*self.state, self.nominal):
                source.clock_step = min(self._clock_steps) / 1e9

    def restart(self) -> None:
        """The next cycle follows a pause that was asked for, so it is not late."""
        self._last_cycle = None

    def admits_early_cycle(self, now: int) -> bool:
        """A flood of commands must not become a flood of cycles. A short burst may."""
        debt = max(self._early_debt, now)
        if debt - now > (EARLY_CYCLES_A_PERIOD - 1) * self._spacing:
            return False
        self._early_debt = debt + self._spacing
        return True

    def begin_cycle(self, now: int) -> float | None:
        """Seconds since the last cycle, or None if what happened before now is unknown."""
        last, self._last_cycle = self._last_cycle, now
        self.overran = last is not None and (now - last) / 1e9 > self._horizon + 1e-9
        self.overruns += self.overran
        if last is None:
            return None
        if now < last:  # the clock jumped back, so no age means anything
            self._early_debt = now
            for source in (*self.state, self.nominal):
                source.clear()
            return None
        return (now - last) / 1e9

    def warnings(self, seen: int, now: int) -> int:
        """The assumptions seen to fail lately, given those of this cycle."""
        if self.overran:
            seen |= Warnings.OVERRUN
        if not (seen or self._warned_at):
            return 0
        self._warned_at = {
            flag: now if flag & seen else self._warned_at[flag]
            for flag in Warnings
            if flag & seen or 0 <= now - self._warned_at.get(flag, now + 1) <= WARNING_HOLD
        }
        return sum(self._warned_at)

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
