"""Quality of service, and stamps."""

from typing import Any

from builtin_interfaces.msg import Time
from rclpy.qos import QoSProfile, ReliabilityPolicy

# Best effort and volatile match every publisher. Depth 1 keeps a flood from queueing up.
HEAR_ANYONE = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
LATEST = QoSProfile(depth=1)
EVERY_ONE = QoSProfile(depth=100)


def to_stamp(time: int) -> Time:
    seconds, nanoseconds = divmod(time, 1_000_000_000)
    return Time(sec=seconds, nanosec=nanoseconds)


def from_stamp(stamp: Any) -> int:
    return int(stamp.sec) * 1_000_000_000 + int(stamp.nanosec)
