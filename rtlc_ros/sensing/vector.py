"""A state that is a list of numbers, all on one topic."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan
from typing import Any, NamedTuple

from rtlc_ros.core.settings import fixed
from rtlc_ros.messages.channel import Channel, Message, Reader
from rtlc_ros.messages.fields import field_for_each
from rtlc_ros.messages.inputs import Input
from rtlc_ros.messages.types import FLOAT_ARRAY, Typed


@dataclass(frozen=True, kw_only=True)
class StateTopic(Typed):
    topic: str = fixed("state", "The topic of the state")
    type: str = fixed(FLOAT_ARRAY, "Its message type")
    fields: tuple[str, ...] = fixed((), "A path for each state. Default: data[0], ...", item=str)


class VectorState(NamedTuple):
    values: list[float]
    age: float


class VectorSensing:
    def __init__(self, config: StateTopic, names: Sequence[str]) -> None:
        self._paths, self._names = config.fields, names
        self.state = Input("the state", [nan] * len(names))
        self.channels: list[Channel[Any]] = [
            Channel(config.topic, config.type, self.state, self._reader)
        ]

    def observe(self, now: int) -> VectorState:
        return VectorState(self.state.value, self.state.age(now))

    def notes(self) -> list[tuple[str, bool]]:
        return []

    def forget(self) -> None:
        """It remembers nothing."""

    def _reader(self, example: Message) -> Reader[list[float]]:
        fields = field_for_each("state.fields", self._paths, self._names, example)
        return lambda message: [float(field.read(message)) for field in fields]
