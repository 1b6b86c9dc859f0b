"""The processes that node.py measures: python subjects.py KIND EXECUTOR --ros-args ..."""

import gc
import json
import sys
import time
from typing import Any

import rclpy
from geometry_msgs.msg import AccelStamped
from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor
from rclpy.experimental import EventsExecutor

from rtlc_ros.nodes.process import run
from rtlc_ros.nodes.safety_filter import SafetyFilter
from rtlc_ros.nodes.topics import HEAR_ANYONE, LATEST

EXECUTORS = {"single_threaded": SingleThreadedExecutor, "events": EventsExecutor}
cycles: list[float] = []
pauses: list[float] = []


class TimedFilter(SafetyFilter):
    """The real node, with the time of each cycle noted."""

    def _cycle(self) -> None:
        cycles.append(time.monotonic())
        super()._cycle()


def note_pause(phase: str, _: Any) -> None:
    if phase == "start":
        pauses.append(-time.perf_counter())
    else:
        pauses[-1] += time.perf_counter()


def bare(kind: str, executor: Any) -> None:
    rclpy.init()
    node = rclpy.create_node("bare")
    if kind == "relay":
        publisher = node.create_publisher(AccelStamped, "cmd_safe", LATEST)
        node.create_subscription(AccelStamped, "cmd_nominal", publisher.publish, HEAR_ANYONE)
    else:
        node.create_timer(0.001, lambda: cycles.append(time.monotonic()))
    try:
        rclpy.spin(node, executor())
    except (KeyboardInterrupt, ExternalShutdownException):
        rclpy.try_shutdown()


if __name__ == "__main__":
    kind, executor = sys.argv[1], EXECUTORS[sys.argv[2]]
    if kind == "filter":
        run(lambda: (TimedFilter(), gc.callbacks.append(note_pause))[0], executor)
    else:
        bare(kind, executor)
    print(json.dumps({"cycles": cycles, "pauses": pauses}))
