"""The doctor's ear on a live robot. It subscribes, and publishes on none of the robot's topics."""

import os
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import rclpy
from rclpy.exceptions import InvalidNamespaceException, InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor
from rclpy.expand_topic_name import expand_topic_name
from rclpy.signals import SignalHandlerOptions

from rtlc_ros.core import ConfigError
from rtlc_ros.messages.stamps import from_stamp
from rtlc_ros.nodes.connections import message_class
from rtlc_ros.nodes.qos import HEAR_ANYONE, listening
from rtlc_ros.nodes.transport import without_shared_memory
from rtlc_ros.nodes.wiring_mistakes import HARMLESS
from rtlc_ros.tools.doctor.finding import Finding
from rtlc_ros.tools.doctor.source import AnyGate, Channels, Heard

SETTLED = 1.5  # s without a new topic, after which discovery counts as done
MAX_DISCOVERY = 6.0  # s
CLOCK = "rosgraph_msgs/msg/Clock"


class LiveRobot:
    def __init__(self, node: Any, executor: Any) -> None:
        self._node, self._executor = node, executor
        self.types: dict[str, list[str]] = {}
        self._discover()
        self.is_simulated = CLOCK in self.types.get("/clock", ()) and bool(
            node.count_publishers("/clock")
        )

    def resolve(self, topic: str) -> str:
        try:
            return str(expand_topic_name(topic, self._node.get_name(), self._node.get_namespace()))
        except (InvalidTopicNameException, ValueError):
            raise ConfigError(f"'{topic}' is not a valid name of a topic") from None

    def listen(self, gate: AnyGate, channels: Channels, duration: float) -> Iterator[Heard]:
        inbox: deque[tuple[str, Any]] = deque()
        wanted = {name: (first.type, listening(first)) for name, (first, *_) in channels.items()}
        if self.is_simulated:
            wanted["/clock"] = CLOCK, HEAR_ANYONE
        subscriptions = [
            self._node.create_subscription(
                message_class(kind), name, lambda m, name=name: inbox.append((name, m)), qos
            )
            for name, (kind, qos) in wanted.items()
        ]
        simulated, end = 0, time.monotonic() + duration
        while time.monotonic() < end:
            self._executor.spin_once(timeout_sec=0.05)
            while inbox:
                name, message = inbox.popleft()
                if name == "/clock":
                    gate.watchdog.note_simulated_time(simulated := from_stamp(message.clock))
                elif simulated or not self.is_simulated or channels[name][0].latched:
                    yield name, simulated if self.is_simulated else time.time_ns(), message
        for subscription in subscriptions:
            self._node.destroy_subscription(subscription)

    def wiring(self, gate: AnyGate) -> Iterator[Finding]:
        command, node = gate.config.command, self._node
        if gate.config.watchdog.shadow:  # the planner is meant to drive the base
            return
        planned, safe = self.resolve(command.input_topic), self.resolve(command.output_topic)
        filters = {
            name
            for topic in self.types
            if topic.endswith("/filter_status")
            for name in _names(node.get_publishers_info_by_topic(topic))
        }
        driven = _names(node.get_subscriptions_info_by_topic(safe))
        unfiltered = _names(node.get_subscriptions_info_by_topic(planned)) - filters
        for name in sorted(unfiltered):
            if not {name, name.rpartition("/")[2]} & set(command.observers):
                yield Finding(
                    "wiring",
                    f"{name} subscribes to '{planned}', which is unfiltered. Point it at "
                    f"'{safe}', or list it in command.observers if it moves nothing",
                )
        senders = {_name(end) for end in node.get_publishers_info_by_topic(safe)}
        for name in sorted(senders - filters):
            yield Finding("wiring", f"{name} publishes on '{safe}', which bypasses the filter")
        if not driven:
            text = f"nothing subscribes to '{safe}'. Point the base's driver at it"
            yield Finding("wiring", text, is_problem=False)
        elif others := set(self.types.get(safe, ())) - {command.type}:
            text = f"'{safe}' is {' and '.join(sorted(others))}, but {command.type} is configured"
            yield Finding("topics", text)

    def _discover(self) -> None:
        start = changed = time.monotonic()
        while (now := time.monotonic()) < start + MAX_DISCOVERY:
            self._executor.spin_once(timeout_sec=0.1)
            if (types := dict(self._node.get_topic_names_and_types())) != self.types:
                self.types, changed = types, now
            elif now - changed > SETTLED and len(self._node.get_node_names()) > 1:
                return


@contextmanager
def live_robot(namespace: str) -> Iterator[LiveRobot]:
    context = rclpy.Context()
    try:
        with without_shared_memory(rclpy.get_rmw_implementation_identifier()):
            node = _create_node(namespace, context)
        executor = SingleThreadedExecutor(context=context)
        executor.add_node(node)
        try:
            yield LiveRobot(node, executor)
        finally:
            executor.shutdown()
            node.destroy_node()
    finally:
        context.try_shutdown()


def _create_node(namespace: str, context: Any) -> Any:
    try:
        rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
        # By this name a running filter knows that it moves nothing.
        return rclpy.create_node(
            f"rtlc_doctor_recorder_{os.getpid()}",
            namespace=f"/{namespace.strip('/')}",
            context=context,
            enable_rosout=False,
            start_parameter_services=False,
        )
    except (InvalidNamespaceException, RuntimeError, ValueError) as error:
        cause = str(error).partition("\n")[0]
        raise ConfigError(f"cannot start a ROS node: {cause}") from None


def _names(endpoints: list[Any]) -> set[str]:
    """Recorders and viewers aside."""
    return {_name(end) for end in endpoints if not HARMLESS.fullmatch(end.node_name)}


def _name(endpoint: Any) -> str:
    return f"{endpoint.node_namespace.rstrip('/')}/{endpoint.node_name}"
