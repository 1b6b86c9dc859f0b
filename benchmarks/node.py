"""The node over DDS: its latency, its late cycles at 1 kHz, and its memory."""

import json
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from typing import Any

import rclpy
from geometry_msgs.msg import AccelStamped
from rclpy.experimental import EventsExecutor
from rclpy.signals import SignalHandlerOptions
from report import microseconds, table
from rtlc_ros.msg import FilterStatus, VehicleState

from rtlc_ros.cli.processes import node_process
from rtlc_ros.nodes.qos import EVERY_ONE, HEAR_ANYONE, LATEST

SUBJECTS = str(Path(__file__).with_name("subjects.py"))
WARM_UP, PINGS = 300, 3000
# The label: what runs, its executor, and whether anyone listens to filter_status.
CONTENDERS = {
    "bare relay": ("relay", "single_threaded", False),
    "filter": ("filter", "single_threaded", False),
    "filter, status heard": ("filter", "single_threaded", True),
    "bare relay, EventsExecutor": ("relay", "events", False),
    "filter, EventsExecutor": ("filter", "events", False),
}


def parameters(**values: Any) -> list[str]:
    return [word for name, value in values.items() for word in ("-p", f"{name}:={value}")]


class Subject:
    def __init__(self, kind: str, executor: str, *ros_args: str) -> None:
        command = [sys.executable, SUBJECTS, kind, executor, "--ros-args", *ros_args]
        self._process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

    def __enter__(self) -> "Subject":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.send_signal(signal.SIGINT)
        try:
            self.result = json.loads(self._process.communicate(timeout=10)[0])
        finally:
            self._process.kill()


class Pinger:
    """Times a nominal from when it is published until it comes back."""

    def __init__(self, node: Any, namespace: str, hear_status: bool) -> None:
        self.times: list[float] = []
        self._sent: dict[float, float] = {}
        self._command = AccelStamped()
        self._command.accel.linear.x = 3.0
        self.state = node.create_publisher(VehicleState, f"{namespace}/state", LATEST)
        self._nominal = node.create_publisher(AccelStamped, f"{namespace}/cmd_nominal", LATEST)
        node.create_subscription(AccelStamped, f"{namespace}/cmd_safe", self._hear, HEAR_ANYONE)
        if hear_status:
            topic = f"{namespace}/filter_status"
            node.create_subscription(FilterStatus, topic, lambda _: None, EVERY_ONE, raw=True)

    def ping(self) -> None:
        self._command.accel.linear.y += 1.0  # passes through, and tells the answers apart
        self._sent[self._command.accel.linear.y] = time.perf_counter()
        self._nominal.publish(self._command)

    def _hear(self, message: AccelStamped) -> None:
        if sent := self._sent.pop(message.accel.linear.y, None):
            self.times.append(time.perf_counter() - sent)


def latency() -> None:
    """All run at once and are pinged in turn, each at 40 Hz, with a state before each nominal."""
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node, executor, pingers = rclpy.create_node("driver"), EventsExecutor(), {}
    executor.add_node(node)

    def spin(seconds: float) -> None:
        until = time.perf_counter() + seconds
        while (left := until - time.perf_counter()) > 0:
            executor.spin_once(timeout_sec=left)

    close_behind = VehicleState(speed=20.0, gap=21.0, lead_speed=20.0)  # the constraint is active
    with ExitStack() as stack:
        for index, (label, (kind, spinner, hear_status)) in enumerate(CONTENDERS.items()):
            arguments = ["-r", f"__ns:=/n{index}", *parameters(trigger="command", period=0.05)]
            stack.enter_context(Subject(kind, spinner, *arguments))
            pingers[label] = Pinger(node, f"/n{index}", hear_status)
        for pinger in [*pingers.values()] * (WARM_UP + PINGS):
            pinger.state.publish(close_behind)
            spin(0.002)
            pinger.ping()
            spin(0.003)
    executor.shutdown()
    rclpy.shutdown()
    rows = ([label, microseconds(pinger.times[-PINGS:])] for label, pinger in pingers.items())
    table(
        "Nominal out to safe command back, over DDS", ["Node", "Median / p99 / maximum, µs"], rows
    )


def closed_loop(stack: ExitStack, seconds: float) -> tuple[Any, Path]:
    """A planner at full throttle, and a plant whose lead brakes to a stop near the end."""
    scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    scene = {"speed": 20, "gap": 40, "lead_speed": 20, "lead_decel": 8, "duration": seconds}
    plant = parameters(**scene, lead_brakes_at=seconds - 6, report=scratch / "report.json")
    stack.enter_context(node_process("acc_planner", parameters(set_speed=99), scratch / "planner"))
    process = stack.enter_context(node_process("acc_plant", plant, scratch / "plant"))
    return process, scratch / "report.json"


def one_kilohertz(seconds: float = 60.0) -> None:
    """The bare timer runs at the same time, so both meet the same machine."""
    rows = []
    for executor in ("single_threaded", "events"):
        with ExitStack() as stack:
            timer = stack.enter_context(Subject("timer", "single_threaded"))
            settings = parameters(period=0.001, actuator_delay=0.02)
            guard = stack.enter_context(Subject("filter", executor, *settings))
            plant, report = closed_loop(stack, seconds)
            plant.wait()
            end, least_gap = time.monotonic(), json.loads(report.read_text())["min_gap"]
        for label, subject in ((f"filter, {executor}", guard), ("bare timer beside it", timer)):
            cycles = [t for t in subject.result["cycles"] if end - seconds < t < end]
            gaps = [b - a for a, b in pairwise(cycles)]
            row = [label, len(cycles), sum(gap > 0.002 for gap in gaps), f"{max(gaps) * 1e3:.1f}"]
            pauses = subject.result["pauses"]
            extra = [f"{len(pauses)}, {max(pauses, default=0) * 1e3:.2f}", f"{least_gap:.4f}"]
            rows.append(row + (extra if subject is guard else ["", ""]))
    header = ["Node", "Cycles", "Late (over 2 ms)", "Longest, ms", "Collections, longest ms"]
    table(f"1 kHz for {seconds:g} s", [*header, "Least gap (10 to keep), m"], rows)


def memory(minutes: int = 10) -> None:
    with ExitStack() as stack:
        _, report = closed_loop(stack, 60 * minutes + 5)
        settings = parameters(period=0.01, actuator_delay=0.05, actuator_lag=0.1)
        guard = stack.enter_context(
            node_process("safety_filter", settings, report.with_name("log"))
        )
        sizes = []
        for _ in range(minutes):
            time.sleep(60)
            status = Path(f"/proc/{guard.pid}/status").read_text()
            sizes.append(int(status.split("VmRSS:")[1].split()[0]))
    table("The node at 100 Hz", ["Minute", *range(1, minutes + 1)], [["Resident kB", *sizes]])
