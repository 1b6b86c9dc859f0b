"""The closed loop without ROS: the node's own decisions, against a simulated road."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from rtlc_ros.gate.commands import Nominal
from rtlc_ros.gate.config import FilterConfig
from rtlc_ros.gate.speed_gate import make_gate
from rtlc_ros.sim.config import PlantConfig
from rtlc_ros.sim.road import Road
from rtlc_ros.sim.run import Run, Sample
from rtlc_ros.sim.scenario import Scenario
from rtlc_ros.sim.sensors import Sensors
from rtlc_ros.sim.vehicle import SpeedVehicle, Vehicle

Planner = Callable[[float], float]  # from the speed to the nominal command
EPOCH = 10**9  # ns; a stamp of 0 would mean "no stamp"


def worst_plant(config: FilterConfig, given: Mapping[str, Any] | None = None) -> PlantConfig:
    """A vehicle and sensors as bad as `config` allows, but for the plant's parameters `given`."""
    shared = PlantConfig.declared().keys() & config.acc.declared().keys()
    values = {name: getattr(config.acc, name) for name in shared}
    return PlantConfig.from_values(
        {**values, "command_timeout": 2 * config.acc.horizon, **(given or {})}
    )


def make_road(config: FilterConfig, plant: PlantConfig, scenario: Scenario) -> Road:
    kind = SpeedVehicle if config.command.kind == "speed" else Vehicle
    return Road(scenario, kind(plant.vehicle, scenario.speed))


def simulate(
    config: FilterConfig,
    scenario: Scenario,
    planner: Planner,
    plant: PlantConfig | None = None,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Run:
    plant = plant or worst_plant(config)
    road, sensors = make_road(config, plant, scenario), Sensors(plant.sensors)
    vehicle = road.vehicle
    gate = make_gate(replace(config, watchdog=replace(config.watchdog, shadow=False)))
    run = Run(config.acc.min_gap, duration=scenario.duration, command_unit=gate.unit)
    next_sample, sensor_period = 0, round(plant.sensors.period * 1e9)
    for now in range(0, round(scenario.duration * 1e9), round(config.acc.period * 1e9)):
        while next_sample <= now:
            road.advance(next_sample / 1e9)
            sensors.measure(road, next_sample)
            next_sample += sensor_period
        for stamp, reading in sensors.arrived(now):
            gate.sources.receive(reading, EPOCH + stamp, EPOCH + now)
        road.advance(now / 1e9)
        nominal = planner(vehicle.speed)
        gate.nominal.receive(Nominal(nominal), 0, EPOCH + now)
        decision = gate.decide(EPOCH + now)
        vehicle.command(decision.output, road.time)
        state = road.time, vehicle.speed, road.lead_speed, road.gap
        run.samples.append(Sample(*state, nominal, decision.output, decision.status))
        run.warnings |= decision.warnings
        if len(run.samples) % 500 == 0:
            on_progress(road.time / scenario.duration)
    road.advance(scenario.duration)
    run.least_gap = road.least_gap
    return run
