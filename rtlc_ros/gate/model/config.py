"""The parameters of the `model_filter` node."""

from dataclasses import dataclass

from rtlc_ros.commands.config import CommandTopics
from rtlc_ros.core.settings import Settings, fixed
from rtlc_ros.formats.node_config import NodeConfig, group
from rtlc_ros.gate.watchdog import WatchdogConfig
from rtlc_ros.messages.types import FLOAT_ARRAY
from rtlc_ros.sensing.vector import StateTopic, VaryingTopic
from rtlc_ros.symbolic.config import ModelConfig


@dataclass(frozen=True, kw_only=True)
class ModelFile(Settings):
    model: str = fixed("", "The model file. A relative path starts at the parameter file")


@dataclass(frozen=True, kw_only=True)
class ModelCommand(CommandTopics):
    type: str = fixed(FLOAT_ARRAY, "The message type, in and out")
    fields: tuple[str, ...] = fixed((), "A path for each input. Default: data[0], ...", item=str)


@dataclass(frozen=True)
class ModelFilterConfig(NodeConfig):
    node = "model_filter"

    file: ModelFile = group(ModelFile)
    timing: ModelConfig = group(ModelConfig)
    watchdog: WatchdogConfig = group(WatchdogConfig)
    state: StateTopic = group(StateTopic, "state.")
    varying: VaryingTopic = group(VaryingTopic, "varying.")
    command: ModelCommand = group(ModelCommand, "command.")
