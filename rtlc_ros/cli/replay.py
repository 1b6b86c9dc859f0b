"""`rtlc replay`: when and why the filter would have intervened in a recording."""

import csv
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rtlc_ros.cli.output import draw, plot_record, print_table, progress, step_counts
from rtlc_ros.cli.sensor_table import print_sensors
from rtlc_ros.core import ConfigError
from rtlc_ros.formats.bag import open_bag
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.formats.shipped import find_config
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.sim.planar.run import PlanarRun
from rtlc_ros.sim.run import Record, Run
from rtlc_ros.tools.configs import read_config
from rtlc_ros.tools.replay import Replay, Replayed
from rtlc_ros.tools.replay_summary import ReplaySummary

SHOWN = 25


def run(arguments: Namespace) -> int:
    config = read_config(find_config(arguments.config) if arguments.config else None)
    found = ReplaySummary()
    with open_bag(arguments.bag) as bag:
        replay = Replay(bag, config, arguments.namespace, dict(map(_remap, arguments.remap)))
        with (
            _decision_log(arguments.csv, replay.node.columns) as log,
            progress("Replaying") as advance,
        ):
            for replayed in replay:
                found.add(replayed)
                log(replayed)
                advance(replay.recording.progress)
    if not found.points:
        raise ConfigError(f"{arguments.bag} has no stretch with a message on every input")
    if arguments.json:
        print(to_json({**found.summary(), "sensors": replay.survey.sensors()}))
    else:
        print_sensors(replay.survey.sensors())
        _print(found, replay.node.unit)
    shown: Record[Any]
    if isinstance(config, FilterConfig):
        shown = Run(config.acc.min_gap, found.points, command_unit=replay.node.unit)
    else:
        shown = PlanarRun(config.planar.min_gap, found.points)
    draw(arguments, lambda path: plot_record(shown, f"Replay of {arguments.bag.name}", path))
    return 0


def _remap(text: str) -> tuple[str, str]:
    source, _, target = text.partition(":=")
    if not (source and target):
        raise ConfigError(f"--remap takes FROM:=TO, got '{text}'")
    return source, target


@contextmanager
def _decision_log(
    path: Path | None, columns: tuple[str, ...]
) -> Iterator[Callable[[Replayed], Any]]:
    if path is None:
        yield lambda _: None
        return
    try:
        file = path.open("w", newline="", encoding="utf-8")
    except OSError as error:
        raise ConfigError(f"cannot write {path}: {error.strerror}") from None
    with file:
        write = csv.writer(file).writerow
        write([*columns, "margin", "reason"])
        yield lambda r: write(
            [*r.sample[:-1], r.sample.status.name, r.decision.margin, r.decision.reason]
        )


def _print(found: ReplaySummary, unit: str) -> None:
    summary = found.summary()
    rows = [
        ("Duration", f"{found.duration:.1f} s"),
        ("Least recorded gap", f"{found.least_gap:.3f} m"),
        ("Steps", step_counts(summary["steps"])),
        ("Interventions", found.intervention_count),
        *(("Outside the guarantee", warning) for warning in summary["warnings"]),
    ]
    if found.compared:
        rows.append(("Same as the recorded node", f"{found.agreed} of {found.compared} decisions"))
    print_table(["", ""], rows)
    if found.interventions:
        print_table(
            ["From (s)", "To (s)", "Status", f"Lowest output ({unit})", "Least gap (m)", "Why"],
            (
                [
                    f"{i.start:.2f}",
                    f"{i.end:.2f}",
                    i.status,
                    f"{i.lowest_output:.2f}",
                    f"{i.least_gap:.2f}",
                    i.reason,
                ]
                for i in found.interventions[:SHOWN]
            ),
        )
    if found.intervention_count > SHOWN:
        print(f"... and {found.intervention_count - SHOWN} more: see --json or --csv.")
