"""The footprint filter alone, between your planner and your base."""

from launch.launch_description import LaunchDescription

from rtlc_ros.nodes.launching import filter_alone


def generate_launch_description() -> LaunchDescription:
    return filter_alone("planar_filter", config="planar.yaml")
