"""Settings that name topics, message types and fields. Only a time-out can change later."""

import re
from dataclasses import dataclass
from typing import Any

from rtlc_ros.core.settings import ConfigError, Settings, setting

VEHICLE_STATE = "rtlc_ros/msg/VehicleState"
ACCEL_STAMPED = "geometry_msgs/msg/AccelStamped"
FLOAT_ARRAY = "std_msgs/msg/Float64MultiArray"
LASER_SCAN = "sensor_msgs/msg/LaserScan"
RANGE = "sensor_msgs/msg/Range"
SPEED_ONLY = (
    "accel_limit_field",
    "jerk_limit_field",
    "turn_field",
    "lateral_field",
    "zero_when_lost",
)
TYPE_NAME = re.compile(r"([a-z][a-z0-9_]*)/(?:msg/)?([A-Z][A-Za-z0-9]*)")


def fixed(default: Any, meaning: str, unit: str = "", **limits: Any) -> Any:
    return setting(default, meaning, unit, fixed=True, **limits)


@dataclass(frozen=True, kw_only=True)
class Typed(Settings):
    type: str = fixed("", "The message type")

    def __post_init__(self) -> None:
        super().__post_init__()
        if match := TYPE_NAME.fullmatch(self.type):
            object.__setattr__(self, "type", f"{match[1]}/msg/{match[2]}")
        elif self.type:
            raise ConfigError(f"type must look like nav_msgs/msg/Odometry, got '{self.type}'")


@dataclass(frozen=True, kw_only=True)
class CommandTopics(Typed):
    input_topic: str = fixed("cmd_nominal", "The planner's topic")
    output_topic: str = fixed("cmd_safe", "The actuator's topic")
    reliability: str = fixed("reliable", "Of the output", choices=("reliable", "best_effort"))
    durability: str = fixed("volatile", "Of the output", choices=("volatile", "transient_local"))
    depth: int = fixed(1, "Of the output's queue", low=1, high=1000)
    observers: tuple[str, ...] = fixed(
        (), "Nodes that may hear the planner's topic, because they move nothing", item=str
    )


@dataclass(frozen=True, kw_only=True)
class CommandConfig(CommandTopics):
    type: str = fixed(ACCEL_STAMPED, "The message type, in and out")
    kind: str = fixed(
        "",
        "Which field the vehicle obeys. Default: accel if there is an accel_field",
        choices=("", "accel", "speed"),
    )
    accel_field: str = fixed(
        "", "The signed acceleration. Default for AccelStamped: accel.linear.x"
    )
    speed_field: str = fixed("", "The target speed")
    accel_limit_field: str = fixed("", "An unsigned limit on reaching that speed; 0 is none")
    jerk_limit_field: str = fixed("", "A limit on jerk; 0 is none")
    defined_field: str = fixed("", "A flag to set when the filter writes accel_field")
    turn_field: str = fixed("", "A turn rate to scale with a limited speed, which keeps the arc")
    lateral_field: str = fixed("", "A sideways speed to scale likewise")
    idle_after: float = fixed(
        0.0,
        "With no planner, fall silent once the vehicle has stood for this long. 0 is never",
        "s",
        high=3600,
    )
    zero_when_lost: bool = fixed(
        False, "Once stopped without a planner, zero the whole message, so that all motion ends"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.type == ACCEL_STAMPED and not self.speed_field:
            self._derive("accel_field", "accel.linear.x")
        self._derive("kind", "accel" if self.accel_field else "speed")
        if not (self.accel_field or self.speed_field):
            raise ConfigError(
                f"speed_field or command.accel_field must name a field of {self.type}"
            )
        if not getattr(self, f"{self.kind}_field"):
            raise ConfigError(f"kind is {self.kind}, so command.{self.kind}_field is needed")
        for name in SPEED_ONLY:
            if self.kind == "accel" and getattr(self, name):
                raise ConfigError(f"kind must be speed for command.{name}")
        has_limits = self.accel_limit_field and self.jerk_limit_field
        if self.type.startswith("ackermann_msgs/") and not has_limits:
            raise ConfigError(
                "accel_limit_field and command.jerk_limit_field must name the acceleration and "
                "jerk of an Ackermann command: each is an unsigned limit, which could slow a stop"
            )


@dataclass(frozen=True, kw_only=True)
class SourceConfig(Typed):
    topic: str = fixed("", "Its own topic. Default: it comes with the VehicleState on state")
    type: str = fixed("", "The message type of that topic")
    field: str = fixed("", "The path to the number. Range and LaserScan need none")
    timeout: float = setting(
        0.0, "Age at which it counts as lost. 0 is state_timeout", "s", high=60
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.type or self.field) and not self.topic:
            raise ConfigError("topic is needed when a type or a field is given")
        if self.topic and not self.type:
            raise ConfigError(f"type is needed for the topic '{self.topic}'")
        if self.topic and not self.field and not self._understands(self.type):
            raise ConfigError(f"field must name the number in {self.type}")

    def _understands(self, kind: str) -> bool:
        return kind == VEHICLE_STATE


@dataclass(frozen=True, kw_only=True)
class SpeedConfig(SourceConfig):
    scale: float = fixed(
        1.0, "Multiplies the reading: -1 if forward reads as negative", low=-1000, high=1000
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.scale:
            raise ConfigError("scale must not be 0")


@dataclass(frozen=True, kw_only=True)
class GapConfig(SourceConfig):
    offset: float = fixed(
        0.0, "From the sensor forward to the bumper; it is subtracted", "m", low=-100, high=100
    )
    sight: float = fixed(
        0.0, "Assume a standing obstacle this far ahead when none is seen. 0 is off", "m"
    )
    corridor_width: float = fixed(0.0, "LaserScan: the width of the strip ahead", "m", high=100)
    forward_angle: float = fixed(
        0.0, "LaserScan: the scan angle that points ahead", "rad", low=-7, high=7
    )
    max_invalid: float = fixed(
        0.5, "LaserScan: the share of beams straight ahead that may be invalid", high=1
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.type == LASER_SCAN and not self.field and not self.corridor_width:
            raise ConfigError("corridor_width is needed for a LaserScan: at least the vehicle's")

    def _understands(self, kind: str) -> bool:
        return kind in (VEHICLE_STATE, RANGE, LASER_SCAN)
