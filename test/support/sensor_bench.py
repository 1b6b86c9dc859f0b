"""A gate whose sensors are fed one message at a time, with no world behind them."""

import math

from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig, PlanarGate
from support.scan_oracle import nanoseconds, stamped

SCAN = "sensor_msgs/LaserScan"
ODOMETRY = {"speed.topic": "odom", "speed.type": "nav_msgs/Odometry"}
ODOMETRY |= {"speed.field": "twist.twist.linear.x", "sensing.odometry_drift": 0}
CRUISE = {"gap.topic": "scan", "gap.type": SCAN, "gap.corridor_width": 1, "min_gap": 0.5}
PLANAR = {"robot_radius": 0.2}


def link(child, parent="base_link", place=0j, yaw=0.0, time=0, length=1.0):
    found = stamped(TransformStamped(child_frame_id=child), parent, time)
    p, q = found.transform.translation, found.transform.rotation
    p.x, p.y = float(place.real), float(place.imag)
    q.z, q.w = length * math.sin(yaw / 2), length * math.cos(yaw / 2)
    return TFMessage(transforms=[found])


class Bench:
    def __init__(self, values=(), is_planar=False):
        values = {**ODOMETRY, **(PLANAR if is_planar else CRUISE), **dict(values)}
        kind, config = (PlanarGate, PlanarFilterConfig) if is_planar else (CruiseGate, FilterConfig)
        self.gate = kind(config.from_values(values))
        self.sensing, self.time = self.gate.sensing, 0.0
        self.channels = {channel.topic: channel for channel in self.sensing.channels}

    @property
    def now(self):
        return nanoseconds(self.time)

    def send(self, topic, message):
        self.channels[topic].prepare(message)
        return self.channels[topic].receive(message, self.now)

    def drive(self, until, speed=0.0, turn=0.0):
        """Odometry comes now and at the end, which is exact for a straight way or a spin."""
        for time in (self.time, until):
            self.time, message = time, stamped(Odometry(), "odom", time)
            message.twist.twist.linear.x, message.twist.twist.angular.z = float(speed), float(turn)
            self.send("odom", message)
        return self

    def scan(self, *ranges, frame="base_link", topic="scan", age=0.0, middle=0.0, **fields):
        """Its beams are 0.05 rad apart."""
        angles = {"angle_min": middle - 0.025 * (len(ranges) - 1), "angle_increment": 0.05}
        message = LaserScan(ranges=list(map(float, ranges)), **angles | {"range_max": 9.0} | fields)
        return self.send(topic, stamped(message, frame, self.time - age))

    def observe(self):
        return self.sensing.observe(self.now)

    def gap(self):
        return self.observe().values[1]

    def fault(self, topic="scan"):
        return self.channels[topic].input.fault(self.now)
