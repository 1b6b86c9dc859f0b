"""A command that is a list of numbers, each in a field of its own."""

from collections.abc import Sequence
from math import nan

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core.decision import Decision
from rtlc_ros.messages.channel import Message, Reader
from rtlc_ros.messages.fields import field_for_each


class Vector:
    def __init__(self, paths: Sequence[str], names: Sequence[str]) -> None:
        self._paths, self._names = paths, names
        self.unknown = Nominal([nan] * len(names))

    def reader(self, example: Message) -> Reader[Nominal[list[float]]]:
        self._fields = field_for_each("command.fields", self._paths, self._names, example, float)
        return lambda message: Nominal([float(field.read(message)) for field in self._fields])

    def write(
        self,
        message: Message,
        decision: Decision[list[float]],
        nominal: Nominal[list[float]],
        now: int,
    ) -> Message:
        for field, value in zip(self._fields, decision.output, strict=True):
            field.write(message, value)
        return message
