"""Quality of service."""

from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from rtlc_ros.messages.channel import Channel

# Best effort and volatile match every publisher. Depth 1 keeps a flood from queueing up.
HEAR_ANYONE = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
LATEST = QoSProfile(depth=1)
EVERY_ONE = QoSProfile(depth=100)


def listening(channel: Channel[Any]) -> QoSProfile:
    if channel.latched:
        return QoSProfile(depth=channel.depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    return QoSProfile(depth=channel.depth, reliability=ReliabilityPolicy.BEST_EFFORT)
