"""A planner, the safety filter and a simulated vehicle, on the paper's case."""

from launch.actions import DeclareLaunchArgument, OpaqueFunction, SetEnvironmentVariable, Shutdown
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

from launch import Action, LaunchContext, LaunchDescription


def generate_launch_description() -> LaunchDescription:
    shipped = PathJoinSubstitution([FindPackageShare("rtlc_ros"), "config", "acc_sim.yaml"])
    return LaunchDescription(
        [
            DeclareLaunchArgument("config", default_value=shipped, description="Parameter file"),
            DeclareLaunchArgument(
                "duration",
                default_value="",
                description="Seconds to run; 0 runs until Ctrl-C. By default the scenario's 30",
            ),
            DeclareLaunchArgument(
                "filter",
                default_value="true",
                description="false wires the planner straight to the vehicle",
            ),
            DeclareLaunchArgument("namespace", default_value="", description="Of every topic"),
            # A simulation must not command a robot elsewhere on the network.
            SetEnvironmentVariable("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST"),
            SetEnvironmentVariable("ROS_STATIC_PEERS", ""),
            OpaqueFunction(function=nodes),
        ]
    )


def nodes(context: LaunchContext) -> list[Action]:
    duration = context.launch_configurations["duration"]
    plant = ["-p", f"duration:={duration}"] if duration else []
    if IfCondition(LaunchConfiguration("filter")).evaluate(context):
        return [node("safety_filter"), node("acc_planner"), node("acc_plant", *plant)]
    return [node("acc_planner"), node("acc_plant", *plant, "-r", "cmd_safe:=cmd_nominal")]


def node(executable: str, *ros_arguments: str) -> Node:
    return Node(
        package="rtlc_ros",
        executable=executable,
        namespace=LaunchConfiguration("namespace"),
        # Not `parameters=`, which skips a missing file with only a warning.
        ros_arguments=["--params-file", LaunchConfiguration("config"), *ros_arguments],
        output="screen",
        on_exit=lambda _, context: None if context.is_shutdown else Shutdown(),
    )
