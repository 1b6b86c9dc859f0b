"""The robot's odometry and scans, written into ROS messages or into plain ones like them."""

from cmath import rect
from math import cos, inf, sin
from types import SimpleNamespace

import numpy as np

from rtlc_ros.messages.channel import Message
from rtlc_ros.messages.stamps import set_stamp
from rtlc_ros.sensing.sweep import Floats
from rtlc_ros.sim.planar.robot import PlanarRobot

ODOMETRY_PERIOD = 0.02  # s
ODOM, BASE, LASER = "odom", "base_link", "laser"
RANGE_MIN, RANGE_MAX = 0.02, 100.0  # m


class Plain(SimpleNamespace):
    """Stands for a message where there is no ROS."""

    def get_fields_and_field_types(self) -> dict[str, str]:
        return {name: type(value).__name__ for name, value in vars(self).items()}


def write_odometry(message: Message, robot: PlanarRobot, now: int) -> Message:
    set_stamp(message.header.stamp, now)
    message.header.frame_id, message.child_frame_id = ODOM, BASE
    pose, twist = message.pose.pose, message.twist.twist
    write_pose(pose.position, pose.orientation, robot.place, robot.heading)
    twist.linear.x, twist.linear.y, twist.angular.z = robot.base.measured
    return message


def write_pose(position: Message, orientation: Message, place: complex, heading: float) -> None:
    position.x, position.y = place.real, place.imag
    orientation.z, orientation.w = sin(heading / 2), cos(heading / 2)


def write_scan(message: Message, robot: PlanarRobot, now: int) -> Message:
    """Every range reads too long."""
    scanner = robot.config.scanner
    (x, y, yaw), step = scanner.mounting, scanner.field_of_view / scanner.beams
    angles: Floats = (np.arange(scanner.beams, dtype=float) - (scanner.beams - 1) / 2) * step
    origin = robot.place + complex(x, y) * rect(1.0, robot.heading)
    ranges = robot.scene.ranges(origin, angles + robot.heading + yaw) + robot.config.body.gap_error
    set_stamp(message.header.stamp, now)
    message.header.frame_id, message.angle_increment = LASER, step
    message.angle_min, message.angle_max = float(angles[0]), float(angles[-1])
    message.range_min, message.range_max = RANGE_MIN, RANGE_MAX
    message.ranges = np.where(ranges > RANGE_MAX, inf, ranges).tolist()
    return message


def plain_odometry() -> Message:
    def vector() -> Plain:
        return Plain(x=0.0, y=0.0, z=0.0, w=1.0)

    return Plain(
        header=_header(),
        pose=Plain(pose=Plain(position=vector(), orientation=vector())),
        twist=Plain(twist=Plain(linear=vector(), angular=vector())),
    )


def plain_scan() -> Message:
    return Plain(header=_header(), time_increment=0.0, scan_time=0.0)


def _header() -> Plain:
    return Plain(stamp=Plain(sec=0, nanosec=0), frame_id="")
