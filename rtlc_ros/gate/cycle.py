"""The one control cycle, which every filter node, simulation and replay runs."""

from math import nan
from typing import Any, Generic, TypeVar

from rtlc_ros.commands.channel import CommandChannel, CommandKind
from rtlc_ros.core.decision import Command, Decision, Warnings
from rtlc_ros.core.status import Fault, Status
from rtlc_ros.gate.idle import IdleWatch
from rtlc_ros.gate.manual import ManualConfig, ManualSwitch, standing_aside
from rtlc_ros.gate.parts import GateConfig, Guard, Sensing
from rtlc_ros.gate.watchdog import Watchdog
from rtlc_ros.messages.channel import Channel

Config = TypeVar("Config", bound=GateConfig)
State = TypeVar("State")


class Gate(Generic[Config, State, Command]):
    """A subclass only chooses the parts, and hands new settings to them."""

    caution = ""  # what the user should know about this configuration

    def __init__(
        self,
        config: Config,
        sensing: Sensing[State],
        guard: Guard[State, Command],
        commands: CommandKind[Command],
        idle_after: float = 0.0,
        manual: ManualConfig | None = None,
    ) -> None:
        self.sensing, self.guard = sensing, guard
        self.commands = CommandChannel(config.command, commands)
        self.nominal = self.commands.input
        needed = [channel.input for channel in sensing.channels if not channel.optional]
        self.watchdog = Watchdog(needed, self.nominal)
        self._idle = IdleWatch(idle_after)
        self._manual = ManualSwitch(manual) if manual and manual.topic else None
        Gate.configure(self, config)

    @property
    def channels(self) -> list[Channel[Any]]:
        """All that it listens to, but for the planner."""
        return [*self.sensing.channels, *filter(None, [self._manual])]

    def configure(self, config: Config) -> None:
        """Take new settings, or raise `ConfigError` and keep the old ones."""
        self.config = config
        self.watchdog.configure(config.timing, config.watchdog)

    def decide(self, now: int) -> Decision[Command]:
        """A node sends the command between these two halves."""
        decision = self.choose(now)
        self.add_warnings(decision, now)
        return decision

    def choose(self, now: int) -> Decision[Command]:
        watchdog, guard = self.watchdog, self.guard

        # Does a person drive? Then the next cycle knows nothing of the commands in flight.
        if self._manual and self._manual.is_on(now):
            watchdog.restart()
            self._idle.end()
            return standing_aside(self.nominal.value, self._planner_fault(now))

        # How long has the last command been acting?
        elapsed = watchdog.begin_cycle(now)
        if elapsed is None:
            guard.reset()
            elapsed = self.config.timing.period

        # What do the sensors say?
        sensor_fault = watchdog.state_fault(now)
        state = None if sensor_fault else self.sensing.observe(now)

        # What does the planner want? Without one that can be trusted, a gentle stop.
        planner_fault = self._planner_fault(now)
        wanted = self.nominal.value
        unplanned = bool(planner_fault or watchdog.latched)
        if unplanned:
            wanted = guard.gentle_stop(
                state, None if self.nominal.time is None else wanted, elapsed
            )

        # Which safe command is nearest to that?
        decision = guard.step(state, wanted, elapsed, now)
        if self.config.watchdog.shadow:
            guard.note_sent(self.nominal.value)

        # Say why, if anything is wrong.
        if not sensor_fault and decision.status >= Status.INVALID:
            sensor_fault = decision.status, decision.reason
        fault = watchdog.review(sensor_fault or planner_fault)
        if fault and decision.status != Status.INFEASIBLE:
            decision.status, decision.reason = fault
        decision.unplanned = unplanned or bool(watchdog.latched)

        # A planner that rests while the vehicle stands is no fault.
        if planner_fault and not watchdog.latched:
            stands = state is not None and guard.stands(state)
            self._idle.review(decision, planner_fault, sensor_fault, stands, now)
            if decision.silent:
                guard.note_sent(self.commands.kind.unknown)
        else:
            self._idle.end()
        return decision

    def add_warnings(self, decision: Decision[Command], now: int) -> None:
        """The assumptions seen to fail lately. They never change a command."""
        if self._manual and self._manual.is_on(now):
            return
        if any(is_grave for _, is_grave in self.sensing.notes()):
            decision.warnings |= Warnings.SENSING
        decision.warnings = self.watchdog.warnings(decision.warnings, now)

    def full_stop(self, reason: str) -> Decision[Command]:
        """The command to send outside a cycle, when no further cycle may come."""
        return Decision(self.guard.backup(), Status.STALE, reason, nan, unplanned=True)

    def _planner_fault(self, now: int) -> Fault | None:
        fault = self.nominal.fault(now)
        if fault is None and not self.nominal.value.is_finite:
            return Status.INVALID, "the nominal command holds NaN or infinity"
        return fault
