"""Nodes as child processes, out of reach of any robot."""

import ctypes
import os
import secrets
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rclpy.utilities import get_rmw_implementation_identifier

from rtlc_ros.nodes.transport import change_environment, stay_on_this_machine, udp_only

EXIT_PATIENCE = 5.0  # s
PR_SET_PDEATHSIG = 1


def isolate_ros() -> str:
    """Confine ROS, here and in children, to this machine and a domain. Returns a namespace."""
    change_environment(stay_on_this_machine(os.environ))
    change_environment(udp_only(os.environ, get_rmw_implementation_identifier()))
    domains = [str(number) for number in range(215, 233)]  # valid, and seldom used
    os.environ["ROS_DOMAIN_ID"] = secrets.choice(
        [domain for domain in domains if domain != os.environ.get("ROS_DOMAIN_ID")]
    )
    return f"/rtlc_{secrets.token_hex(4)}"


def node_module(executable: str) -> str:
    package = "nodes" if executable.endswith("_filter") else "sim.nodes"
    return f"rtlc_ros.{package}.{executable}"


@contextmanager
def node_process(name: str, ros_args: list[str], log: Path) -> Iterator[subprocess.Popen[bytes]]:
    with log.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", node_module(name), "--ros-args", *ros_args],
            stdout=output,
            stderr=subprocess.STDOUT,
            preexec_fn=_end_with_parent if sys.platform == "linux" else None,
            start_new_session=True,  # Ctrl-C is ours to pass on
        )
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(EXIT_PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _end_with_parent() -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
