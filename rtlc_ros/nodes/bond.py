"""The heartbeat that Nav2's lifecycle manager expects of each node that it activates.

It is sent from here, and not through bondpy. That library beats from a thread of its own, which
would vouch for a frozen cycle. It would also feed the heartbeats of all Nav2 to our executor.
"""

from typing import Any
from uuid import uuid4

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

TOPIC = "bond"  # relative, so the manager must share the node's namespace
HEARTBEAT_PERIOD = 0.1  # s; these two are what Nav2's own servers use
HEARTBEAT_TIMEOUT = 4.0
QUEUE_DEPTH = 5


class ManagerBond:
    """Neither method waits or raises, and either may be called twice."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._publisher: Any = None
        self._status: Any = None
        self._timer: Any = None
        self._unavailable = False

    def form(self) -> None:
        if self._timer is not None or not self._advertise():
            return
        # The manager knows a node by its name, and each activation by a new instance.
        self._status.id, self._status.instance_id = self._node.get_name(), str(uuid4())
        self._status.active = True
        # The manager counts wall time, also while a simulation is paused.
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._timer = self._node.create_timer(HEARTBEAT_PERIOD, self._beat, clock=steady)

    def release(self) -> None:
        timer, self._timer = self._timer, None
        if timer is not None:
            self._node.destroy_timer(timer)
            self._status.active = False
            self._beat()

    def _advertise(self) -> bool:
        if self._publisher is None and not self._unavailable:
            try:
                from bond.msg import Status

                self._status = Status(
                    heartbeat_period=HEARTBEAT_PERIOD, heartbeat_timeout=HEARTBEAT_TIMEOUT
                )
                self._publisher = self._node.create_publisher(Status, TOPIC, QUEUE_DEPTH)
            except Exception as error:  # a missing or broken package must not stop the filter
                self._unavailable = True
                self._node.get_logger().warning(
                    f"cannot bond with a lifecycle manager ({error}). Under "
                    "nav2_lifecycle_manager, install the ROS package bond, or give the manager "
                    "bond_timeout: 0.0"
                )
        return self._publisher is not None

    def _beat(self) -> None:
        self._status.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(self._status)
