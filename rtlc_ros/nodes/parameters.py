"""ROS parameters, derived from a node's declared settings."""

import json
import sys
from collections.abc import Callable
from typing import Any, Generic

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.node import Node
from rclpy.parameter import Parameter

from rtlc_ros.core.settings import ConfigError, Setting
from rtlc_ros.formats.foreign_keys import ROS_NAMES
from rtlc_ros.formats.node_config import ConfigT
from rtlc_ros.nodes.arguments import given_parameters

# Every name that a user gives reaches our own check, so that a misspelt one can be refused.
NODE_OPTIONS = {
    "automatically_declare_parameters_from_overrides": True,
    "allow_undeclared_parameters": True,
}


class Parameters(Generic[ConfigT]):
    """Declares the settings on a node made with NODE_OPTIONS. With no `on_change` all are fixed."""

    def __init__(
        self, node: Node, kind: type[ConfigT], on_change: Callable[[ConfigT], None] | None = None
    ) -> None:
        self._kind, self._on_change = kind, on_change
        known = kind.declared()
        overrides = {name: item.value for name, item in node.get_parameters_by_prefix("").items()}
        given, foreign = given_parameters(
            sys.argv, node.get_fully_qualified_name(), known, overrides
        )
        self.config = kind.from_values(given)
        if foreign:
            node.get_logger().info(f"left to other nodes: {', '.join(sorted(foreign))}")
        if given["use_sim_time"] != overrides["use_sim_time"]:
            node.set_parameters([Parameter("use_sim_time", value=given["use_sim_time"])])
        for name, value in self.config.values().items():
            if value is None:  # it derives from a file
                continue
            if node.has_parameter(name):
                node.undeclare_parameter(name)
            descriptor = _descriptor(
                known[kind.declared_name(name)], changeable=on_change is not None
            )
            node.declare_parameter(name, _for_ros(value), descriptor, ignore_override=True)
        node.add_on_set_parameters_callback(self._change)

    def _change(self, parameters: list[Any]) -> SetParametersResult:
        """All of one request is applied, or none of it."""
        changes = {parameter.name: parameter.value for parameter in parameters}
        try:
            for name, value in changes.items():
                if value is None:
                    raise ConfigError(f"{name} cannot be unset")
                if name in ROS_NAMES or self._on_change is None:
                    raise ConfigError(f"{name} cannot change while the node runs")
            config = self._kind.from_values({**self.config.values(), **changes})
            if self._on_change:
                self._on_change(config)
        except ConfigError as error:
            return SetParametersResult(successful=False, reason=str(error))
        self.config = config
        return SetParametersResult(successful=True)


def _for_ros(value: Any) -> Any:
    """ROS has no lists of lists, so a polygon is text, as in Nav2."""
    if not isinstance(value, tuple):
        return value
    return json.dumps(value) if value and isinstance(value[0], tuple) else list(value)


def _descriptor(setting: Setting, changeable: bool) -> ParameterDescriptor:
    descriptor = ParameterDescriptor(
        description=setting.meaning + (f" [{setting.unit}]" if setting.unit else ""),
        additional_constraints=setting.allowed,
        read_only=setting.fixed or not changeable,
        dynamic_typing=True,  # so that 50 serves for 50.0
    )
    if setting.kind is float:
        descriptor.floating_point_range = [
            FloatingPointRange(from_value=float(setting.low), to_value=float(setting.high))
        ]
    if setting.kind is int:
        descriptor.integer_range = [
            IntegerRange(from_value=int(setting.low), to_value=int(setting.high))
        ]
    return descriptor
