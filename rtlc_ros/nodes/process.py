"""A node's process, from its command line to its last message."""

import gc
import signal
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.signals import SignalHandlerOptions

from rtlc_ros.core import ConfigError
from rtlc_ros.nodes.arguments import arguments_for_ros
from rtlc_ros.nodes.parameters import Parameters
from rtlc_ros.nodes.transport import without_shared_memory

SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
SIGNAL_LATENCY = 0.05  # s; Python handles signals only between waits
BAD_ARGUMENTS = (
    rclpy_implementation.RCLError,
    rclpy_implementation.RCLInvalidROSArgsError,
    rclpy_implementation.UnknownROSArgsError,
)


class Runnable:
    """What `run` asks of a node."""

    parameters: Parameters[Any]
    finished = False

    def start(self) -> None:
        """The configuration is sound, and spinning is about to begin."""

    def finish(self, cause: str) -> None:
        """The process is ending, and can still publish."""


def run(make_node: Callable[[], Any], executor: Any = SingleThreadedExecutor) -> int:
    """Spin a `Runnable` node until it finishes or a signal comes. Returns the exit code."""
    caught: list[int] = []
    # rclpy's own handlers would shut the context down before a last command could go out.
    for number in SIGNALS:
        signal.signal(number, lambda number, _: caught.append(number))
    try:
        with without_shared_memory(rclpy.get_rmw_implementation_identifier()):
            node = _create(make_node)
        _spin(node, executor(), caught)
    except ConfigError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    finally:
        for number in SIGNALS:  # launch repeats Ctrl-C, which must not kill the exit
            signal.signal(number, signal.SIG_IGN)
        rclpy.try_shutdown()
    return 0


def _create(make_node: Callable[[], Any]) -> Any:
    with tempfile.TemporaryDirectory() as scratch:
        arguments = arguments_for_ros(sys.argv, Path(scratch))
        try:
            rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
        except BAD_ARGUMENTS as error:
            raise ConfigError(f"ROS refused the arguments: {error}") from None
    return make_node()


def _spin(node: Any, executor: Any, caught: list[int]) -> None:
    executor.add_node(node)
    cause = "an unexpected error"
    try:
        gc.collect()
        gc.freeze()  # later collections skip all that exists now, so their pauses stay short
        node.start()
        while not caught and not node.finished:
            executor.spin_once(timeout_sec=SIGNAL_LATENCY)
        cause = signal.Signals(caught[0]).name if caught else "the end of the run"
    finally:
        node.finish(cause)
        executor.shutdown()
        node.destroy_node()
