"""What the launch files share."""

import os
from typing import Any

from launch.actions import (
    DeclareLaunchArgument,
    OpaqueFunction,
    SetEnvironmentVariable,
    Shutdown,
    UnsetEnvironmentVariable,
)
from launch.conditions import IfCondition
from launch.launch_description import LaunchDescription
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

from rtlc_ros.nodes.transport import stay_on_this_machine

# Launch argument: the parameter that it overrides, and its description.
OVERRIDES = {
    "cmd_nominal": ("command.input_topic", "Topic that the planner publishes"),
    "cmd_safe": ("command.output_topic", "Topic that the actuator obeys"),
    "use_sim_time": ("use_sim_time", "true follows /clock"),
    "shadow": ("shadow", "true only reports"),
}
REMAPPED = {"state": "Topic of the state", "filter_status": "Topic of the filter's decisions"}


def simulation(config: str, *, planner: str, guard: str, plant: str) -> LaunchDescription:
    """Three nodes that end together."""

    def node(executable: str, *arguments: str) -> Node:
        return _node(executable, *arguments, on_exit=_shut_down)

    def nodes(context: Any) -> list[Node]:
        duration = _parameter(context, "duration", "duration")
        if IfCondition(LaunchConfiguration("filter")).evaluate(context):
            return [node(guard), node(planner), node(plant, *duration)]
        return [node(planner), node(plant, *duration, "-r", "cmd_safe:=cmd_nominal")]

    return LaunchDescription(
        [
            *_common_arguments(config),
            _argument("duration", "", "Seconds; 0 runs until Ctrl-C. By default the file decides"),
            _argument("filter", "true", "false wires the planner straight to the plant"),
            # A simulation must not command a robot elsewhere on the network.
            *(
                SetEnvironmentVariable(name, value) if value else UnsetEnvironmentVariable(name)
                for name, value in stay_on_this_machine(os.environ).items()
            ),
            OpaqueFunction(function=nodes),
        ]
    )


def filter_alone(executable: str, config: str | None) -> LaunchDescription:
    def nodes(context: Any) -> list[Node]:
        arguments = [
            word for name, (key, _) in OVERRIDES.items() for word in _parameter(context, name, key)
        ]
        remappings = [(topic, LaunchConfiguration(topic)) for topic in REMAPPED]
        return [_node(executable, *arguments, remappings=remappings)]

    return LaunchDescription(
        [
            *_common_arguments(config),
            *(
                _argument(name, "", f"{description}. By default the file decides")
                for name, (_, description) in OVERRIDES.items()
            ),
            *(_argument(topic, topic, description) for topic, description in REMAPPED.items()),
            OpaqueFunction(function=nodes),
        ]
    )


def _argument(name: str, default: Any, description: str) -> DeclareLaunchArgument:
    return DeclareLaunchArgument(name, default_value=default, description=description)


def _common_arguments(config: str | None) -> list[DeclareLaunchArgument]:
    shipped = config and PathJoinSubstitution([FindPackageShare("rtlc_ros"), "config", config])
    return [
        _argument("config", shipped, "Parameter file"),
        _argument("namespace", "", "Of every node and relative topic"),
    ]


def _parameter(context: Any, argument: str, name: str) -> list[str]:
    value = context.launch_configurations[argument]
    return ["-p", f"{name}:={value}"] if value else []


def _node(executable: str, *arguments: str, **options: Any) -> Node:
    return Node(
        package="rtlc_ros",
        executable=executable,
        namespace=LaunchConfiguration("namespace"),
        # Not `parameters=`, which skips a missing file with only a warning.
        ros_arguments=["--params-file", LaunchConfiguration("config"), *arguments],
        output="screen",
        **options,
    )


def _shut_down(_event: Any, context: Any) -> Shutdown | None:
    return None if context.is_shutdown else Shutdown()
