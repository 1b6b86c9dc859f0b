"""Draws docs/images/idea.png from the real filter: python docs/make_pictures.py"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from rtlc_ros.acc import AccConfig, AccFilter

CONFIG = AccConfig(period=0.1, horizon=0.5, max_accel=3.0, max_decel=7.0, lead_max_decel=8.0)
SPEED, GAP, LEAD_SPEED = 20.0, 28.0, 18.0
STEP = 0.001
TIME = np.arange(0.0, 4.5, STEP)


def distance(speed: float, accel: np.ndarray) -> np.ndarray:
    return np.cumsum(np.maximum(speed + np.cumsum(accel) * STEP, 0.0)) * STEP


def gap_under(command: float) -> np.ndarray:
    """Hold `command` for the horizon and then brake fully, behind a lead that brakes at once."""
    own = distance(SPEED, np.where(CONFIG.horizon > TIME, command, -CONFIG.max_decel))
    return GAP + distance(LEAD_SPEED, np.full_like(TIME, -CONFIG.lead_max_decel)) - own


def idea() -> Figure:
    nominal = CONFIG.max_accel
    result = AccFilter(CONFIG).step(SPEED, GAP, LEAD_SPEED, nominal)
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    for name, command, colour, line in (
        ("full braking at once", -CONFIG.max_decel, "grey", ":"),
        ("the filter's command", result.accel, "tab:blue", "-"),
        ("the planner's command", nominal, "tab:red", "--"),
    ):
        label = f"{name}, {command:+.1f} m/s²"
        axes.plot(TIME, gap_under(command), line, color=colour, linewidth=2, label=label)
    axes.axvspan(0, CONFIG.horizon, color="tab:blue", alpha=0.08, linewidth=0)
    axes.axhspan(0, CONFIG.min_gap, color="tab:red", alpha=0.08, linewidth=0)
    axes.text(CONFIG.horizon / 2, 15, "hold the\ncommand", ha="center", va="center")
    axes.text(CONFIG.horizon + 0.1, 15, "then brake fully", va="center")
    axes.text(CONFIG.horizon + 0.1, CONFIG.min_gap - 2, "closer than min_gap", color="tab:red")
    end, spare = TIME[-1] - 0.1, gap_under(-CONFIG.max_decel).min()
    axes.annotate("", (end, spare), (end, CONFIG.min_gap), arrowprops={"arrowstyle": "<->"})
    margin = f"stopping margin, {result.margin:.1f} m"
    axes.text(end - 0.05, (spare + CONFIG.min_gap) / 2, margin, ha="right")
    axes.set(xlim=(0, TIME[-1]), ylim=(0, GAP + 4), xlabel="Time from now, s", ylabel="Gap, m")
    axes.set_title("The gap if the lead brakes as hard as it can, starting now")
    axes.legend(loc="upper right")
    return figure


if __name__ == "__main__":
    idea().savefig(Path(__file__).parent / "images/idea.png", dpi=110)
