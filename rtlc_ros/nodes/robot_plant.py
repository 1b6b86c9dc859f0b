"""The `robot_plant` node: a simulated differential-drive robot, in real time."""

import sys
from math import cos, inf, sin

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.node import Node

from rtlc_ros.gate.stamps import set_stamp
from rtlc_ros.nodes.parameters import NODE_OPTIONS, Parameters
from rtlc_ros.nodes.process import Runnable, run
from rtlc_ros.nodes.topics import HEAR_ANYONE, LATEST
from rtlc_ros.sim.robot import Robot, RobotPlantConfig


class RobotPlant(Runnable, Node):
    """The run starts with the first command that moves the robot."""

    def __init__(self) -> None:
        Node.__init__(self, RobotPlantConfig.node, **NODE_OPTIONS)
        self.parameters = Parameters(self, RobotPlantConfig)
        world = self.parameters.config.world
        self._robot, self._end = Robot(world), world.duration or inf
        self._started: int | None = None
        self._odometry = self.create_publisher(Odometry, "odom", LATEST)
        self.create_subscription(Twist, "cmd_safe", self._on_command, HEAR_ANYONE)
        self.create_timer(world.period, self._sense)

    def finish(self, cause: str) -> None:
        robot = self._robot
        self.get_logger().info(
            f"the robot {'kept clear' if robot.least_clearance >= 0 else 'TOUCHED an obstacle'}: "
            f"least clearance {robot.least_clearance:.4f} m, at ({robot.x:.2f}, {robot.y:.2f})"
        )

    def _on_command(self, command: Twist) -> None:
        now = self._advance()
        if self._started is None and command.linear.x:
            self._started = now
        self._robot.command(command.linear.x, command.angular.z)

    def _sense(self) -> None:
        message, robot = Odometry(child_frame_id="base_link"), self._robot
        set_stamp(message.header.stamp, self._advance())
        message.header.frame_id = "odom"
        pose, twist = message.pose.pose, message.twist.twist
        pose.position.x, pose.position.y = robot.x, robot.y
        pose.orientation.z, pose.orientation.w = sin(robot.yaw / 2), cos(robot.yaw / 2)
        twist.linear.x, twist.angular.z = robot.speed, robot.turn_rate
        self._odometry.publish(message)

    def _advance(self) -> int:
        now = int(self.get_clock().now().nanoseconds)
        if self._started is not None:
            self._robot.advance(min((now - self._started) / 1e9, self._end))
            self.finished = self._robot.time >= self._end
        return now


def main() -> int:
    return run(RobotPlant)


if __name__ == "__main__":
    sys.exit(main())
