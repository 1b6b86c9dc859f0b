"""Wiring mistakes that ROS would answer with silence."""

import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from rclpy.node import Node
from rclpy.qos import QoSCompatibility, qos_check_compatible

# Recorders and viewers, and an endpoint whose node discovery has yet to name.
HARMLESS = re.compile(
    r"_ros2cli.*|rosbag2?_.*|.*recorder.*|rviz.*|rqt.*|foxglove.*|plotjuggler.*|_NODE_NAME_UNKNOWN_"
)


class Problem(NamedTuple):
    text: str
    certain: bool = True


def wiring_problems(
    node: Node, subscriptions: list[Any], output: Any, observers: Collection[str]
) -> Iterator[Problem]:
    """The last of the subscriptions is the planner's."""
    yield from map(Problem, _mismatches(node, subscriptions, output))
    if output is None:
        return
    topic = subscriptions[-1].topic_name
    if names := _drivers(node, topic, observers):
        yield Problem(
            f"{', '.join(names)} subscribes to {topic}, which is unfiltered. Point it at "
            f"{output.topic_name}, or list it in command.observers if it moves nothing",
            certain=not _drivers(node, output.topic_name, ()),
        )


def _drivers(node: Node, topic: str, observers: Collection[str]) -> list[str]:
    """The other nodes that hear `topic`, and might move the vehicle."""
    names = {
        _node_name(listener)
        for listener in node.get_subscriptions_info_by_topic(topic)
        if not HARMLESS.fullmatch(listener.node_name) and listener.node_name not in observers
    }
    return sorted(names - {node.get_fully_qualified_name(), *observers})


def _mismatches(node: Node, subscriptions: list[Any], output: Any) -> Iterator[str]:
    for subscription in subscriptions:
        topic = subscription.topic_name
        yield from _wrong_types(subscription, node.get_publishers_info_by_topic(topic), "publishes")
    if output is None:
        return
    topic = output.topic_name
    listeners = node.get_subscriptions_info_by_topic(topic)
    yield from _wrong_types(output, listeners, "subscribes to")
    publishers = node.get_publishers_info_by_topic(topic)
    names = sorted(_node_name(publisher) for publisher in publishers)
    if len(names) > 1:
        yield f"a second publisher on {topic} bypasses the filter (publishers: {', '.join(names)})"
        return
    for listener in listeners if publishers else ():
        verdict, reason = qos_check_compatible(publishers[0].qos_profile, listener.qos_profile)
        if verdict == QoSCompatibility.ERROR:
            yield f"{_node_name(listener)} cannot hear {topic}: its QoS does not match. {reason}"


def _wrong_types(ours: Any, others: list[Any], verb: str) -> Iterator[str]:
    expected = f"{ours.msg_type.__module__.split('.')[0]}/msg/{ours.msg_type.__name__}"
    for other in others:
        if other.topic_type != expected:
            yield (
                f"{_node_name(other)} {verb} {ours.topic_name} as {other.topic_type}, "
                f"but the filter uses {expected}"
            )


def _node_name(endpoint: Any) -> str:
    return f"{endpoint.node_namespace.rstrip('/')}/{endpoint.node_name}"
