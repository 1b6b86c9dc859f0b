"""The parameters of the `planar_filter` node."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rtlc_ros.commands.config import CommandTopics
from rtlc_ros.core.settings import ConfigError, Settings, fixed, setting
from rtlc_ros.formats.node_config import NodeConfig, group, named_groups
from rtlc_ros.gate.watchdog import WatchdogConfig
from rtlc_ros.messages import types
from rtlc_ros.planar import PlanarConfig
from rtlc_ros.sensing.config import SensorConfig, SpeedConfig, SurroundingsConfig

TWISTS = (types.TWIST, types.TWIST_STAMPED)
ACKERMANNS = (types.ACKERMANN, types.ACKERMANN_STAMPED)


@dataclass(frozen=True, kw_only=True)
class DrivingConfig(Settings):
    footprint_topic: str = fixed("", "A PolygonStamped that replaces the footprint")
    stop_decel: float = setting(
        1.0, "Braking of the gentle stop when the planner is lost", "m/s²", low=0.01, high=100
    )
    bypass_time: float = setting(15.0, "How long ~/bypass ignores obstacles", "s", high=600)
    bypass_speed: float = setting(0.1, "The speed of its fastest point meanwhile", "m/s", high=2)


@dataclass(frozen=True, kw_only=True)
class PlanarCommand(CommandTopics):
    type: str = fixed(types.TWIST, "Twist, TwistStamped, AckermannDrive or AckermannDriveStamped")
    input_topic: str = fixed("cmd_vel", "The planner's topic")
    output_topic: str = fixed("cmd_vel_safe", "The actuator's topic")
    wheelbase: float = fixed(0.0, "Of a car that takes steering angles", "m", high=100)
    idle_after: float = fixed(
        0.0,
        "With no planner, fall silent once the robot has stood for this long. 0 is never",
        "s",
        high=3600,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.type not in TWISTS + ACKERMANNS:
            raise ConfigError(f"type must be one of {', '.join(TWISTS + ACKERMANNS)}")
        if self.type in ACKERMANNS and self.wheelbase < 0.01:
            raise ConfigError("wheelbase is needed for an Ackermann command")


@dataclass(frozen=True, kw_only=True)
class OdometryConfig(SpeedConfig):
    topic: str = fixed("odom", "The odometry's topic")
    type: str = fixed(types.ODOMETRY, "Its message type")
    field: str = fixed("twist.twist.linear.x", "The path to the forward speed")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.turn_field:
            raise ConfigError("turn_field must name the turn rate")


@dataclass(frozen=True, kw_only=True)
class ScanConfig(SensorConfig):
    topic: str = fixed("scan", "The main sensor's topic")
    type: str = fixed(types.LASER_SCAN, "LaserScan, Range or PointCloud2, of sensor_msgs/msg")


@dataclass(frozen=True)
class PlanarFilterConfig(NodeConfig):
    node = "planar_filter"

    planar: PlanarConfig = group(PlanarConfig)
    watchdog: WatchdogConfig = group(WatchdogConfig)
    driving: DrivingConfig = group(DrivingConfig)
    command: PlanarCommand = group(PlanarCommand, "command.")
    speed: OdometryConfig = group(OdometryConfig, "speed.")
    scan: ScanConfig = group(ScanConfig, "scan.")
    surroundings: SurroundingsConfig = group(SurroundingsConfig, "sensing.")
    sensors: dict[str, SensorConfig] = named_groups(SensorConfig, "sensors.")

    def __post_init__(self) -> None:
        if self.command.type in ACKERMANNS and self.planar.base != "car":
            raise ConfigError("base must be car for an Ackermann command")

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> "PlanarFilterConfig":
        if values.get("footprint_topic"):  # nothing moves until that has given the real one
            values = {"robot_radius": 0.1, **values}
        return super().from_values(values)

    @property
    def timing(self) -> PlanarConfig:
        return self.planar

    @property
    def all_sensors(self) -> dict[str, SensorConfig]:
        return {"scan": self.scan, **self.sensors}
