"""Pictures of runs. Figures are drawn off screen, so no display is needed."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.sim.run import Run

if TYPE_CHECKING:
    from rtlc_ros.tools.examples import RobotRun
    from rtlc_ros.tools.grids import Outcome

OURS, OTHER, LIMIT = "#1f6fb2", "#8a8a8a", "#c0392b"
SHADES = {
    Status.LIMITED: "#fbe7b5",
    Status.INFEASIBLE: "#f5b7b1",
    Status.INVALID: "#d7bde2",
    Status.STALE: "#ccd1d9",
}


def stacked(title: str, labels: Sequence[str], height: float = 2.2) -> tuple[Figure, Any]:
    """Panels over one time axis."""
    figure = Figure(figsize=(9, height * len(labels) + 0.5), layout="constrained")
    panels = figure.subplots(len(labels), sharex=True, squeeze=False)[:, 0]
    figure.suptitle(title, parse_math=False)
    for panel, label in zip(panels, labels, strict=True):
        panel.set_ylabel(label)
        panel.grid(alpha=0.3)
        panel.margins(x=0)
    panels[-1].set_xlabel("time (s)")
    return figure, panels


def save(figure: Figure, path: Path) -> None:
    for panel in figure.axes:
        if panel.get_legend_handles_labels()[0]:
            panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    try:
        figure.savefig(path, dpi=110)
    except (OSError, ValueError) as error:
        raise ConfigError(f"cannot write the plot {path}: {error}") from None


def shade_interventions(panel: Any, time: Any, status: Any) -> None:
    for kind, colour in SHADES.items():
        during = status == kind
        if during.any():
            during[1:] |= during[:-1].copy()  # a status lasts until the next sample
            panel.fill_between(
                *(time, 0, 1),
                where=during,
                transform=panel.get_xaxis_transform(),
                color=colour,
                linewidth=0,
                label=kind.name.lower(),
            )


def plot_run(run: Run, title: str, path: Path) -> None:
    """Speed, commands and gap, with the interventions shaded."""
    time, speed, lead_speed, gap, nominal, output, status = np.array(run.samples).reshape(-1, 7).T
    figure, (speeds, commands, gaps) = stacked(
        title, ["speed (m/s)", f"command ({run.command_unit})", "gap (m)"]
    )
    speeds.plot(time, np.where(np.isfinite(gap), lead_speed, np.nan), color=OTHER, label="lead")
    speeds.plot(time, speed, color=OURS, label="vehicle")
    commands.step(time, nominal, where="post", color=OTHER, label="nominal")
    commands.step(time, output, where="post", color=OURS, label="safe")
    shade_interventions(commands, time, status)
    gaps.plot(time, gap, color=OURS, label="gap")
    gaps.axhline(run.required_gap, color=LIMIT, linestyle="--", linewidth=1, label="min_gap")
    save(figure, path)


def plot_comparison(runs: Mapping[str, Run], title: str, path: Path) -> None:
    """Speed, control and h of several methods."""
    labels = ["speed (m/s)", "control u/M (m/s²)", "h (m)", "h near zero (m)"]
    figure, (speeds, controls, *rooms) = stacked(title, labels)
    for label, run in runs.items():
        time, speed, _, gap, _, output, _ = np.array(run.samples).T
        speeds.plot(time, speed, label=label)
        controls.step(time, output, where="post")
        for panel in rooms:
            panel.plot(time, gap - run.required_gap)
    for panel in rooms:
        panel.axhline(0, color="black", linestyle="--", linewidth=0.8)
    rooms[1].set_ylim(-1, 2.5)
    save(figure, path)


def plot_robot(run: "RobotRun", path: Path) -> None:
    time, x, y, clearance, status = np.array(run.poses).T
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    figure.suptitle("A robot whose planner drives straight at its goal")
    above, below = figure.subplots(2, gridspec_kw={"height_ratios": [2, 1]})
    for centre_x, centre_y, radius in run.world.circles:
        above.add_patch(Circle((centre_x, centre_y), radius, color=OTHER))
    for index in range(0, len(time), 15):
        above.add_patch(Circle((x[index], y[index]), run.world.radius, color=OURS, alpha=0.15))
    above.plot([0, run.goal[0]], [0, run.goal[1]], "--", color=LIMIT, label="unfiltered")
    above.plot(x, y, color=OURS, label="robot")
    above.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    below.plot(time, clearance, color=OURS)
    shade_interventions(below, time, status)
    below.set(xlabel="time (s)", ylabel="clearance (m)", ylim=(0, None), xlim=(0, time[-1]))
    save(figure, path)


def plot_grids(outcomes: Sequence["Outcome"], min_gap: float, title: str, path: Path) -> None:
    """The least gap of every case, grid by grid."""
    figure = Figure(figsize=(9, 4.5), layout="constrained")
    figure.suptitle(title, parse_math=False)
    panel = figure.subplots()
    grids = list(dict.fromkeys(outcome.case.grid for outcome in outcomes))
    for verdict, colour in {"kept": OURS, "unavoidable": OTHER, "violated": LIMIT}.items():
        if chosen := [outcome for outcome in outcomes if outcome.verdict == verdict]:
            rows = [grids.index(o.case.grid) + o.case.speed / 200 - 0.3 for o in chosen]
            panel.scatter([o.least_gap for o in chosen], rows, s=14, color=colour, label=verdict)
    panel.axvline(min_gap, color=LIMIT, linestyle="--", linewidth=1, label="min_gap")
    panel.set_yticks(range(len(grids)), grids)
    panel.invert_yaxis()
    panel.set_xlabel("least gap (m)")
    save(figure, path)
