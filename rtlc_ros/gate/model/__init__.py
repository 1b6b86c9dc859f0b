"""The parts of the `model_filter` node, put together."""

import os
from dataclasses import asdict

from rtlc_ros.commands.vector import Vector
from rtlc_ros.core import ConfigError
from rtlc_ros.core.decision import Decision
from rtlc_ros.gate.cycle import Gate
from rtlc_ros.gate.model.config import ModelFilterConfig
from rtlc_ros.gate.model.guard import Control, ModelGuard
from rtlc_ros.sensing.vector import VectorSensing, VectorState
from rtlc_ros.symbolic import Model, ModelFilter

__all__ = ["ModelFilterConfig", "ModelGate", "load_filter", "model_path"]

NO_FALLBACK = "the model declares no fallback, so a stop is the input nearest to zero"
BLIND_BACKUP = (
    "the backup needs the state, and the model declares no fallback. If the state is lost, the "
    "input nearest to zero goes out, and nothing is promised"
)


class ModelGate(Gate[ModelFilterConfig, VectorState, Control]):
    def __init__(self, config: ModelFilterConfig) -> None:
        self._filter = guard = load_filter(config)
        model = guard.model
        self.sources = VectorSensing(config.state, model.states, config.varying, [*model.varying])
        commands = Vector(config.command.fields, model.inputs)
        super().__init__(config, self.sources, ModelGuard(guard, self.sources), commands)
        self._about_stops = _about_stops(model)
        self._gather_cautions()

    def configure(self, config: ModelFilterConfig) -> None:
        if config.timing != self.config.timing:  # compiling anew would stall the cycle
            raise ConfigError("a model's filter settings cannot change while the node runs")
        super().configure(config)

    def add_warnings(self, decision: Decision[Control], now: int) -> None:
        super().add_warnings(decision, now)
        self._gather_cautions()  # the filter may have seen states that are too old

    def _gather_cautions(self) -> None:
        self.caution = "; ".join(filter(None, [self._filter.caution, self._about_stops]))


def _about_stops(model: Model) -> str:
    if model.fallback is not None:
        return ""
    if model.backup is None:
        return NO_FALLBACK
    return "" if all(law.is_number for law in model.backup.control) else BLIND_BACKUP


def load_filter(config: ModelFilterConfig) -> ModelFilter:
    return ModelFilter.from_file(model_path(config), **asdict(config.timing))


def model_path(config: ModelFilterConfig) -> str:
    path = config.file.model
    if not path:
        raise ConfigError("the parameter 'model' must name a model file")
    if not os.path.exists(os.path.expanduser(path)):
        raise ConfigError(
            f"the model {path} is neither beside the parameter file nor in the working folder"
        )
    return path
