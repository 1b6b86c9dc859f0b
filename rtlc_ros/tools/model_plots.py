"""Pictures of a model: a run, and the states that its filter admits."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from rtlc_ros.symbolic import Model
from rtlc_ros.symbolic.plant import Plant
from rtlc_ros.symbolic.verify import Verdict
from rtlc_ros.symbolic.verify.loop import Sample
from rtlc_ros.tools.admitted_set import Slice
from rtlc_ros.tools.plots import LIMIT, OURS, save, shade_interventions, stacked

MOST_LINES = 6  # in a panel
PANELS = ["states", "inputs", "constraints"]
REGIONS = {"breaks a constraint": "#c9c9c9", "not admitted": "#fdf3d7", "admitted": "#a9cdea"}


def plot_model_run(model: Model, run: Sequence[Sample], title: str, path: Path) -> None:
    figure, panels = stacked(title, PANELS)
    _draw_run(panels, model, run, {})
    save(figure, path)


def plot_verdict(model: Model, verdict: Verdict, cut: Slice, title: str, path: Path) -> None:
    """The admitted set, and beside it the run that refutes, if there is one."""
    figure = Figure(figsize=(13, 6) if verdict.run else (8, 5.5), layout="constrained")
    figure.suptitle(fill(title, 130 if verdict.run else 80), parse_math=False)
    layout: Any = [["set", name] for name in PANELS] if verdict.run else [["set"]]
    panels = figure.subplot_mosaic(layout)
    _draw_set(panels["set"], model, cut)

    def places(states: Sequence[Sequence[float]]) -> list[Any]:
        return [*np.array(states).T[list(cut.axes)], np.full(len(states), 0.5)][:2]

    if verdict.run:
        panels["set"].plot(*places([s.state for s in verdict.run]), color=LIMIT, label="the run")
        plant, names = Plant(model), model.backup.rest if model.backup else ()
        columns = np.array([plant.rest(sample.state) for sample in verdict.run]).T
        rest = {f"rest.{name}": column for name, column in zip(names, columns, strict=True)}
        _draw_run([panels[name] for name in PANELS], model, verdict.run, rest)
        for name in PANELS:
            panels[name].set(ylabel=name, xlim=(0, verdict.run[-1].time or 1))
            panels[name].grid(alpha=0.3)
        panels[PANELS[-1]].set_xlabel("time (s)")
    if verdict.state:
        label = "fails from here" if verdict.run else "not proved here"
        panels["set"].plot(*places([verdict.state]), "o", color=LIMIT, label=label, clip_on=False)
    save(figure, path)


def _draw_set(panel: Any, model: Model, cut: Slice) -> None:
    regions = np.where(cut.admitted, 2, cut.constraints >= 0)
    colours = ListedColormap(list(REGIONS.values()))
    panel.pcolormesh(cut.xs, cut.ys, regions, cmap=colours, vmin=0, vmax=2)
    for label, colour in REGIONS.items():
        panel.fill([], [], color=colour, label=label)
    if cut.rest is not None and (cut.rest > 0).any() and (cut.rest < 0).any():
        panel.contour(cut.xs, cut.ys, cut.rest, [0], colors=OURS, linestyles="--")
        panel.plot([], [], "--", color=OURS, label="edge of the rest set")
    panel.set_xlabel(model.states[cut.axes[0]])
    if len(cut.axes) > 1:
        panel.set_ylabel(model.states[cut.axes[1]])
    else:
        panel.set_yticks([])
    others = [index for index in range(len(cut.base)) if index not in cut.axes]
    if held := ", ".join(f"{model.states[index]} = {cut.base[index]:.3g}" for index in others):
        panel.set_title(fill(f"at {held}", 70), fontsize="medium")


def _draw_run(panels: Any, model: Model, run: Sequence[Sample], more: dict[str, Any]) -> None:
    """Of many lines, the first states and inputs are drawn, and the lowest constraints."""
    time, states, commands, values, nominals, status = map(np.array, zip(*run, strict=True))
    for name, line in zip(model.states[:MOST_LINES], states.T, strict=False):
        panels[0].plot(time, line, label=name)
    for index, name in enumerate(model.inputs[:MOST_LINES]):
        (drawn,) = panels[1].step(time, commands[:, index], where="post", label=name)
        if not more:  # the backup alone has no planner
            style = {"color": drawn.get_color(), "linestyle": ":", "linewidth": 1}
            panels[1].step(time, nominals[:, index], where="post", label=f"{name}, asked", **style)
    shade_interventions(panels[1], time, status)
    lines = dict(zip(model.constraints, values.T, strict=True)) | more
    for name in sorted(lines, key=lambda name: lines[name].min())[:MOST_LINES]:
        panels[2].plot(time, lines[name], label=name)
    panels[2].axhline(0, color=LIMIT, linestyle="--", linewidth=1)
