"""The `acc_planner` node: holds a set speed and knows nothing of safety."""

import sys

from geometry_msgs.msg import AccelStamped
from rclpy.node import Node

from rtlc_ros.msg import VehicleState
from rtlc_ros.nodes.parameters import NODE_OPTIONS, Parameters
from rtlc_ros.nodes.process import Runnable, run
from rtlc_ros.nodes.qos import HEAR_ANYONE, LATEST
from rtlc_ros.sim.config import PlannerConfig


class AccPlanner(Runnable, Node):
    def __init__(self) -> None:
        Node.__init__(self, PlannerConfig.node, **NODE_OPTIONS)
        self.parameters = Parameters(self, PlannerConfig)
        self._planner = self.parameters.config.planner
        self._speed: float | None = None
        self._nominal = self.create_publisher(AccelStamped, "cmd_nominal", LATEST)
        self.create_subscription(VehicleState, "state", self._on_state, HEAR_ANYONE)
        self.create_timer(self._planner.period, self._plan)

    def _on_state(self, state: VehicleState) -> None:
        self._speed = state.speed

    def _plan(self) -> None:
        if self._speed is not None:
            command = AccelStamped()
            command.header.stamp = self.get_clock().now().to_msg()
            command.accel.linear.x = self._planner.command(self._speed)
            self._nominal.publish(command)


def main() -> int:
    return run(AccPlanner)


if __name__ == "__main__":
    sys.exit(main())
