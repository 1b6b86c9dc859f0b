"""`rtlc example`: a shipped model file in closed loop, without ROS."""

from argparse import Namespace
from collections import Counter
from pathlib import Path

from rtlc_ros.cli.output import draw, print_table, report_run, step_counts
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.sim.run import steps_by_name
from rtlc_ros.tools.examples import run_acc, run_robot


def run(arguments: Namespace) -> int:
    if arguments.name == "acc":
        return report_run(run_acc(), "Cruise control from a model file", arguments)
    result = run_robot()
    steps = steps_by_name(Counter(pose.status for pose in result.poses))
    clear = result.least_clearance >= 0
    if arguments.json:
        print(to_json({"min_clearance": result.least_clearance, "steps": steps}))
    else:
        print(f"The robot {'kept clear' if clear else 'TOUCHED an obstacle'}.")
        clearance = f"{result.least_clearance:.3f} m"
        print_table(["", ""], [("Least clearance", clearance), ("Steps", step_counts(steps))])

    def plot(path: Path) -> None:
        from rtlc_ros.tools.plots import plot_robot

        plot_robot(result, path)

    draw(arguments, plot)
    return 0 if clear else 1
