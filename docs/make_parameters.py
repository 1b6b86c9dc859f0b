"""Prints docs/parameters.md from the declarations: python docs/make_parameters.py"""

from rtlc_ros.core.settings import Setting
from rtlc_ros.formats.node_config import NodeConfig
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.model import ModelFilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig
from rtlc_ros.sim.config import PlannerConfig, PlantConfig
from rtlc_ros.sim.planar.config import PlanarPlannerConfig, PlanarPlantConfig
from rtlc_ros.sim.robot import RobotPlannerConfig, RobotPlantConfig

INTRODUCTION = """\
# Parameters

<!-- Generated: .venv/bin/python docs/make_parameters.py > docs/parameters.md -->

Units are SI. An integer serves for a float. An unknown name is an error, which suggests the
nearest known one. Those of `safety_filter` and `planar_filter` can change at run time, except
those marked *fixed*. The other nodes take theirs at the start.
In YAML, `gap.topic` is `topic` under `gap`.
"""
NODES: list[type[NodeConfig]] = [
    FilterConfig,
    PlanarFilterConfig,
    ModelFilterConfig,
    PlantConfig,
    PlannerConfig,
    PlanarPlantConfig,
    PlanarPlannerConfig,
    RobotPlantConfig,
    RobotPlannerConfig,
]


def row(name: str, setting: Setting) -> str:
    default = setting.default
    if isinstance(default, bool):
        default = str(default).lower()
    elif isinstance(default, tuple):
        default = list(default)
    shown = "derived" if default is None else f"`{default}`" if default != "" else ""
    fixed = " *Fixed.*" if setting.fixed else ""
    return f"| `{name}` | {shown} | {setting.allowed} | {setting.meaning}.{fixed} |"


def page() -> str:
    lines = [INTRODUCTION]
    for node in NODES:
        lines += [f"## `{node.node}`\n", "| Name | Default | Range | Meaning |", "|---" * 4 + "|"]
        lines += [*(row(name, setting) for name, setting in node.declared().items()), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    print(page(), end="")
