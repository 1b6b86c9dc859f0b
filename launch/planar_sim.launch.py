"""A robot with a scanner, whose planner drives straight at walls and posts."""

from launch.launch_description import LaunchDescription

from rtlc_ros.nodes.launching import simulation


def generate_launch_description() -> LaunchDescription:
    return simulation(
        "planar_sim.yaml", planner="planar_planner", guard="planar_filter", plant="planar_plant"
    )
