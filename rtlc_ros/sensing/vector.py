"""A state that is a list of numbers on one topic, and varying parameters on another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import nan
from typing import Any, NamedTuple

from rtlc_ros.core.settings import ConfigError, fixed
from rtlc_ros.messages.channel import Channel, Message, Reader
from rtlc_ros.messages.fields import field_for_each
from rtlc_ros.messages.inputs import Input
from rtlc_ros.messages.types import FLOAT_ARRAY, Typed


@dataclass(frozen=True, kw_only=True)
class StateTopic(Typed):
    topic: str = fixed("state", "The topic of the state")
    type: str = fixed(FLOAT_ARRAY, "Its message type")
    fields: tuple[str, ...] = fixed((), "A path for each state. Default: data[0], ...", item=str)


@dataclass(frozen=True, kw_only=True)
class VaryingTopic(Typed):
    topic: str = fixed("varying", "The topic of the parameters that the model lists in varying")
    type: str = fixed(FLOAT_ARRAY, "Its message type")
    fields: tuple[str, ...] = fixed((), "A path for each of them. Default: data[0], ...", item=str)


class VectorState(NamedTuple):
    values: list[float]
    age: float
    parameters: Mapping[str, float] | None = None


class VectorSensing:
    def __init__(
        self,
        state: StateTopic,
        names: Sequence[str],
        varying: VaryingTopic,
        parameters: Sequence[str],
    ) -> None:
        self._parameters = parameters
        self.state = Input("the state", [nan] * len(names))
        self._varying = Input("the parameter topic", [nan] * len(parameters))
        reader = partial(_reader, "state.fields", state.fields, names)
        self.channels: list[Channel[Any]] = [Channel(state.topic, state.type, self.state, reader)]
        if parameters:
            reader = partial(_reader, "varying.fields", varying.fields, parameters)
            self.channels.append(Channel(varying.topic, varying.type, self._varying, reader))
        elif varying != VaryingTopic():  # the user believes that something is followed
            raise ConfigError("varying.* is set, but the model lists no parameter in varying")

    def observe(self, now: int) -> VectorState:
        parameters = dict(zip(self._parameters, self._varying.value, strict=True))
        return VectorState(self.state.value, self.state.age(now), parameters)

    def state_alone(self, now: int) -> list[float] | None:
        """The state if it is fresh, whatever has become of the parameters."""
        return None if self.state.fault(now) else self.state.value

    def notes(self) -> list[tuple[str, bool]]:
        return []

    def forget(self) -> None:
        """It remembers nothing."""


def _reader(
    setting: str, paths: Sequence[str], names: Sequence[str], example: Message
) -> Reader[list[float]]:
    fields = field_for_each(setting, paths, names, example)
    return lambda message: [float(field.read(message)) for field in fields]
