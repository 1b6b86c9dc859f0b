"""A bag of a robot that drives at a wall, with its scanner mounted backward."""

from math import inf, pi
from pathlib import Path

import numpy as np

from support.bags import header, make, writing

START, STEP = 1_700_000_000 * 10**9, 50_000_000
SPEED, WALL = 0.5, 2.0
ANGLES = np.radians(np.arange(-180, 180))


def vector(x=0.0):
    return make("geometry_msgs/Vector3", x, 0.0, 0.0)


def framed(time, frame):
    stamped = header(time)
    stamped.frame_id = frame
    return stamped


def odometry(time, way):
    level = make("geometry_msgs/Quaternion", 0.0, 0.0, 0.0, 1.0)
    pose = make("geometry_msgs/Pose", make("geometry_msgs/Point", way, 0.0, 0.0), level)
    twist = make("geometry_msgs/Twist", vector(SPEED), vector())
    return make(
        "nav_msgs/Odometry",
        framed(time, "odom"),
        "base_link",
        make("geometry_msgs/PoseWithCovariance", pose, np.zeros(36)),
        make("geometry_msgs/TwistWithCovariance", twist, np.zeros(36)),
    )


def scan(time, distance, nothing, limits):
    ahead = -np.cos(ANGLES)
    ranges = np.where(ahead > 0.8, distance / np.maximum(ahead, 0.8), nothing).astype(np.float32)
    fan = -pi, ANGLES[-1], pi / 180, 0.0, 0.0
    return make("sensor_msgs/LaserScan", framed(time, "laser"), *fan, *limits, ranges, ranges[:0])


def mounting(time):
    backward = make("geometry_msgs/Quaternion", 0.0, 0.0, 1.0, 0.0)
    place = make("geometry_msgs/Transform", vector(), backward)
    link = make("geometry_msgs/TransformStamped", framed(time, "base_link"), "laser", place)
    return make("tf2_msgs/TFMessage", [link])


def record_robot(
    tf="/tf_static", nothing=inf, every=2, late=0.0, limits=(0.05, 8.0), topic="/scan", prefix=""
):
    """Writes `bag`. A scan comes in one of `every` steps, `late` seconds after its stamp."""
    with writing(Path("bag")) as write:
        for index, time in enumerate(range(START, START + 60 * STEP, STEP)):
            way = SPEED * (time - START) / 1e9
            messages = {tf: mounting(time)} if tf and (not index or tf == "/tf") else {}
            messages["/odom"] = odometry(time, way)
            if not index % every:
                distance = WALL - way + SPEED * (late if abs(late) < 1 else 0)
                messages[topic] = scan(time - round(late * 1e9), distance, nothing, limits)
            messages["/cmd_vel"] = make("geometry_msgs/Twist", vector(SPEED), vector())
            for name, message in messages.items():
                write(prefix + name, message.__msgtype__, time, message)
