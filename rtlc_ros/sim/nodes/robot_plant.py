"""The `robot_plant` node: a simulated differential-drive robot, in real time."""

import sys
from math import cos, sin

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry

from rtlc_ros.messages.stamps import set_stamp
from rtlc_ros.nodes.parameters import NODE_OPTIONS, Parameters
from rtlc_ros.nodes.process import run
from rtlc_ros.nodes.qos import HEAR_ANYONE, LATEST
from rtlc_ros.sim.nodes.plant_node import PlantNode
from rtlc_ros.sim.robot import Robot, RobotPlantConfig


class RobotPlant(PlantNode):
    """The run starts with the first command that moves the robot."""

    def __init__(self) -> None:
        super().__init__(RobotPlantConfig.node, **NODE_OPTIONS)
        self.parameters = Parameters(self, RobotPlantConfig)
        world = self.parameters.config.world
        self._robot, self._duration = Robot(world), world.duration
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
        now = self.advance(self._robot, self._duration)
        if self.started is None and command.linear.x:
            self.started = now
        self._robot.command(command.linear.x, command.angular.z)

    def _sense(self) -> None:
        message, robot = Odometry(child_frame_id="base_link"), self._robot
        set_stamp(message.header.stamp, self.advance(self._robot, self._duration))
        message.header.frame_id = "odom"
        pose, twist = message.pose.pose, message.twist.twist
        pose.position.x, pose.position.y = robot.x, robot.y
        pose.orientation.z, pose.orientation.w = sin(robot.yaw / 2), cos(robot.yaw / 2)
        twist.linear.x, twist.angular.z = robot.speed, robot.turn_rate
        self._odometry.publish(message)


def main() -> int:
    return run(RobotPlant)


if __name__ == "__main__":
    sys.exit(main())
