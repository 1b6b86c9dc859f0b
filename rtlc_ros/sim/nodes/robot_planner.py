"""The `robot_planner` node: drives straight at its goal, whatever is in the way."""

import sys

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.node import Node

from rtlc_ros.messages.fields import Field
from rtlc_ros.nodes.parameters import NODE_OPTIONS, Parameters
from rtlc_ros.nodes.process import Runnable, run
from rtlc_ros.nodes.qos import HEAR_ANYONE, LATEST
from rtlc_ros.sim.robot import RobotPlannerConfig


class RobotPlanner(Runnable, Node):
    def __init__(self) -> None:
        Node.__init__(self, RobotPlannerConfig.node, **NODE_OPTIONS)
        self.parameters = Parameters(self, RobotPlannerConfig)
        self._yaw = Field("yaw", "pose.pose.orientation.yaw", Odometry()).read
        self._nominal = self.create_publisher(Twist, "cmd_nominal", LATEST)
        self.create_subscription(Odometry, "odom", self._plan, HEAR_ANYONE)

    def _plan(self, odometry: Odometry) -> None:
        position, command = odometry.pose.pose.position, Twist()
        planned = self.parameters.config.planner.command(
            position.x, position.y, self._yaw(odometry)
        )
        command.linear.x, command.angular.z = planned
        self._nominal.publish(command)


def main() -> int:
    return run(RobotPlanner)


if __name__ == "__main__":
    sys.exit(main())
