"""The names of message types."""

import re
from dataclasses import dataclass

from rtlc_ros.core.settings import ConfigError, Settings, fixed

VEHICLE_STATE = "rtlc_ros/msg/VehicleState"
ACCEL_STAMPED = "geometry_msgs/msg/AccelStamped"
FLOAT_ARRAY = "std_msgs/msg/Float64MultiArray"
LASER_SCAN = "sensor_msgs/msg/LaserScan"
TWIST = "geometry_msgs/msg/Twist"
TWIST_STAMPED = "geometry_msgs/msg/TwistStamped"
ACKERMANN = "ackermann_msgs/msg/AckermannDrive"
ACKERMANN_STAMPED = "ackermann_msgs/msg/AckermannDriveStamped"
POLYGON_STAMPED = "geometry_msgs/msg/PolygonStamped"
ODOMETRY = "nav_msgs/msg/Odometry"
POINT_CLOUD = "sensor_msgs/msg/PointCloud2"
TRANSFORMS = "tf2_msgs/msg/TFMessage"
RANGE = "sensor_msgs/msg/Range"
TYPE_NAME = re.compile(r"([a-z][a-z0-9_]*)/(?:msg/)?([A-Z][A-Za-z0-9]*)")


@dataclass(frozen=True, kw_only=True)
class Typed(Settings):
    type: str = fixed("", "The message type")

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "type", type_name("type", self.type))


def type_name(setting: str, typed: str) -> str:
    """In full, as package/msg/Name."""
    if match := TYPE_NAME.fullmatch(typed):
        return f"{match[1]}/msg/{match[2]}"
    if typed:
        raise ConfigError(f"{setting} must look like nav_msgs/msg/Odometry, got '{typed}'")
    return ""
