"""The parameters of the `safety_filter` node."""

from dataclasses import dataclass, replace
from typing import Any

from rtlc_ros.acc import AccConfig
from rtlc_ros.commands.config import CommandConfig
from rtlc_ros.core.settings import ConfigError, Settings, setting
from rtlc_ros.formats.node_config import NodeConfig, group, named_groups
from rtlc_ros.gate.manual import ManualConfig
from rtlc_ros.gate.watchdog import WatchdogConfig
from rtlc_ros.messages.types import FLOAT_ARRAY
from rtlc_ros.sensing.config import (
    GapConfig,
    SensorConfig,
    SourceConfig,
    SpeedConfig,
    SurroundingsConfig,
)
from rtlc_ros.sensing.lead import LeadSources
from rtlc_ros.sensing.objects.config import ObjectsConfig


@dataclass(frozen=True, kw_only=True)
class DrivingConfig(Settings):
    stop_decel: float = setting(
        2.0,
        "Braking of the gentle stop when the planner is lost. max_decel caps it",
        "m/s²",
        low=0.01,
        high=100,
    )
    allow_reverse: bool = setting(
        False, "Let the vehicle reverse. Nothing guards what is behind it"
    )


@dataclass(frozen=True)
class FilterConfig(NodeConfig):
    node = "safety_filter"

    acc: AccConfig = group(AccConfig)
    watchdog: WatchdogConfig = group(WatchdogConfig)
    driving: DrivingConfig = group(DrivingConfig)
    command: CommandConfig = group(CommandConfig, "command.")
    speed: SpeedConfig = group(SpeedConfig, "speed.")
    gap: GapConfig = group(GapConfig, "gap.")
    lead_speed: SourceConfig = group(SourceConfig, "lead_speed.")
    surroundings: SurroundingsConfig = group(SurroundingsConfig, "sensing.")
    sensors: dict[str, SensorConfig] = named_groups(SensorConfig, "sensors.")
    objects: ObjectsConfig = group(ObjectsConfig, "objects.")
    manual: ManualConfig = group(ManualConfig, "manual.")

    def __post_init__(self) -> None:
        if self.objects.topic and self.lead_speed.topic:
            raise ConfigError("objects give the leads' speeds, so leave lead_speed out")
        if self.objects.topic and not self.gap.sees_obstacles and self.gap != GapConfig():
            raise ConfigError(
                "objects give the gap, so leave gap out, or name a scanner, a range sensor or a "
                "point cloud there. objects has an offset, a sight and a timeout of its own"
            )
        if self.sensors and not (self.gap.sees_obstacles and self.gap.corridor_width):
            raise ConfigError("sensors add to the one named in gap, and need gap.corridor_width")
        if self.command.kind == "speed":
            for name in ("method", "solver", "max_jerk"):
                if getattr(self.acc, name) != AccConfig.declared()[name].default:
                    raise ConfigError(f"{name} applies only to acceleration commands")

    @property
    def timing(self) -> AccConfig:
        return self.acc

    @property
    def sources(self) -> LeadSources:
        return LeadSources(
            self.speed, self.gap, self.lead_speed, self.surroundings, self.sensors, self.objects
        )

    def with_a_plain_gap(self) -> "FilterConfig":
        """For a simulation that gives the gap as a number, in place of the sensors' messages."""
        if (objects := self.objects).topic:
            source: dict[str, Any] = {"topic": objects.topic, "timeout": objects.timeout}
            gap = GapConfig(**source, type=FLOAT_ARRAY, field="data[0]", sight=objects.sight)
            speed = SourceConfig(**source, type=FLOAT_ARRAY, field="data[1]")
            return replace(self, gap=gap, lead_speed=speed, sensors={}, objects=ObjectsConfig())
        if not self.gap.sees_obstacles:
            return self
        return replace(self, gap=replace(self.gap, type=FLOAT_ARRAY, field="data[0]"), sensors={})
