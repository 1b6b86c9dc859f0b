"""The recorded drive beside the fitted model."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rtlc_ros.tools.identify.findings import Trace
from rtlc_ros.tools.identify.models import AccelModel
from rtlc_ros.tools.plots import LIMIT, OTHER, OURS, save, stacked


def plot_fit(traces: Sequence[Trace], takes_accel: bool, title: str, path: Path) -> None:
    labels = ["acceleration (m/s²)"] if takes_accel else []
    for trace in traces:
        labels += [f"{trace.axis.name} ({trace.axis.unit})", f"less the model ({trace.axis.unit})"]
    figure, panels = stacked(title, labels)
    for trace, speeds, misses in zip(
        traces, panels[takes_accel::2], panels[takes_accel + 1 :: 2], strict=True
    ):
        commands = panels[0] if takes_accel else speeds
        commands.step(*trace.commands, where="post", color=OTHER, linewidth=1, label="command")
        speeds.plot(*trace.speed, ".", color=LIMIT, markersize=3, label="measured")
        if fit := trace.fit:
            _where_used(speeds, trace, fit.model.speed.value - fit.residuals)
            misses.plot(fit.model.speed.time, fit.residuals, ".", color=LIMIT, markersize=2)
            if isinstance(fit.model, AccelModel):
                _where_used(commands, trace, fit.model.delivered(fit.values))
        else:
            misses.text(0.5, 0.5, "no fit", ha="center", transform=misses.transAxes)
    save(figure, path)


def _where_used(panel: Any, trace: Trace, values: Any) -> None:
    assert trace.fit
    line = np.full(len(trace.speed.time), np.nan)
    line[trace.fit.model.is_used] = values
    panel.plot(trace.speed.time, line, color=OURS, linewidth=1.2, label="model")
