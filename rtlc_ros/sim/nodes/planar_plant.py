"""The `planar_plant` node: a simulated robot with a scanner, in real time."""

import sys

from geometry_msgs.msg import TransformStamped, Twist
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

from rtlc_ros.commands.twist import Motion
from rtlc_ros.formats.json_output import write_json
from rtlc_ros.messages.stamps import set_stamp
from rtlc_ros.nodes.parameters import NODE_OPTIONS, Parameters
from rtlc_ros.nodes.process import run
from rtlc_ros.nodes.qos import HEAR_ANYONE, LATEST
from rtlc_ros.sim.nodes.plant_node import PlantNode
from rtlc_ros.sim.planar import sensors
from rtlc_ros.sim.planar.config import PlanarPlantConfig
from rtlc_ros.sim.planar.robot import PlanarRobot

KEPT_FOR_LATECOMERS = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class PlanarPlant(PlantNode):
    """The run starts with the first command that moves the robot."""

    def __init__(self) -> None:
        super().__init__(PlanarPlantConfig.node, **NODE_OPTIONS)
        self.parameters = Parameters(self, PlanarPlantConfig)
        self._config = config = self.parameters.config
        self._robot = PlanarRobot(config)
        self._odometry = self.create_publisher(Odometry, "odom", LATEST)
        self._scans = self.create_publisher(LaserScan, "scan", LATEST)
        # Relative names, so that in a namespace these frames stay out of a real robot's tree.
        self._frames = self.create_publisher(TFMessage, "tf", LATEST)
        x, y, yaw = config.scanner.mounting
        self.create_publisher(TFMessage, "tf_static", KEPT_FOR_LATECOMERS).publish(
            _link(sensors.BASE, sensors.LASER, complex(x, y), yaw, self._now())
        )
        self.create_subscription(Twist, "cmd_safe", self._on_command, HEAR_ANYONE)
        self.create_timer(sensors.ODOMETRY_PERIOD, self._send_odometry)
        self.create_timer(config.scanner.period, self._send_scan)

    def finish(self, cause: str) -> None:
        robot, min_gap = self._robot, self._config.body.min_gap
        least = robot.least_clearance
        verdict = "held" if least >= min_gap else "was VIOLATED" + ("" if least else " by a crash")
        self.get_logger().info(
            f"the gap {verdict}: least gap {least:.4f} m against min_gap {min_gap:g} m, over "
            f"{robot.time:.1f} s, ending at ({robot.place.real:.2f}, {robot.place.imag:.2f})"
        )
        if path := self._config.world.report:
            start = self.started and self.started / 1e9
            report = {"min_gap": least, "duration": robot.time, "start_stamp": start}
            write_json({"gap_held": least >= min_gap, **report}, path)

    def _now(self) -> int:
        return self.advance(self._robot, self._config.world.duration)

    def _on_command(self, command: Twist) -> None:
        now, motion = self._now(), Motion(command.linear.x, command.linear.y, command.angular.z)
        if self.started is None and any(motion):
            self.started = now
        if self.started is not None:
            self._robot.command(motion)

    def _send_odometry(self) -> None:
        now, robot = self._now(), self._robot
        self._odometry.publish(sensors.write_odometry(Odometry(), robot, now))
        self._frames.publish(_link(sensors.ODOM, sensors.BASE, robot.place, robot.heading, now))

    def _send_scan(self) -> None:
        self._scans.publish(sensors.write_scan(LaserScan(), self._robot, self._now()))


def _link(parent: str, child: str, place: complex, heading: float, now: int) -> TFMessage:
    link = TransformStamped(child_frame_id=child)
    link.header.frame_id = parent
    set_stamp(link.header.stamp, now)
    sensors.write_pose(link.transform.translation, link.transform.rotation, place, heading)
    return TFMessage(transforms=[link])


def main() -> int:
    return run(PlanarPlant)


if __name__ == "__main__":
    sys.exit(main())
