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

from rtlc_ros.cli.output import progress, report_run
from rtlc_ros.cli.processes import isolate_ros, node_process
from rtlc_ros.core import ConfigError, Status
from rtlc_ros.formats.shipped import shipped_config
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.messages.stamps import from_stamp
from rtlc_ros.msg import FilterStatus, VehicleState
from rtlc_ros.nodes.qos import EVERY_ONE, HEAR_ANYONE
from rtlc_ros.sim.run import Run, Sample

START_PATIENCE = 60.0  # s
Processes = dict[str, subprocess.Popen[bytes]]


class Observer:
    """Pairs each decision with the newest state."""

    def __init__(self, namespace: str, duration: float) -> None:
        self._duration = duration
        self.samples: list[Sample] = []
        self._state: VehicleState | None = None
        self.node = rclpy.create_node("observer", namespace=namespace)
        self.node.create_subscription(VehicleState, "state", self._on_state, HEAR_ANYONE)
        self.node.create_subscription(FilterStatus, "filter_status", self._on_status, EVERY_ONE)

    def watch(self, processes: Processes, until: Callable[[], bool]) -> None:
        """Listen until the condition holds or a process ends."""
        started = time.monotonic()
        with progress("Driving up to a slower lead") as advance:
            while not until() and all(process.poll() is None for process in processes.values()):
                elapsed = time.monotonic() - started
                if elapsed > self._duration + START_PATIENCE:
                    raise ConfigError("the nodes did not find each other. Is loopback blocked?")
                rclpy.spin_once(self.node, timeout_sec=0.1)
                advance(min(elapsed / self._duration, 1.0))

    def _on_state(self, state: VehicleState) -> None:
        self._state = state

    def _on_status(self, status: FilterStatus) -> None:
        if state := self._state:
            self.samples.append(
                Sample(
                    from_stamp(status.header.stamp) / 1e9,
                    *(state.speed, state.lead_speed, state.gap),
                    *(status.nominal, status.output, Status(status.status)),
                )
            )


def run(arguments: Namespace) -> int:
    config, namespace = shipped_config("acc_sim.yaml"), isolate_ros()
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        report_file = scratch / "report.json"
        common = ["-r", f"__ns:={namespace}", "--params-file", str(config)]
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        stack.callback(rclpy.shutdown)
        observer = Observer(namespace, arguments.duration)
        processes: Processes = {}

        def start(name: str, *own: str) -> None:
            process = node_process(name, [*common, *own], scratch / name)
            processes[name] = stack.enter_context(process)

        start("safety_filter")
        start("acc_plant", "-p", f"duration:={arguments.duration}", "-p", f"report:={report_file}")
        observer.watch(processes, until=lambda: bool(observer.samples))
        start("acc_planner")  # last, since its first command starts the run
        observer.watch(processes, until=lambda: False)
        for name, process in processes.items():
            if process.returncode or (process.returncode == 0 and name != "acc_plant"):
                raise ConfigError(f"{name} ended early:\n{(scratch / name).read_text()}")
        report = json.loads(report_file.read_text())

    origin, duration = report["start_stamp"] or 0.0, report["duration"]
    samples = [sample._replace(time=sample.time - origin) for sample in observer.samples]
    result = Run(
        required_gap=FilterConfig.from_file(config).acc.min_gap,
        samples=[sample for sample in samples if 0 <= sample.time < duration],
        least_gap=report["min_gap"],
        duration=duration,
    )
    return report_run(result, "The paper's case over ROS 2", arguments)
