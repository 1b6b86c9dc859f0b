"""The `planar_planner` node: drives straight at each of its goals, through walls and posts."""

import sys
from math import atan2

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.node import Node

from rtlc_ros.messages.stamps import from_stamp
from rtlc_ros.nodes.parameters import NODE_OPTIONS, Parameters
from rtlc_ros.nodes.process import Runnable, run
from rtlc_ros.nodes.qos import HEAR_ANYONE, LATEST
from rtlc_ros.sim.planar.config import PlanarPlannerConfig
from rtlc_ros.sim.planar.planner import RecklessPlanner


def pose_of(odometry: Odometry) -> tuple[complex, float]:
    position, orientation = odometry.pose.pose.position, odometry.pose.pose.orientation
    return complex(position.x, position.y), 2 * atan2(orientation.z, orientation.w)


class PlanarPlanner(Runnable, Node):
    def __init__(self) -> None:
        Node.__init__(self, PlanarPlannerConfig.node, **NODE_OPTIONS)
        self.parameters = Parameters(self, PlanarPlannerConfig)
        self._planner = RecklessPlanner(self.parameters.config.route)
        self._nominal = self.create_publisher(Twist, "cmd_nominal", LATEST)
        self.create_subscription(Odometry, "odom", self._plan, HEAR_ANYONE)

    def _plan(self, odometry: Odometry) -> None:
        motion = self._planner.command(*pose_of(odometry), from_stamp(odometry.header.stamp) / 1e9)
        command = Twist()
        command.linear.x, command.linear.y, command.angular.z = motion[:3]
        self._nominal.publish(command)


def main() -> int:
    return run(PlanarPlanner)


if __name__ == "__main__":
    sys.exit(main())
