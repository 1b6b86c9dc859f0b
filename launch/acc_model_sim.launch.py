"""The paper's case, guarded by the general filter and a model file."""

from launch.launch_description import LaunchDescription

from rtlc_ros.nodes.launching import simulation


def generate_launch_description() -> LaunchDescription:
    return simulation(
        "acc_model_sim.yaml", planner="acc_planner", guard="model_filter", plant="acc_plant"
    )
