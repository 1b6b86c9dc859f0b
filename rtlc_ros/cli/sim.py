"""`rtlc sim`: the closed loop without ROS, behind a lead or in a room. `sim_model` has models."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from rtlc_ros.cli.output import progress, report_run
from rtlc_ros.core import ConfigError
from rtlc_ros.formats.parameter_file import read_own_section
from rtlc_ros.formats.shipped import find_config
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig
from rtlc_ros.sim.config import PlannerConfig, PlantConfig
from rtlc_ros.sim.loop import Planner, simulate, worst_plant
from rtlc_ros.sim.planar.config import PlanarPlannerConfig, PlanarPlantConfig
from rtlc_ros.sim.planar.loop import PlanarLoop
from rtlc_ros.sim.planar.sensors import ODOMETRY_PERIOD
from rtlc_ros.sim.planner import CruisePlanner
from rtlc_ros.sim.scenario import NAMED, Scenario, ScenarioConfig
from rtlc_ros.tools.configs import read_config
from rtlc_ros.tools.model_files import is_a_model, is_for_a_model

FULL_THROTTLE = 100.0  # m/s, a set speed that is never reached
FULL_THROTTLE_INDOORS = 5.0  # m/s
MAX_STEPS = 5_000_000
DEFAULT_CONFIGS = {"paper": "acc_sim", "indoor": "nav2"}
OPTIONS = ("scenario", "lead_trace", "speed_column", "speed_unit", "time_column", "duration")
FOR_VEHICLES = (
    "lead_trace",
    "speed_column",
    "speed_unit",
    "time_column",
    "set_speed",
    "full_throttle",
)
FOR_MODELS = ("method", "gains", "start", "runs", "period", "horizon", "actuator_delay", "max_age")


def run(arguments: Namespace) -> int:
    if _is_for_a_model(arguments):
        from rtlc_ros.cli import sim_model  # SymPy is slow to load

        _refuse(arguments, FOR_VEHICLES, "is not for a model")
        return sim_model.run(arguments)
    _refuse(arguments, FOR_MODELS, "needs a model. For a vehicle, use the parameter file")
    if arguments.scenario and arguments.lead_trace:
        raise ConfigError("give a scenario or --lead-trace, not both")
    default = None if arguments.lead_trace else DEFAULT_CONFIGS.get(arguments.scenario or "paper")
    path = find_config(name) if (name := arguments.config or default) else None
    config = read_config(path)
    if isinstance(config, PlanarFilterConfig):
        return _in_a_room(config, path, arguments)
    plant = worst_plant(config, _plant_values(path, arguments))
    scenario = plant.scenario.build(config.acc)
    _check_length(scenario.duration, min(config.acc.period, plant.sensors.period))
    for note in scenario.notes:
        print(f"note: {note}", file=sys.stderr)

    trace = plant.scenario.lead_trace
    planner = _planner(config, path, scenario, arguments, recorded=bool(trace))
    with progress("Simulating") as advance:
        result = simulate(config, scenario, planner, plant, advance)
    title = f"Behind {Path(trace).name}" if trace else f"Scenario {plant.scenario.scenario}"
    extra = {"lead_top_speed": max(scenario.lead.speeds), "notes": scenario.notes}
    return report_run(result, title, arguments, **extra)


def _is_for_a_model(arguments: Namespace) -> bool:
    if arguments.scenario or not arguments.config:
        return arguments.scenario not in (None, *NAMED)
    path = find_config(arguments.config)
    return is_a_model(path) or is_for_a_model(path)  # the first is a slip, which is named later


def _refuse(arguments: Namespace, options: tuple[str, ...], why: str) -> None:
    for name in options:
        if (value := getattr(arguments, name)) is not None and value is not False:
            raise ConfigError(f"--{name.replace('_', '-')} {why}")


def _in_a_room(config: PlanarFilterConfig, path: Path | None, arguments: Namespace) -> int:
    if arguments.scenario not in (None, "indoor") or arguments.lead_trace:
        raise ConfigError(f"{config.node} is simulated in a room. It takes no lead and no road")
    plant, planner = (
        read_own_section(path, kind.node) if path else {}
        for kind in (PlanarPlantConfig, PlanarPlannerConfig)
    )
    if arguments.duration:
        plant["duration"] = arguments.duration
    if arguments.full_throttle or arguments.set_speed is not None:
        planner["speed"] = FULL_THROTTLE_INDOORS if arguments.full_throttle else arguments.set_speed
    loop, notes = PlanarLoop(config, plant, planner), []
    _check_length(loop.plant.world.duration, min(config.planar.period, ODOMETRY_PERIOD))
    if config.driving.footprint_topic:
        notes.append("footprint_topic is not simulated. Set footprint or robot_radius too")
        print(f"note: {notes[0]}", file=sys.stderr)
    with progress("Simulating") as advance:
        result = loop.run(advance)
    return report_run(result, "A reckless planner in a room", arguments, notes=notes)


def _check_length(duration: float, step: float) -> None:
    if not 0 < duration <= MAX_STEPS * step:
        raise ConfigError(f"a run takes from 1 to {MAX_STEPS} steps. Pass another --duration")


def _plant_values(path: Path | None, arguments: Namespace) -> dict[str, Any]:
    values = read_own_section(path, PlantConfig.node) if path else {}
    if arguments.scenario or arguments.lead_trace:  # these replace the file's whole scene
        values = {k: value for k, value in values.items() if k not in ScenarioConfig.declared()}
    return values | {name: value for name in OPTIONS if (value := getattr(arguments, name))}


def _planner(
    config: FilterConfig,
    path: Path | None,
    scenario: Scenario,
    arguments: Namespace,
    recorded: bool,
) -> Planner:
    own = read_own_section(path, PlannerConfig.node) if path else {}
    planner = PlannerConfig.from_values(own).planner
    if arguments.full_throttle or (recorded and arguments.set_speed is None):
        return CruisePlanner.for_filter(config, FULL_THROTTLE)
    if arguments.set_speed is not None:
        return CruisePlanner.for_filter(config, arguments.set_speed)
    if own and config.command.kind == "accel":
        return planner.command
    return CruisePlanner.for_filter(config, scenario.speed)
