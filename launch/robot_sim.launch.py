"""A differential-drive robot whose planner drives straight at round obstacles."""

from launch.launch_description import LaunchDescription

from rtlc_ros.nodes.launching import simulation


def generate_launch_description() -> LaunchDescription:
    return simulation(
        "robot_sim.yaml", planner="robot_planner", guard="model_filter", plant="robot_plant"
    )
