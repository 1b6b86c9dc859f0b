"""The node over DDS: its latency, its late cycles at 1 kHz, and its memory."""

import json
import signal
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from typing import Any

import rclpy
from geometry_msgs.msg import AccelStamped
from rclpy.experimental import EventsExecutor
from report import microseconds, table
from rtlc_ros.msg import FilterStatus, VehicleState

from rtlc_ros.cli.processes import node_process
from rtlc_ros.nodes.topics import EVERY_ONE, HEAR_ANYONE, LATEST

SUBJECTS = str(Path(__file__).with_name("subjects.py"))
TURNS, PINGS_A_TURN = 6, 300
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
        self.result = json.loads(self._process.communicate()[0])


def round_trips(kind: str, executor_name: str, hear_status: bool) -> list[float]:
    """From publishing a nominal to receiving it back, at 100 Hz, with a state between each two."""
    node, executor, heard = rclpy.create_node("driver"), EventsExecutor(), {}
    executor.add_node(node)
    nominal = node.create_publisher(AccelStamped, "cmd_nominal", LATEST)
    state = node.create_publisher(VehicleState, "state", LATEST)

    def on_output(message: AccelStamped) -> None:
        heard.setdefault(message.accel.linear.y, time.perf_counter())

    def spin(seconds: float) -> None:
        until = time.perf_counter() + seconds
        while (left := until - time.perf_counter()) > 0:
            executor.spin_once(timeout_sec=left)

    node.create_subscription(AccelStamped, "cmd_safe", on_output, HEAR_ANYONE)
    if hear_status:
        node.create_subscription(FilterStatus, "filter_status", lambda _: None, EVERY_ONE, raw=True)
    command, sent = AccelStamped(), {}
    command.accel.linear.x = 3.0
    close_behind = VehicleState(speed=20.0, gap=20.0, lead_speed=20.0)  # the constraint is active
    with Subject(kind, executor_name, *parameters(trigger="command", period=0.02)):
        while len(heard) < PINGS_A_TURN + 50:
            state.publish(close_behind)
            spin(0.005)
            command.accel.linear.y += 1.0  # passes through, and tells the answers apart
            sent[command.accel.linear.y] = time.perf_counter()
            nominal.publish(command)
            spin(0.005)
    executor.shutdown()
    node.destroy_node()
    return [heard[key] - sent[key] for key in list(heard)[50:]]


def latency() -> None:
    rclpy.init()
    times = defaultdict(list)
    for label in [*CONTENDERS] * TURNS:
        times[label] += round_trips(*CONTENDERS[label])
    rclpy.shutdown()
    rows = ([label, microseconds(values)] for label, values in times.items())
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
        for label, subject in (("bare timer beside it", timer), (f"filter, {executor}", guard))[
            ::-1
        ]:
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
