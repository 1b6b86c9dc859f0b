"""The safety filter alone, between your planner and your actuator."""

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

from launch import LaunchContext, LaunchDescription

TOPICS = {
    "state": "Topic of the vehicle's state",
    "cmd_nominal": "Topic that the planner publishes",
    "cmd_safe": "Topic that the actuator obeys",
    "filter_status": "Topic of the filter's decisions",
}


def generate_launch_description() -> LaunchDescription:
    shipped = PathJoinSubstitution([FindPackageShare("rtlc_ros"), "config", "safety_filter.yaml"])
    return LaunchDescription(
        [
            DeclareLaunchArgument("config", default_value=shipped, description="Parameter file"),
            DeclareLaunchArgument("namespace", default_value="", description="Of the node"),
            DeclareLaunchArgument(
                "use_sim_time",
                default_value="",
                description="true follows /clock. By default the parameter file decides",
            ),
            *(
                DeclareLaunchArgument(topic, default_value=topic, description=description)
                for topic, description in TOPICS.items()
            ),
            OpaqueFunction(function=filter_node),
        ]
    )


def filter_node(context: LaunchContext) -> list[Node]:
    # Not `parameters=`, which skips a missing file with only a warning.
    arguments = ["--params-file", LaunchConfiguration("config")]
    if use_sim_time := context.launch_configurations["use_sim_time"]:
        arguments += ["-p", f"use_sim_time:={use_sim_time}"]
    return [
        Node(
            package="rtlc_ros",
            executable="safety_filter",
            namespace=LaunchConfiguration("namespace"),
            ros_arguments=arguments,
            remappings=[(topic, LaunchConfiguration(topic)) for topic in TOPICS],
            output="screen",
        )
    ]
