"""The planner's topic, and the message that goes out in its place."""

from typing import Protocol

from rtlc_ros.commands.config import CommandTopics
from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core.decision import Command, Decision
from rtlc_ros.messages.channel import Channel, Message, Reader
from rtlc_ros.messages.fields import finiteness_test
from rtlc_ros.messages.inputs import Input
from rtlc_ros.messages.stamps import set_stamp


class CommandKind(Protocol[Command]):
    """Where a command's numbers are in a message. A new kind is a new file in this folder."""

    unknown: Nominal[Command]  # NaN: it stands for a message that has not come, or is unusable

    def reader(self, example: Message) -> Reader[Nominal[Command]]:
        """Check the configured fields against a message of the command's type."""

    def write(
        self, message: Message, decision: Decision[Command], nominal: Nominal[Command], now: int
    ) -> Message:
        """The planner's `message`, with the decision in it."""


class CommandChannel(Channel[Nominal[Command]]):
    """Keeps the planner's last sound message, so that its other fields can go out untouched."""

    def __init__(self, config: CommandTopics, kind: CommandKind[Command]) -> None:
        source = Input("the nominal command", kind.unknown)
        super().__init__(config.input_topic, config.type, source, kind.reader)
        self.config, self.kind = config, kind

    def prepare(self, example: Message) -> None:
        super().prepare(example)
        read, is_finite, unknown = self.read, finiteness_test(example), self.kind.unknown
        self.read = lambda message: read(message) if is_finite(message) else unknown
        self._message = example

    def receive(self, message: Message, now: int) -> bool:
        nominal = self.read(message)
        kept = self.input.receive(nominal, self.stamp(message), now)
        if kept and nominal is not self.kind.unknown:
            self._message = message
        return kept

    def outgoing(self, decision: Decision[Command], now: int) -> Message:
        """That message with the decision in it, stamped now."""
        message = self.kind.write(self._message, decision, self.input.value, now)
        if self._stamp:
            set_stamp(self._stamp(message), now)
        return message
