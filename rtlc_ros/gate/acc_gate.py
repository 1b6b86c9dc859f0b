"""The decisions of the `safety_filter` node, for a vehicle that takes accelerations."""

from dataclasses import replace
from math import isfinite, nan
from typing import Any

from rtlc_ros.acc import AccConfig, AccFilter, ConfigError, Status
from rtlc_ros.acc.state import NO_GAP, state_fault
from rtlc_ros.gate.alignment import AgeSmoother, State, aligned
from rtlc_ros.gate.base import Gate
from rtlc_ros.gate.commands import LongitudinalFields, Nominal
from rtlc_ros.gate.config import FilterConfig
from rtlc_ros.gate.decision import Decision, Warnings
from rtlc_ros.gate.idle import STANDING, IdleWatch
from rtlc_ros.gate.inputs import Fault, Input
from rtlc_ros.gate.monitors import BrakeMonitor, LeadMonitor, SignMonitor
from rtlc_ros.gate.ports import CommandPort
from rtlc_ros.gate.sources import Sources
from rtlc_ros.gate.watchdog import Watchdog
from rtlc_ros.gate.wiring import LASER_SCAN

UNKNOWN = (nan, nan, nan)
Outcome = tuple[float, Status, float, str]  # output, status, margin, reason


class AccGate(Gate):
    config: FilterConfig
    unit = "m/s²"
    _brake_monitor_kind = BrakeMonitor

    def __init__(self, config: FilterConfig) -> None:
        self.sources = Sources(config)
        self.nominal = Input("the nominal command", Nominal())
        self._fields = LongitudinalFields(config.command)
        self.state_ports = self.sources.ports
        self.command_port = CommandPort(
            config.command.input_topic, config.command.type, self.nominal, self._fields.reader
        )
        self.watchdog = Watchdog([port.input for port in self.state_ports], self.nominal)
        self._smoother = AgeSmoother()
        self._filter: Any = None
        self._idle = IdleWatch(config.command.idle_after)
        self._speed = nan  # of the last cycle, if its state was usable
        self._judged: tuple[State, float] | None = None  # the last cycle's state, and its age
        self._sent, self._sent_soft = nan, False
        self.configure(config)

    def configure(self, config: FilterConfig) -> None:
        if self._filter and config.acc != self.config.acc:
            self._refuse_a_lost_margin(config.acc)
        self.config, self.timing = config, config.acc
        self.watchdog.configure(config.acc, config.watchdog)
        self.sources.set_timeouts(config)
        # The filter is told the age of the speed.
        self._acc = replace(config.acc, state_timeout=self.sources.speed.timeout)
        previous, self._filter = self._filter, self._make_filter(self._acc)
        if previous:
            self._filter.continue_from(previous)
        self._restart_monitors()
        method = config.acc.method
        self.caution = "" if method == "rtlc" else f"method {method} carries no guarantee"

    def decide(self, now: int) -> Decision[float]:
        elapsed = self.watchdog.begin_cycle(now)
        if elapsed is None:
            self._filter.reset()
            self._restart_monitors()
            elapsed = self._acc.period
        elif isfinite(self._sent):
            self._brakes.record(self._sent, self._sent_soft, elapsed)
            if self.config.command.kind == "speed":
                self._sign.record(self._sent, elapsed)
        state, age, sensor_fault, warnings = self._state(now)
        self._speed = state[0]
        if self.sources.speed.received:
            self._judged = state, age
        planner_fault = self._planner_fault(now)
        fault = self.watchdog.review(sensor_fault or planner_fault)
        nominal = self._stop_command(elapsed) if fault else self.nominal.value
        output, status, margin, reason = self._step(self._filter, state, nominal, age, elapsed)
        self._sent, self._sent_soft = output, status == Status.PASSED and self.is_soft(nominal)
        if self.config.watchdog.shadow:
            self.note_nominal_sent()
        if fault and status != Status.INFEASIBLE:
            status, reason = fault
        warnings = self.watchdog.warnings(warnings, now)
        unplanned = bool(planner_fault or self.watchdog.latched)
        decision = Decision(output, status, reason, margin, warnings, unplanned)
        stands = not sensor_fault and abs(self.sources.latest()[0]) <= self._standing_speed
        if self._idle.is_idle(None if self.watchdog.latched else planner_fault, stands, now):
            decision.silent = self._idle.silent
            if not sensor_fault:
                decision.idle, decision.status = True, Status.STALE
                decision.reason = f"idle: {planner_fault and planner_fault[1]}"
            if decision.silent:
                self.note_sent(nan)
                self._restart_monitors()
        return decision

    def full_stop(self, reason: str) -> Decision[float]:
        self._speed, self._judged = nan, None
        return Decision(self.full_braking, Status.STALE, reason, nan, unplanned=True)

    def message(self, decision: Decision[float], now: int) -> Any:
        blank = self.config.command.zero_when_lost and decision.unplanned and not decision.output
        message = self.command_port.outgoing(now, blank)
        self._fields.write(message, decision, self.nominal.value, self._speed, self._acc)
        if decision.status != Status.PASSED:
            self._fields.renew_stamp(message, now)
        return message

    def note_sent(self, command: float, soft: bool = False) -> None:
        """The vehicle got `command`, not the last decision."""
        self._sent, self._sent_soft = command, soft
        self._filter.note_sent(command)
        if not isfinite(command):
            self._restart_monitors()

    def note_nominal_sent(self) -> None:
        self.note_sent(self.nominal.value.value, self.is_soft(self.nominal.value))

    @property
    def full_braking(self) -> float:
        return -self._acc.max_decel

    @property
    def _standing_speed(self) -> float:
        return self._acc.speed_error + STANDING

    def _refuse_a_lost_margin(self, new: AccConfig) -> None:
        """Commands in flight were proved with the old settings, and may need all of their stop."""
        if self._judged is None or self.config.watchdog.shadow:
            return
        # A larger min_gap is a new promise, and only brakes more. The old one is what must hold.
        new = replace(new, min_gap=min(new.min_gap, self._acc.min_gap))
        before, after = (self._margin_after_hold(acc, *self._judged) for acc in (self._acc, new))
        weaker_brakes = new.max_decel < self._acc.max_decel
        if after < min(before, 0.0) or (weaker_brakes and after != after):
            found = f"would make the margin {after:.2f} m" if after == after else "needs a state"
            raise ConfigError(f"this change {found}. Try again with more room ahead")

    def _margin_after_hold(self, config: AccConfig, state: State, age: float) -> float:
        """At the latest time that the next cycle may come."""
        hold = self._acc.horizon
        timeout = min(age + hold + config.state_timeout, 60.0)
        trial = self._make_filter(replace(config, state_timeout=timeout, solver="exact"))
        trial.continue_from(self._filter)
        return self._step(trial, state, Nominal(0.0), age + hold, hold)[2]

    def _make_filter(self, config: AccConfig) -> Any:
        return AccFilter(config)

    def _step(
        self, guard: Any, state: State, nominal: Nominal, age: float, elapsed: float
    ) -> Outcome:
        result = guard.step(*state, nominal.value, age, elapsed)
        return result.accel, result.status, result.margin, result.reason

    def _stop_command(self, elapsed: float) -> Nominal:
        if self.nominal.time is None:
            return Nominal(self.full_braking)
        gentle = max(-self.config.gate.stop_decel - self._acc.accel_error, self.full_braking)
        last = self.nominal.value.value  # a planner that died braking hard had its reasons
        return Nominal(last if last < gentle else gentle)

    def is_soft(self, nominal: Nominal) -> bool:
        return nominal.ramp(self._acc.max_decel) > 0.0

    def _planner_fault(self, now: int) -> Fault | None:
        fault = self.nominal.fault(now)
        if fault is None and not isfinite(self.nominal.value.value):
            return Status.INVALID, "the nominal command holds NaN or infinity"
        return fault

    def _state(self, now: int) -> tuple[State, float, Fault | None, int]:
        """(The state for the filter, its age, its fault, the assumptions that it breaks)."""
        acc, sources = self._acc, self.sources
        state, ages = sources.latest(), sources.ages(now)
        warnings = 0
        if isfinite(state[0] + ages[0]) and self._sign.is_exceeded(state[0], ages[0]):
            warnings, state = Warnings.SPEED_SIGN, (abs(state[0]), *state[1:])
        if state[0] < 0.0 and self.config.gate.allow_reverse:
            state = (0.0 if isfinite(state[0]) else nan), *state[1:]
        if fault := self.watchdog.state_fault(now) or state_fault(acc, *state, ages[0]):
            if fault == NO_GAP and self.config.gap.type == LASER_SCAN:
                fault = fault[0], "the scan has more invalid beams ahead than gap.max_invalid"
            return UNKNOWN, 0.0, fault, warnings
        if self._brakes.is_exceeded(state[0], ages[0]):
            warnings |= Warnings.WEAK_BRAKES
        if sources.lead_speed and self._lead.is_exceeded(state, sources.lead_speed.time or 0):
            warnings |= Warnings.LEAD_BRAKES_HARDER
        if not ages[0] == ages[1] == ages[2]:
            state = aligned(acc, state, ages)
        return self._smoother.smoothed(acc, state, ages[2], now), ages[0], None, warnings

    def _restart_monitors(self) -> None:
        self._sign = SignMonitor(self._acc)
        self._lead, self._brakes = LeadMonitor(self._acc), self._brake_monitor_kind(self._acc)
