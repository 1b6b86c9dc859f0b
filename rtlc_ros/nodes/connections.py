"""A gate's subscriptions and its output, of whatever types the user named."""

import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rclpy.exceptions import InvalidTopicNameException
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from rtlc_ros.commands.config import CommandTopics
from rtlc_ros.core.settings import ConfigError, suggestion
from rtlc_ros.messages.channel import Channel
from rtlc_ros.nodes.qos import listening


def message_class(name: str) -> Any:
    package, _, kind = name.partition("/msg/")
    try:
        module = importlib.import_module(f"{package}.msg")
    except (ImportError, ValueError):
        raise ConfigError(
            f"the message type {name} is not installed. Install {package}, and source its workspace"
        ) from None
    if not hasattr(module, kind):
        raise ConfigError(f"{package} has no message {kind}.{suggestion(kind, dir(module))}")
    return getattr(module, kind)


def subscribe(node: Node, channel: Channel[Any], callback: Callable[[Any], None]) -> Any:
    kind = message_class(channel.type)
    channel.prepare(kind())
    with _naming(channel.topic, channel.type):
        return node.create_subscription(kind, channel.topic, callback, listening(channel))


def advertise(node: Node, command: CommandTopics, subscriptions: list[Any]) -> Any:
    qos = QoSProfile(
        depth=command.depth,
        reliability=ReliabilityPolicy[command.reliability.upper()],
        durability=DurabilityPolicy[command.durability.upper()],
    )
    with _naming(command.output_topic, command.type):
        publisher = node.create_publisher(message_class(command.type), command.output_topic, qos)
    if any(publisher.topic_name == subscription.topic_name for subscription in subscriptions):
        raise ConfigError(
            f"{publisher.topic_name} is both an input and the output of the filter. "
            "Change command.input_topic or command.output_topic"
        )
    return publisher


@contextmanager
def _naming(topic: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (InvalidTopicNameException, ValueError, rclpy_implementation.RCLError) as error:
        cause = str(error).partition("\n")[0]
        raise ConfigError(f"cannot use the topic '{topic}' as {kind}: {cause}") from None
