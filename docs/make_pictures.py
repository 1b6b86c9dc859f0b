"""Draws idea.png and planar.gif from the real filters: python docs/make_pictures.py"""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from PIL import Image

from rtlc_ros.acc import AccConfig, AccFilter
from rtlc_ros.core import Status
from rtlc_ros.formats.parameter_file import read_own_section
from rtlc_ros.formats.shipped import shipped_config
from rtlc_ros.gate.planar import PlanarFilterConfig, PlanarGate
from rtlc_ros.gate.planar.outline import stopping_outlines
from rtlc_ros.sim.planar.loop import PlanarLoop
from rtlc_ros.sim.planar.robot import PlanarRobot
from rtlc_ros.tools.planar_plots import draw_scene, placed

CONFIG = AccConfig(period=0.1, horizon=0.5, max_accel=3.0, max_decel=7.0, lead_max_decel=8.0)
SPEED, GAP, LEAD_SPEED = 20.0, 28.0, 18.0
STEP = 0.001
TIME = np.arange(0.0, 4.5, STEP)

IMAGES = Path(__file__).parent / "images"
CYCLES_A_FRAME = 2
ARROW_TIME = 0.6  # s of driving that an arrow stands for
ROBOT, PLANNER, PASSED, LIMITED = "#1f77b4", "#d62728", "#a8dba8", "#ffd27f"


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


def room(robot: PlanarRobot) -> Figure:
    figure = Figure(figsize=(7.2, 4.1), dpi=100)
    axes = figure.add_axes((0.01, 0.09, 0.98, 0.9), xlim=(-1.2, 5.4), ylim=(-1.75, 1.65))
    axes.set_axis_off()
    draw_scene(axes, robot.scene)
    keys = [
        *axes.plot([], [], color=PLANNER, label="planner's twist"),
        *axes.plot([], [], color="black", label="safe twist"),
        Patch(color=PASSED, label="stopping area: passed"),
        Patch(color=LIMITED, label="limited"),
        *axes.plot([], [], "o", color=PLANNER, label="by this point"),
    ]
    figure.legend(handles=keys, loc="lower center", ncols=5, frameon=False, fontsize=9)
    return figure


def draw_cycle(figure: Figure, robot: PlanarRobot, gate: PlanarGate) -> list:
    axes, result, pose = figure.axes[0], gate.guard.result, (robot.place, robot.heading)
    colour, turn = PASSED if result.status == Status.PASSED else LIMITED, np.exp(1j * robot.heading)
    shapes = [placed(ring, *pose, color=colour) for ring in stopping_outlines(gate.guard.filter)]
    shapes.append(placed(robot.footprint.corners, *pose, color=ROBOT))
    drawn = [axes.add_patch(shape) for shape in shapes]
    for twist, colour in ((gate.nominal.value.value, PLANNER), (result.twist, "black")):
        way = complex(*twist[:2]) * turn * ARROW_TIME
        style = {"color": colour, "width": 0.012, "head_width": 0.06, "zorder": 3}
        drawn.append(axes.arrow(robot.place.real, robot.place.imag, way.real, way.imag, **style))
    if result.point:
        point = robot.place + complex(*result.point) * turn
        drawn += axes.plot(point.real, point.imag, "o", color=PLANNER, zorder=4)
    return drawn


def planar_frames() -> Iterator[Image.Image]:
    """The run of `rtlc sim --config planar_sim`."""
    path = shipped_config("planar_sim.yaml")
    sections = (read_own_section(path, node) for node in ("planar_plant", "planar_planner"))
    loop = PlanarLoop(PlanarFilterConfig.from_file(path), *sections)
    robot = PlanarRobot(loop.plant)
    figure, way = room(robot), []
    canvas, (trail,) = FigureCanvasAgg(figure), figure.axes[0].plot([], [], ":", color=ROBOT)
    for _ in islice(loop.cycles(robot), 0, None, CYCLES_A_FRAME):
        way.append(robot.place)
        trail.set_data(np.real(way), np.imag(way))
        drawn = draw_cycle(figure, robot, loop.gate)
        canvas.draw()
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        for artist in drawn:
            artist.remove()


def save_animation(frames: list[Image.Image], path: Path, milliseconds: int) -> None:
    """With one palette for all frames, only what moves is stored."""
    palette = frames[0].quantize(48, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=milliseconds, loop=0)


if __name__ == "__main__":
    idea().savefig(IMAGES / "idea.png", dpi=110)
    save_animation(list(planar_frames()), IMAGES / "planar.gif", milliseconds=100)
