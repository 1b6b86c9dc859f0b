"""The `rtlc` command. Each subcommand is a module with a `run(arguments)`, loaded on demand."""

import argparse
import importlib
import os
import sys
from pathlib import Path
from typing import Any

from rtlc_ros.core import ConfigError

EPILOG = "Exit codes: 0 all is well, 1 the check failed, 2 bad input or set-up, 130 interrupted."


def seconds(text: str) -> float:
    value = float(text)
    if not 0 < value <= 86_400:
        raise argparse.ArgumentTypeError("must be above 0 and at most 86400 seconds")
    return value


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

    demo = add("demo", "Run planner, filter and plant as ROS 2 processes, on the paper's case.")
    demo.add_argument("--duration", type=seconds, default=30.0, metavar="S", help="default: 30")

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
    return f"this command needs the Python package {module}, which is not installed"


if __name__ == "__main__":
    sys.exit(main())
