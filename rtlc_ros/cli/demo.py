"""`rtlc demo`: planner, filter and plant as ROS 2 processes."""

import json
import subprocess
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import rclpy
from rclpy.signals import SignalHandlerOptions

from rtlc_ros.cli.demo_cases import DemoCase, PaperCase, PlanarCase
from rtlc_ros.cli.output import progress, report_run
from rtlc_ros.cli.processes import isolate_ros, node_process
from rtlc_ros.core import ConfigError

START_PATIENCE = 60.0  # s
Processes = dict[str, subprocess.Popen[bytes]]


def run(arguments: Namespace) -> int:
    case = PlanarCase() if arguments.case == "planar" else PaperCase()
    duration, namespace = arguments.duration or case.duration, isolate_ros()
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        report_file = scratch / "report.json"
        common = ["-r", f"__ns:={namespace}", "--params-file", str(case.config)]
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        stack.callback(rclpy.shutdown)
        case.listen(namespace)
        processes: Processes = {}

        def start(name: str, *own: str) -> None:
            process = node_process(name, [*common, *own], scratch / name)
            processes[name] = stack.enter_context(process)

        start(case.guard)
        start(case.plant, "-p", f"duration:={duration}", "-p", f"report:={report_file}")
        _watch(case, duration, processes, until=lambda: bool(case.heard))
        start(case.planner)  # last, since its first command starts the run
        _watch(case, duration, processes, until=lambda: False)
        for name, process in processes.items():
            if process.returncode or (process.returncode == 0 and name != case.plant):
                raise ConfigError(f"{name} ended early:\n{(scratch / name).read_text()}")
        report = json.loads(report_file.read_text())

    result = case.record(report["start_stamp"] or 0.0, report["duration"])
    result.least_gap, result.duration = report["min_gap"], report["duration"]
    return report_run(result, case.title, arguments)


def _watch(
    case: DemoCase, duration: float, processes: Processes, until: Callable[[], bool]
) -> None:
    """Listen until the condition holds or a process ends."""
    started = time.monotonic()
    with progress(case.activity) as advance:
        while not until() and all(process.poll() is None for process in processes.values()):
            elapsed = time.monotonic() - started
            if elapsed > duration + START_PATIENCE:
                raise ConfigError("the nodes did not find each other. Is loopback blocked?")
            rclpy.spin_once(case.observer, timeout_sec=0.1)
            advance(min(elapsed / duration, 1.0))
