"""Settings that name the sensors' topics, types and fields. Only a time-out can change later."""

from dataclasses import dataclass

from rtlc_ros.core.settings import ConfigError, fixed, setting
from rtlc_ros.messages.types import LASER_SCAN, RANGE, VEHICLE_STATE, Typed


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
