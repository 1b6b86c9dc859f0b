"""A planner, the safety filter and a simulated vehicle, on the paper's case."""

from launch.launch_description import LaunchDescription

from rtlc_ros.nodes.launching import simulation


def generate_launch_description() -> LaunchDescription:
    return simulation(
        "acc_sim.yaml", planner="acc_planner", guard="safety_filter", plant="acc_plant"
    )
