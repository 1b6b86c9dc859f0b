"""`rtlc replay`: when and why the filter would have intervened in a recording."""

import csv
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rtlc_ros.cli.output import draw, print_table, progress, step_counts
from rtlc_ros.core import ConfigError
from rtlc_ros.formats.bag import open_bag
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.formats.share import find_config
from rtlc_ros.gate.config import FilterConfig
from rtlc_ros.sim.digest import Digest
from rtlc_ros.sim.replay import Replay, Replayed
from rtlc_ros.sim.run import Run, Sample

SHOWN = 25


def run(arguments: Namespace) -> int:
    path = arguments.config and find_config(arguments.config)
    config, digest = FilterConfig.from_file(path) if path else FilterConfig(), Digest()
    with open_bag(arguments.bag) as bag:
        replay = Replay(bag, config, arguments.namespace, dict(map(_remap, arguments.remap)))
        with _decision_log(arguments.csv) as log, progress("Replaying") as advance:
            for replayed in replay:
                digest.add(replayed)
                log(replayed)
                advance(replay.progress)
    if not digest.points:
        raise ConfigError(f"{arguments.bag} has no stretch with a message on every input")
    if arguments.json:
        print(to_json(digest.summary()))
    else:
        _print(digest, replay.gate.unit)

    def plot(target: Path) -> None:
        from rtlc_ros.sim.plots import plot_run

        shown = Run(config.acc.min_gap, digest.points, command_unit=replay.gate.unit)
        plot_run(shown, f"Replay of {arguments.bag.name}", target)

    draw(arguments, plot)
    return 0


def _remap(text: str) -> tuple[str, str]:
    source, _, target = text.partition(":=")
    if not (source and target):
        raise ConfigError(f"--remap takes FROM:=TO, got '{text}'")
    return source, target


@contextmanager
def _decision_log(path: Path | None) -> Iterator[Callable[[Replayed], Any]]:
    if path is None:
        yield lambda _: None
        return
    try:
        file = path.open("w", newline="", encoding="utf-8")
    except OSError as error:
        raise ConfigError(f"cannot write {path}: {error.strerror}") from None
    with file:
        write = csv.writer(file).writerow
        write([*Sample._fields, "margin", "reason"])
        yield lambda r: write(
            [*r.sample[:-1], r.sample.status.name, r.decision.margin, r.decision.reason]
        )


def _print(digest: Digest, unit: str) -> None:
    summary = digest.summary()
    rows = [
        ("Duration", f"{digest.duration:.1f} s"),
        ("Least recorded gap", f"{digest.least_gap:.3f} m"),
        ("Steps", step_counts(summary["steps"])),
        ("Interventions", digest.intervention_count),
        *(("Outside the guarantee", warning) for warning in summary["warnings"]),
    ]
    if digest.compared:
        rows.append(
            ("Same as the recorded node", f"{digest.agreed} of {digest.compared} decisions")
        )
    print_table(["", ""], rows)
    if digest.interventions:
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
                for i in digest.interventions[:SHOWN]
            ),
        )
    if digest.intervention_count > SHOWN:
        print(f"... and {digest.intervention_count - SHOWN} more: see --json or --csv.")
