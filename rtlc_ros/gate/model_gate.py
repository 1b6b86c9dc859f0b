"""The decisions of the `model_filter` node."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from math import isfinite, nan
from typing import Any

from rtlc_ros.core import Status
from rtlc_ros.core.settings import ConfigError, Settings
from rtlc_ros.formats.bundle import Bundle, group
from rtlc_ros.gate.base import Gate
from rtlc_ros.gate.decision import Decision
from rtlc_ros.gate.fields import Field
from rtlc_ros.gate.inputs import Input
from rtlc_ros.gate.ports import CommandPort, Port, Reader
from rtlc_ros.gate.watchdog import Watchdog, WatchdogConfig
from rtlc_ros.gate.wiring import FLOAT_ARRAY, CommandTopics, Typed, fixed
from rtlc_ros.symbolic import Model, ModelFilter
from rtlc_ros.symbolic.config import ModelConfig


@dataclass(frozen=True, kw_only=True)
class ModelFile(Settings):
    model: str = fixed("", "The model file. A relative path starts at the parameter file")


@dataclass(frozen=True, kw_only=True)
class StateTopic(Typed):
    topic: str = fixed("state", "The topic of the state")
    type: str = fixed(FLOAT_ARRAY, "Its message type")
    fields: tuple[str, ...] = fixed((), "A path for each state. Default: data[0], ...", item=str)


@dataclass(frozen=True, kw_only=True)
class ModelCommand(CommandTopics):
    type: str = fixed(FLOAT_ARRAY, "The message type, in and out")
    fields: tuple[str, ...] = fixed((), "A path for each input. Default: data[0], ...", item=str)


@dataclass(frozen=True)
class ModelFilterConfig(Bundle):
    node = "model_filter"

    file: ModelFile = group(ModelFile)
    filter: ModelConfig = group(ModelConfig)
    watchdog: WatchdogConfig = group(WatchdogConfig)
    state: StateTopic = group(StateTopic, "state.")
    command: ModelCommand = group(ModelCommand, "command.")


class ModelGate(Gate):
    config: ModelFilterConfig

    def __init__(self, config: ModelFilterConfig) -> None:
        if not config.file.model:
            raise ConfigError("the parameter 'model' must name a model file")
        if not os.path.exists(os.path.expanduser(config.file.model)):
            raise ConfigError(
                f"the model {config.file.model} is neither beside the parameter file "
                "nor in the working folder"
            )
        self.config, self.timing = config, config.filter
        self.model = model = Model.from_file(config.file.model)
        self._filter = ModelFilter(model, **asdict(config.filter))
        self.state = Input("the state", [nan] * len(model.states))
        self.nominal = Input("the nominal command", [nan] * len(model.inputs))
        state, command = config.state, config.command
        self.state_ports = [Port(state.topic, state.type, self.state, self._state_reader)]
        self.command_port = CommandPort(
            command.input_topic, command.type, self.nominal, self._command_reader
        )
        self.watchdog = Watchdog([self.state], self.nominal)
        self.configure(config)
        if model.fallback is None:
            self.caution = "the model declares no fallback, so a stop is the input nearest to zero"

    def configure(self, config: ModelFilterConfig) -> None:
        if config.filter != self.config.filter:  # compiling anew would stall the cycle
            raise ConfigError("a model's filter settings cannot change while the node runs")
        self.config = config
        self.watchdog.configure(config.filter, config.watchdog)

    def decide(self, now: int) -> Decision[list[float]]:
        elapsed = self.watchdog.begin_cycle(now)
        if elapsed is None:
            self._filter.reset()
        state_fault, planner_fault = self.watchdog.state_fault(now), self.nominal.fault(now)
        state = [nan] * len(self.model.states) if state_fault else self.state.value
        stopping = planner_fault or self.watchdog.latched
        nominal = self._filter.resting if stopping else self.nominal.value
        result = self._filter.step(state, nominal, self.state.age(now), elapsed)
        if self.config.watchdog.shadow and all(map(isfinite, self.nominal.value)):
            self._filter.note_sent(self.nominal.value)
        unusable = (result.status, result.reason) if result.status >= Status.INVALID else None
        fault = self.watchdog.review(state_fault or unusable or planner_fault)
        if fault is None or result.status == Status.INFEASIBLE:
            fault = result.status, result.reason
        margin = self._filter.least_value(state, result.control)
        return Decision(result.control, *fault, margin, self.watchdog.warnings(0, now))

    def full_stop(self, reason: str) -> Decision[list[float]]:
        return Decision(list(self._filter.resting), Status.STALE, reason, nan)

    def message(self, decision: Decision[list[float]], now: int) -> Any:
        message = self.command_port.outgoing(now)
        for field, value in zip(self._outputs, decision.output, strict=True):
            field.write(message, value)
        return message

    def _state_reader(self, example: Any) -> Reader:
        return _reader(_fields("state", self.config.state.fields, self.model.states, example))

    def _command_reader(self, example: Any) -> Reader:
        paths = self.config.command.fields
        self._outputs = _fields("command", paths, self.model.inputs, example, float)
        return _reader(self._outputs)


def _fields(
    prefix: str, paths: Sequence[str], names: Sequence[str], example: Any, written: Any = None
) -> list[Field]:
    paths = paths or [f"data[{index}]" for index in range(len(names))]
    if len(paths) != len(names):
        raise ConfigError(f"{prefix}.fields must have one path each for {', '.join(names)}")
    return [Field(f"{prefix}.fields", path, example, written) for path in paths]


def _reader(fields: list[Field]) -> Reader:
    return lambda message: [float(field.read(message)) for field in fields]
