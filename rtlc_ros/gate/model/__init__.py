"""The parts of the `model_filter` node, put together."""

import os
from dataclasses import asdict

from rtlc_ros.commands.vector import Vector
from rtlc_ros.core import ConfigError
from rtlc_ros.gate.cycle import Gate
from rtlc_ros.gate.model.config import ModelFilterConfig
from rtlc_ros.gate.model.guard import Control, ModelGuard
from rtlc_ros.sensing.vector import VectorSensing, VectorState
from rtlc_ros.symbolic import ModelFilter

__all__ = ["ModelFilterConfig", "ModelGate", "load_filter"]


class ModelGate(Gate[ModelFilterConfig, VectorState, Control]):
    def __init__(self, config: ModelFilterConfig) -> None:
        guard = load_filter(config)
        self.sources = VectorSensing(config.state, guard.model.states)
        commands = Vector(config.command.fields, guard.model.inputs)
        super().__init__(config, self.sources, ModelGuard(guard), commands)
        if guard.model.fallback is None:
            self.caution = "the model declares no fallback, so a stop is the input nearest to zero"

    def configure(self, config: ModelFilterConfig) -> None:
        if config.timing != self.config.timing:  # compiling anew would stall the cycle
            raise ConfigError("a model's filter settings cannot change while the node runs")
        super().configure(config)


def load_filter(config: ModelFilterConfig) -> ModelFilter:
    path = config.file.model
    if not path:
        raise ConfigError("the parameter 'model' must name a model file")
    if not os.path.exists(os.path.expanduser(path)):
        raise ConfigError(
            f"the model {path} is neither beside the parameter file nor in the working folder"
        )
    return ModelFilter.from_file(path, **asdict(config.timing))
