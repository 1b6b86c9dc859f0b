"""Pictures of the footprint filter's runs."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from rtlc_ros.core import Status
from rtlc_ros.sim.planar.config import PlanarPlantConfig
from rtlc_ros.sim.planar.run import PlanarRun, PlanarSample
from rtlc_ros.sim.planar.scene import Footprint, Scene
from rtlc_ros.tools.plots import LIMIT, OTHER, OURS, save, shade_interventions, stacked

FOOTPRINTS_DRAWN = 45
AXES = {"": "ahead (m/s)", "_left": "left (m/s)", "_turn": "turn (rad/s)"}


def plot_planar_run(run: PlanarRun, title: str, path: Path) -> None:
    """The way through the scene, if that is known; each axis that was used; and the gap."""
    table = np.array(run.samples).reshape(-1, len(PlanarSample._fields)).T
    columns = dict(zip(PlanarSample._fields, table, strict=True))
    time = columns["time"]
    used = {
        axis: label
        for axis, label in AXES.items()
        if not axis or np.nan_to_num([columns[f"nominal{axis}"], columns[f"output{axis}"]]).any()
    }
    figure, (*commands, gaps) = stacked(title, [*used.values(), "gap (m)"], 1.5)
    for panel, axis in zip(commands, used, strict=True):
        panel.step(time, columns[f"nominal{axis}"], where="post", color=OTHER, label="nominal")
        panel.step(time, columns[f"output{axis}"], where="post", color=OURS, label="safe")
    shade_interventions(gaps, time, columns["status"])
    gaps.plot(time, columns["gap"], color=OURS, label="gap")
    gaps.axhline(run.required_gap, color=LIMIT, linestyle="--", linewidth=1, label="min_gap")
    gaps.set_ylim(bottom=0)
    if run.plant and run.poses:
        _draw_way(_panel_on_top(figure), run, run.plant)
    save(figure, path)


def draw_scene(panel: Any, scene: Scene) -> None:
    walls = np.array([scene.starts, scene.ends])
    panel.plot(walls.real, walls.imag, color="black", linewidth=1.5)
    for centre, radius in zip(scene.centres, scene.radii, strict=True):
        panel.add_patch(Circle((centre.real, centre.imag), radius, color="black", linewidth=0))
    panel.set_aspect("equal")


def placed(corners: Any, place: complex, heading: float, **style: Any) -> Polygon:
    ring = place + np.asarray(corners) * np.exp(1j * heading)
    return Polygon(np.column_stack([ring.real, ring.imag]), **style)


def _panel_on_top(figure: Figure) -> Any:
    panels = figure.axes
    grid = figure.add_gridspec(len(panels) + 1, height_ratios=[3] + [1] * len(panels))
    for row, panel in enumerate(panels, 1):
        panel.set_subplotspec(grid[row])
    figure.set_figheight(figure.get_figheight() + 3.5)
    return figure.add_subplot(grid[0], xlabel="x (m)", ylabel="y (m)")


def _draw_way(panel: Any, run: PlanarRun, plant: PlanarPlantConfig) -> None:
    draw_scene(panel, Scene(plant.world))
    footprint = Footprint(plant.body.footprint, plant.body.robot_radius)
    circle = footprint.radius * np.exp(2j * np.pi * np.arange(48) / 48)
    corners = circle if footprint.radius else footprint.corners
    for pose in run.poses[:: len(run.poses) // FOOTPRINTS_DRAWN + 1]:
        panel.add_patch(placed(corners, *pose, color=OURS, alpha=0.12))
    way = np.array([place for place, _ in run.poses])
    helped = np.where([sample.status != Status.PASSED for sample in run.samples], way, np.nan)
    panel.plot(way.real, way.imag, color=OURS, label="robot")
    panel.plot(helped.real, helped.imag, color="#e69500", linewidth=2.5, label="filter acts")
