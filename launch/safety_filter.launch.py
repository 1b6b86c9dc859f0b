"""The safety filter alone, between your planner and your actuator."""

from launch.launch_description import LaunchDescription

from rtlc_ros.nodes.launching import filter_alone


def generate_launch_description() -> LaunchDescription:
    return filter_alone("safety_filter", config="safety_filter.yaml")
