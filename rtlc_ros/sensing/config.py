"""Settings that name the sensors' topics, types and fields. Only a time-out can change later."""

from dataclasses import dataclass

from rtlc_ros.core.polygon import polygon
from rtlc_ros.core.settings import ConfigError, Settings, fixed, setting
from rtlc_ros.messages.types import RANGE, VEHICLE_STATE, Typed
from rtlc_ros.sensing.kinds import KINDS


@dataclass(frozen=True, kw_only=True)
class SourceConfig(Typed):
    topic: str = fixed("", "Its own topic. Default: it comes with the VehicleState on state")
    type: str = fixed("", "The message type of that topic")
    field: str = fixed("", "The path to the number. Sensors of obstacles need none")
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
    turn_field: str = fixed("", "The turn rate. Default: angular.z beside a field linear.x")
    lateral_field: str = fixed("", "The sideways speed. Default: linear.y likewise")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.scale:
            raise ConfigError("scale must not be 0")
        if self.field.endswith("linear.x"):
            self._derive("turn_field", self.field.removesuffix("linear.x") + "angular.z")
            self._derive("lateral_field", self.field.removesuffix("x") + "y")


@dataclass(frozen=True, kw_only=True)
class SensorConfig(Typed):
    """A scanner, a range sensor or a point cloud."""

    topic: str = fixed("", "The sensor's topic")
    type: str = fixed("", "LaserScan, Range or PointCloud2, of sensor_msgs/msg")
    timeout: float = setting(
        0.0, "Age at which it counts as lost. 0 is state_timeout", "s", high=60
    )
    latency: float = fixed(0.0, "How long before its stamp a reading is taken", "s", high=10)
    mounting: tuple[float, ...] = fixed(
        (),
        "[x, y, yaw] or [x, y, z, roll, pitch, yaw] in the robot's frame. Default: from TF",
        low=-100,
        high=100,
    )
    no_return: str = fixed(
        "inf",
        "What the driver sends where a beam hits nothing, besides +inf",
        choices=("inf", "zero", "nan", "max"),
    )
    allow_empty: bool = fixed(
        False, "Trust a reading with no return at all, though a blind sensor sends the same"
    )
    max_invalid: float = fixed(
        0.5, "LaserScan: the share of beams straight ahead that may be invalid", high=1
    )
    drop_strays: bool = fixed(False, "Ignore a lone return until a later scan confirms it")
    min_height: float = fixed(
        None, "Lower returns are the floor. Default: 0.05 m for a cloud, else off", "m", low=-100
    )
    max_height: float = fixed(
        None, "Higher returns pass overhead. Default: 2 m for a cloud, else off", "m", low=-100
    )
    min_range: float = fixed(
        None, "Nearer than this, it may miss an obstacle. Default: as it reports or shows", "m"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.mounting) not in (0, 3, 6):
            raise ConfigError("mounting must be [x, y, yaw] or [x, y, z, roll, pitch, yaw]")
        if None not in (self.min_height, self.max_height) and self.min_height >= self.max_height:
            raise ConfigError("min_height must be below max_height")
        self._check_topic()

    def _check_topic(self) -> None:
        if not self.topic:
            raise ConfigError("topic is needed")
        if self.type not in KINDS:
            raise ConfigError(f"type must be one of {', '.join(KINDS)}")


@dataclass(frozen=True, kw_only=True)
class GapConfig(SourceConfig, SensorConfig):
    offset: float = fixed(
        0.0, "From the sensor forward to the bumper; it is subtracted", "m", low=-100, high=100
    )
    sight: float = fixed(
        0.0, "Assume a standing obstacle this far ahead when none is seen. 0 is off", "m"
    )
    corridor_width: float = fixed(
        0.0, "The width of the strip ahead. Only a Range can do without", "m", high=100
    )
    forward_angle: float = fixed(
        0.0, "The scan angle that points ahead. 0 leaves that to TF", "rad", low=-7, high=7
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.sees_obstacles and self.type != RANGE and not self.corridor_width:
            raise ConfigError(f"corridor_width is needed for a {self.type}: at least the vehicle's")

    @property
    def sees_obstacles(self) -> bool:
        """As opposed to a plain number that holds the gap."""
        return self.type in KINDS and self.field in ("", "range")

    def _check_topic(self) -> None:
        """It may come with the state instead."""

    def _understands(self, kind: str) -> bool:
        return kind == VEHICLE_STATE or kind in KINDS


@dataclass(frozen=True, kw_only=True)
class SurroundingsConfig(Settings):
    """What all sensors of obstacles share."""

    base_frame: str = fixed("", "The robot's frame. Default: the odometry's, or else base_link")
    tf_topic: str = fixed("/tf", "The topic of moving frames")
    tf_static_topic: str = fixed("/tf_static", "The topic of fixed frames")
    memory: float = fixed(
        0.0,
        "How long a return counts after it was last seen; in a blind zone, for good. 0 is off",
        "s",
        high=30,
    )
    odometry_drift: float = fixed(
        0.0, "Upper bound on the odometry's error, as a share of the way and the turn", high=1
    )
    exclusion_zones: tuple[str, ...] = fixed(
        (), 'Polygons in which returns are ignored, each as "[[x, y], ...]"', item=str
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for zone in self.exclusion_zones:
            polygon("exclusion_zones", zone)
