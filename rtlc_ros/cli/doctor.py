"""`rtlc doctor`: what is wrong with a configuration on this robot, and what to set."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from rtlc_ros.cli.output import print_table
from rtlc_ros.cli.sensor_table import print_sensors
from rtlc_ros.core import ConfigError
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.formats.shipped import find_config
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.tools.configs import read_config
from rtlc_ros.tools.doctor.finding import Finding
from rtlc_ros.tools.doctor.first_config import TO_MEASURE, NothingToGuardWith, first_config
from rtlc_ros.tools.doctor.report import Report, examine
from rtlc_ros.tools.doctor.source import BagSource, Source

FIRST_CONFIG = Path("rtlc_doctor.yaml")


def run(arguments: Namespace) -> int:
    config = read_config(find_config(arguments.config)) if arguments.config else None
    target, written = arguments.write or FIRST_CONFIG, None
    if config and arguments.node not in (None, config.node):
        raise ConfigError(f"{arguments.config} is for {config.node}. Leave --node out")
    node = arguments.node or FilterConfig.node
    if config is None and os.path.lexists(target):
        raise ConfigError(f"{target} exists. Check it with --config, or --write another file")
    with _source(arguments) as source:
        try:
            if config is None:
                _write_new(
                    target, first_config(node, source, arguments.namespace, arguments.duration)
                )
                config, written = read_config(target), str(target)
            report = examine(config, source, arguments.duration)
        except NothingToGuardWith as error:
            report = Report([Finding("topics", str(error))], [])
    problems = sum(finding.is_problem for finding in report.findings)
    if arguments.json:
        result = {
            "problem_count": problems,
            "findings": list(map(asdict, report.findings)),
            "sensors": report.sensors,
            "written": written,
            "to_measure": list(TO_MEASURE[node]) if written else [],
        }
        print(to_json(result))
    else:
        _print(report, problems, written, node)
    return 1 if problems else 0


@contextmanager
def _source(arguments: Namespace) -> Iterator[Source]:
    """A bag needs no ROS, and a live robot no rosbags."""
    if arguments.bag:
        from rtlc_ros.formats.bag import open_bag
        from rtlc_ros.tools.recording import Recording

        with open_bag(arguments.bag) as bag:
            yield BagSource(Recording(bag, arguments.namespace, {}))
    else:
        from rtlc_ros.cli.live_robot import live_robot

        print("Listening. Nothing is commanded.", file=sys.stderr)
        with live_robot(arguments.namespace) as robot:
            yield robot


def _write_new(path: Path, text: str) -> None:
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise ConfigError(f"cannot write {path}: {error.strerror}") from None


def _print(report: Report, problems: int, written: str | None, node: str) -> None:
    print_sensors(report.sensors, with_notes=False)
    if report.findings:
        rows = (("PROBLEM" if it.is_problem else "Note", it.text) for it in report.findings)
        print_table(["", ""], rows)
    if written:
        print(f"Wrote {written}. Before you drive, measure: {', '.join(TO_MEASURE[node])}.")
        if node == FilterConfig.node:
            print("It guards the way ahead. To guard every direction, add --node planar_filter.")
    print(f"{problems or 'No'} problem{'' if problems == 1 else 's'} found.")
