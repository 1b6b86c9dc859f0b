"""The kinds of sensor that see obstacles. A new kind is a file with a `read`, and a row here."""

from importlib import import_module
from typing import TYPE_CHECKING

from rtlc_ros.messages.types import LASER_SCAN, POINT_CLOUD, RANGE

if TYPE_CHECKING:
    from rtlc_ros.sensing.sweep import SensorKind

# By name, so that a node without such sensors never loads NumPy for them.
KINDS = {LASER_SCAN: "laser_scan", RANGE: "range", POINT_CLOUD: "point_cloud"}


def sensor_kind(message_type: str) -> "SensorKind":
    return import_module(f"rtlc_ros.sensing.{KINDS[message_type]}")
