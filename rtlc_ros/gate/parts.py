"""What plugs into the cycle. The third part, `CommandKind`, is in `commands/channel.py`."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

from rtlc_ros.commands.config import CommandTopics
from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core.decision import Command, Decision
from rtlc_ros.core.timing import Timing
from rtlc_ros.gate.watchdog import WatchdogConfig
from rtlc_ros.messages.channel import Channel

Sensed = TypeVar("Sensed", covariant=True)
Judged = TypeVar("Judged", contravariant=True)


class GateConfig(Protocol):
    """The groups that every filter node's parameters have."""

    @property
    def timing(self) -> Timing: ...
    @property
    def watchdog(self) -> WatchdogConfig: ...
    @property
    def command(self) -> CommandTopics: ...


class Sensing(Protocol[Sensed]):
    """Makes one state of the newest messages."""

    @property
    def channels(self) -> Sequence[Channel[Any]]: ...

    def observe(self, now: int) -> Sensed:
        """Asked only while every channel's input is fresh."""

    def notes(self) -> list[tuple[str, bool]]:
        """What is wrong with the set-up, and whether each is known to break the guarantee."""

    def forget(self) -> None:
        """Drop what is remembered, because a person has looked."""


class Guard(Protocol[Judged, Command]):
    """A filter, as the cycle drives it."""

    def step(
        self, state: Judged | None, nominal: Nominal[Command], elapsed: float, now: int
    ) -> Decision[Command]:
        """The safe command nearest to `nominal`. With no usable state, that is the backup."""

    def backup(self) -> Command:
        """The command that needs no state: full braking."""

    def gentle_stop(
        self, state: Judged | None, last: Nominal[Command] | None, elapsed: float
    ) -> Nominal[Command]:
        """What to ask for in place of a planner that is lost, or has never spoken."""

    def stands(self, state: Judged) -> bool:
        """Whether the vehicle is known to stand still."""

    def note_sent(self, command: Nominal[Command]) -> None:
        """The vehicle got `command`, and not the last decision."""

    def reset(self) -> None:
        """Forget the commands sent, since something else may have been driving."""
