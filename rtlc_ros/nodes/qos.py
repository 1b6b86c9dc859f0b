"""Quality of service."""

from rclpy.qos import QoSProfile, ReliabilityPolicy

# Best effort and volatile match every publisher. Depth 1 keeps a flood from queueing up.
HEAR_ANYONE = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
LATEST = QoSProfile(depth=1)
EVERY_ONE = QoSProfile(depth=100)
