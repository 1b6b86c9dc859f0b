"""The parameters of the `safety_filter` node."""

from dataclasses import dataclass

from rtlc_ros.acc import AccConfig
from rtlc_ros.commands.config import CommandConfig
from rtlc_ros.core.settings import ConfigError, Settings, setting
from rtlc_ros.formats.node_config import NodeConfig, group
from rtlc_ros.gate.watchdog import WatchdogConfig
from rtlc_ros.sensing.config import GapConfig, SourceConfig, SpeedConfig
from rtlc_ros.sensing.lead import LeadSources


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

    def __post_init__(self) -> None:
        if self.command.kind == "speed":
            for name in ("method", "solver", "max_jerk"):
                if getattr(self.acc, name) != AccConfig.declared()[name].default:
                    raise ConfigError(f"{name} applies only to acceleration commands")

    @property
    def timing(self) -> AccConfig:
        return self.acc

    @property
    def sources(self) -> LeadSources:
        return LeadSources(self.speed, self.gap, self.lead_speed)
