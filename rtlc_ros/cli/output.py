"""Tables for people, JSON for scripts, and progress on standard error."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

from rtlc_ros.formats.json_output import to_json
from rtlc_ros.sim.run import Record, Run

PLAIN_PROGRESS_INTERVAL = 5.0  # s


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    table = Table(*header, box=box.SIMPLE_HEAD, show_header=any(header), show_edge=False)
    for row in rows:
        table.add_row(*map(str, row))
    Console(markup=False, highlight=False, width=None if sys.stdout.isatty() else 160).print(table)


def step_counts(steps: dict[str, int]) -> str:
    return ", ".join(f"{count} {name}" for name, count in steps.items() if count)


@contextmanager
def progress(label: str) -> Iterator[Callable[..., None]]:
    """Yields a function of the share done, and a new label. A log gets occasional lines, no bar."""
    if sys.stderr.isatty():
        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(label, total=1.0)
            yield lambda share, label=label: bar.update(task, completed=share, description=label)
        return
    last = time.monotonic()

    def report(share: float, label: str = label) -> None:
        nonlocal last
        if time.monotonic() - last > PLAIN_PROGRESS_INTERVAL:
            last = time.monotonic()
            print(f"{label}: {share:.0%}", file=sys.stderr)

    yield report


def draw(arguments: Namespace, plot: Callable[[Path], None]) -> None:
    """Write the plot where the arguments say, if they want one."""
    path = arguments.plot or (None if arguments.json else Path(f"rtlc_{arguments.command}.png"))
    if path:
        plot(path)
        print(f"Plot: {path}", file=sys.stderr if arguments.json else sys.stdout)


def plot_record(run: Record[Any], title: str, path: Path) -> None:
    from rtlc_ros.sim.planar.run import PlanarRun
    from rtlc_ros.tools.planar_plots import plot_planar_run
    from rtlc_ros.tools.plots import plot_run

    if isinstance(run, PlanarRun):
        plot_planar_run(run, title, path)
    elif isinstance(run, Run):
        plot_run(run, title, path)


def report_run(run: Record[Any], title: str, arguments: Namespace, **extra: Any) -> int:
    """Print and plot a closed-loop run. Returns the exit code."""
    summary = run.summary()
    if arguments.json:
        print(to_json({**summary, **extra}))
    else:
        rows = [
            ("Least gap, at any instant", f"{run.least_gap:.4f} m"),
            ("Gap to keep", f"{run.required_gap:g} m"),
            ("Duration", f"{run.duration:.1f} s"),
        ]
        if run.samples:
            rows += [
                ("Final gap", f"{summary['final_gap']:.4f} m"),
                ("Lowest command", f"{summary['lowest_output']:.2f} {run.command_unit}"),
                ("Steps", step_counts(summary["steps"])),
            ]
        rows += [("Outside the guarantee", warning) for warning in summary["warnings"]]
        print(f"{title}: the gap {'held' if run.gap_held else 'was VIOLATED'}.")
        print_table(["", ""], rows)

    draw(arguments, lambda path: plot_record(run, title, path))
    return 0 if run.gap_held else 1
