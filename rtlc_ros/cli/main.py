"""The `rtlc` command. Each subcommand is a module with a `run(arguments)`, loaded on demand."""

import argparse
import importlib
import os
import sys
from pathlib import Path
from typing import Any

from rtlc_ros.core import ConfigError
from rtlc_ros.core.packages import how_to_install
from rtlc_ros.formats.trace import SPEED_UNITS
from rtlc_ros.sim.scenario import NAMED

EPILOG = "Exit codes: 0 all is well, 1 the check failed, 2 bad input or set-up, 130 interrupted."
CONFIG_HELP = "a ROS parameter file, or the name of a shipped one, such as highway or planar"
MODEL_HELP = "a model file, or the name of a shipped one, such as cart or pendulum"


def seconds(text: str) -> float:
    value = float(text)
    if not 0 < value <= 86_400:
        raise argparse.ArgumentTypeError("must be above 0 and at most 86400 seconds")
    return value


def count(text: str) -> int:
    if not 1 <= int(text) <= 100_000:
        raise argparse.ArgumentTypeError("must be from 1 to 100000")
    return int(text)


def add_model_settings(command: Any) -> None:
    for flag in ("--period", "--horizon", "--actuator-delay", "--max-age"):
        command.add_argument(flag, type=float, metavar="S", help="the filter's; overrides --config")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rtlc", description="Tools of the rTLC safety filter.", epilog=EPILOG
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, summary: str, plot: bool = True) -> Any:
        command = commands.add_parser(name, help=summary, description=summary, epilog=EPILOG)
        command.add_argument("--json", action="store_true", help="print JSON instead of a table")
        if plot:
            command.add_argument(
                "--plot",
                type=Path,
                metavar="FILE",
                help=f"where to write the plot (default: rtlc_{name}.png; with --json, none)",
            )
        return command

    demo = add("demo", "Run planner, filter and plant as ROS 2 processes.")
    demo.add_argument(
        "case", nargs="?", choices=("paper", "planar"), default="paper", help="default: paper"
    )
    demo.add_argument("--duration", type=seconds, metavar="S", help="default: 30; for planar, 15")

    sim = add("sim", "Run the closed loop without ROS: behind a lead, in a room, or of a model.")
    sim.add_argument(
        "scenario", nargs="?", help=f"{', '.join(NAMED)} (default: paper); or {MODEL_HELP}"
    )
    sim.add_argument("--config", metavar="YAML", help=CONFIG_HELP)
    sim.add_argument(
        "--duration", type=seconds, metavar="S", help="default: the lead's own; for a model, 10"
    )
    sim.add_argument("--lead-trace", metavar="FILE", help="a table of time and speed")
    sim.add_argument("--speed-column", metavar="C", help="by name, or by number from 1")
    sim.add_argument("--speed-unit", choices=SPEED_UNITS)
    sim.add_argument("--time-column", metavar="C", help="by name, or by number from 1")
    planner = sim.add_mutually_exclusive_group()
    planner.add_argument("--set-speed", type=float, metavar="M/S", help="of the planner")
    planner.add_argument(
        "--full-throttle", action="store_true", help="the default behind a recorded lead"
    )
    model = sim.add_argument_group("for a model")
    model.add_argument("--method", choices=("rtlc", "hocbf", "tlc", "none"), help="default: rtlc")
    model.add_argument("--gains", nargs="+", type=float, metavar="P", help="of hocbf (default: 1)")
    model.add_argument("--start", nargs="+", metavar="STATE=VALUE", help="default: near zero")
    model.add_argument("--runs", type=count, metavar="N", help="default: 4, and one a constraint")
    add_model_settings(model)

    verify = add("verify", "Prove or refute that a model's filter always has a safe command.")
    verify.add_argument("model", nargs="?", help=f"{MODEL_HELP} (default: that of --config)")
    verify.add_argument("--config", metavar="YAML", help="a parameter file for model_filter")
    verify.add_argument("--budget", type=seconds, default=300.0, metavar="S", help="default: 300")
    verify.add_argument(
        "--range", nargs="+", metavar="NAME=LOW:HIGH", help="of a varying parameter (default: any)"
    )
    verify.add_argument(
        "--over",
        nargs=2,
        metavar="STATE[=LOW:HIGH]",
        help="the plot's axes (default: the first two)",
    )
    verify.add_argument("--at", nargs="+", metavar="STATE=VALUE", help="the plot's other states")
    add_model_settings(verify)

    check = add("check", "Run a configuration through grids modelled on Euro NCAP and UN R157.")
    config = check.add_mutually_exclusive_group()
    config.add_argument("file", nargs="?", metavar="YAML", help="the same as --config")
    config.add_argument("--config", metavar="YAML", help=f"{CONFIG_HELP} (default: safety_filter)")

    replay = add("replay", "Show when and why the filter would have intervened in a recording.")
    replay.add_argument("bag", type=Path, help="a rosbag2 folder, or an .mcap or .db3 file")
    replay.add_argument("--config", metavar="YAML", help=CONFIG_HELP)
    replay.add_argument("--namespace", default="", help="of the filter's relative topics")
    replay.add_argument(
        "--remap", action="append", default=[], metavar="FROM:=TO", help="a topic's recorded name"
    )
    replay.add_argument("--csv", type=Path, metavar="FILE", help="write every decision")

    doctor = add("doctor", "Listen to a robot or a bag, and say what to configure.", False)
    doctor.add_argument("bag", nargs="?", type=Path, help="default: the live robot")
    config = doctor.add_mutually_exclusive_group()
    config.add_argument("--config", metavar="YAML", help=CONFIG_HELP)
    config.add_argument(
        "--write", type=Path, metavar="FILE", help="a first one (default: rtlc_doctor.yaml)"
    )
    doctor.add_argument(
        "--node",
        choices=("safety_filter", "planar_filter"),
        help="that a first configuration is for (default: safety_filter)",
    )
    doctor.add_argument("--duration", type=seconds, default=5.0, metavar="S", help="default: 5")
    doctor.add_argument("--namespace", default="", help="of the filter's relative topics")

    identify = add("identify", "Estimate the vehicle's bounds from a recorded drive.")
    identify.add_argument("bag", type=Path, help="a rosbag2 folder, or an .mcap or .db3 file")
    identify.add_argument("--config", metavar="YAML", help=f"names the topics: {CONFIG_HELP}")
    identify.add_argument("--namespace", default="", help="of the filter's relative topics")
    identify.add_argument(
        "--remap", action="append", default=[], metavar="FROM:=TO", help="a topic's recorded name"
    )

    bench = add("bench", "Time the filter on this machine, and say which rates it holds.", False)
    bench.add_argument("--config", metavar="YAML", help=CONFIG_HELP)
    bench.add_argument("--duration", type=seconds, default=6.0, metavar="S", help="default: 6")

    example = add("example", "Run a shipped model file in closed loop, without ROS.")
    example.add_argument("name", choices=("robot", "acc"))

    paper = add("paper", "Run the paper's Table II and draw its figure, beside our method.")
    paper.add_argument(
        "--problem1",
        action="store_true",
        help="drive by the paper's Problem 1, not by a nominal that holds 24 m/s",
    )
    return parser


def main(argv: list[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    try:
        code: int = importlib.import_module(f"rtlc_ros.cli.{arguments.command}").run(arguments)
    except ConfigError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        print(f"error: {_how_to_install(error.name or '')}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return code


def _how_to_install(module: str) -> str:
    if module.startswith(("rclpy", "rtlc_ros.msg")) or module.endswith(("_msgs", "_interfaces")):
        return (
            f"this command needs ROS 2, and {module} is missing. Source your workspace, "
            "or install rtlc_ros with its [ros] extra"
        )
    package = module.partition(".")[0]
    return f"this command needs the Python package {package}. {how_to_install(package)}"


if __name__ == "__main__":
    sys.exit(main())
