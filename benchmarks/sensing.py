"""The sensing layer's time for each message, and its memory over ten minutes of driving."""

import math
import os
import time
from array import array
from pathlib import Path

import numpy as np
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan, PointCloud2, PointField

from rtlc_ros.formats.parameter_file import read_parameters
from rtlc_ros.formats.shipped import shipped_config
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.messages.stamps import set_stamp
from rtlc_ros.tools.timing import Spread

SPEED, RADIUS = 0.5, 2.0  # it circles in a room of 8 by 6 m
RANDOM = np.random.default_rng(0)


def ranges(angles, now):
    heading = now * SPEED / RADIUS
    x, y = RADIUS * math.sin(heading), -RADIUS * math.cos(heading)
    along, across = np.cos(angles + heading), np.sin(angles + heading)
    walls = np.minimum((np.sign(along) * 4 - x) / along, (np.sign(across) * 3 - y) / across)
    return walls + RANDOM.normal(0, 0.01, len(angles))


def scan(now):
    message = LaserScan(angle_min=-2.356, angle_increment=4.712 / 1079, time_increment=1.7e-5)
    message.range_min, message.range_max = 0.05, 30.0
    message.ranges = array("f", ranges(np.linspace(-2.356, 2.356, 1080), now - 0.01))
    return message


def cloud(now):
    angles = np.tile(np.linspace(-3.14, 3.14, 2000), 50)
    places = ranges(angles, now) * np.exp(1j * angles)
    heights = np.repeat(np.linspace(0, 2.5, 50), 2000)
    points = np.stack([places.real, places.imag, heights, heights], axis=1).astype(np.float32)
    fields = [PointField(name=n, offset=4 * i, datatype=7, count=1) for i, n in enumerate("xyz")]
    message = PointCloud2(height=1, width=100_000, point_step=16, row_step=1_600_000, fields=fields)
    message.data = array("B", points.tobytes())
    return message


def drive(make, kind, seconds):
    """(Each message's CPU time from its receipt to the gap, the memory in kB each minute)."""
    values = read_parameters(
        shipped_config("nav2.yaml"), FilterConfig.node, FilterConfig.declared()
    )
    sources = CruiseGate(FilterConfig.from_values({**values, "gap.type": kind})).sources
    wheels, sensor = sources.channels[:2]
    odometry, times, sizes = Odometry(), np.ones(10 * seconds), []
    odometry.twist.twist.linear.x, odometry.twist.twist.angular.z = SPEED, SPEED / RADIUS
    wheels.prepare(odometry)
    sensor.prepare(make(0))
    for index in range(len(times)):
        now, message = (index + 10) * 10**8, make(index / 10)
        message.header.frame_id = "base_link"
        set_stamp(message.header.stamp, now - 20_000_000)
        wheels.receive(odometry, now)
        started = time.thread_time()
        assert sensor.receive(message, now)
        sources.observe(now)
        times[index] = time.thread_time() - started
        if index % 600 == 599:
            pages = int(Path("/proc/self/statm").read_text().split()[1])
            sizes.append(pages * os.sysconf("SC_PAGESIZE") // 1024)
    return Spread.of(times), sizes


def sensing():
    print("| Message | CPU time, median / p99, µs | Memory each minute, kB |\n|---|---|---|")
    for label, make, kind, seconds in (
        ("A scan of 1,080 beams", scan, "sensor_msgs/LaserScan", 600),
        ("A cloud of 100,000 points", cloud, "sensor_msgs/PointCloud2", 60),
    ):
        spread, sizes = drive(make, kind, seconds)
        print(f"| {label} | {spread.median * 1e6:.0f} / {spread.p99 * 1e6:.0f} | {sizes} |")


if __name__ == "__main__":
    sensing()
