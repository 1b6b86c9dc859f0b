"""The processes that node.py measures: python subjects.py KIND EXECUTOR --ros-args ..."""

import gc
import json
import signal
import sys
import time
from typing import Any

import rclpy
from geometry_msgs.msg import AccelStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.experimental import EventsExecutor
from rclpy.signals import SignalHandlerOptions
from rtlc_ros.msg import VehicleState

from rtlc_ros.nodes.process import run
from rtlc_ros.nodes.qos import HEAR_ANYONE, LATEST
from rtlc_ros.nodes.safety_filter import SafetyFilter

EXECUTORS = {"single_threaded": SingleThreadedExecutor, "events": EventsExecutor}
cycles: list[float] = []
pauses: list[float] = []


class TimedFilter(SafetyFilter):
    """The real node, with the time of each cycle noted."""

    def start(self) -> None:
        gc.callbacks.append(note_pause)
        super().start()

    def _cycle(self) -> None:
        cycles.append(time.monotonic())
        super()._cycle()


def note_pause(phase: str, _: Any) -> None:
    if phase == "start":
        pauses.append(-time.perf_counter())
    else:
        pauses[-1] += time.perf_counter()


def bare(kind: str, executor: Any) -> None:
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node("bare")
    if kind == "relay":
        publisher = node.create_publisher(AccelStamped, "cmd_safe", LATEST)
        node.create_subscription(AccelStamped, "cmd_nominal", publisher.publish, HEAR_ANYONE)
        # A state wakes the filter just before each nominal, so the relay gets that warm-up too.
        node.create_subscription(VehicleState, "state", lambda _: None, HEAR_ANYONE)
    else:
        node.create_timer(0.001, lambda: cycles.append(time.monotonic()))
    caught: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    spinner = executor()
    spinner.add_node(node)
    while not caught:
        spinner.spin_once(timeout_sec=0.05)


if __name__ == "__main__":
    kind, executor = sys.argv[1], EXECUTORS[sys.argv[2]]
    if kind == "filter":
        run(TimedFilter, executor)
    else:
        bare(kind, executor)
    print(json.dumps({"cycles": cycles, "pauses": pauses}))
