"""The filter for your own model alone. It needs config:=FILE."""

from launch.launch_description import LaunchDescription

from rtlc_ros.nodes.launching import filter_alone


def generate_launch_description() -> LaunchDescription:
    return filter_alone("model_filter", config=None)
