"""The closed loop without ROS: the node's own decisions, against a simulated road."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core.decision import Decision
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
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
    config = config.with_a_plain_gap()
    gate = CruiseGate(replace(config, watchdog=replace(config.watchdog, shadow=False)))
    next_sample, sensor_period = 0, round(plant.sensors.period * 1e9)

    def decide(nominal: float, now: int) -> Decision[float]:
        gate.nominal.receive(Nominal(nominal), 0, EPOCH + now)
        return gate.decide(EPOCH + now)

    def sense_until(now: int) -> None:
        nonlocal next_sample
        while next_sample <= now:
            road.advance(next_sample / 1e9)
            sensors.measure(road, next_sample)
            next_sample += sensor_period
        for stamp, reading in sensors.arrived(now):
            gate.sources.receive(reading, EPOCH + stamp, EPOCH + now)
        on_progress(road.time / scenario.duration)

    run = drive(road, config.acc.period, config.acc.min_gap, planner, decide, sense_until)
    run.command_unit = gate.guard.drive.unit
    return run


def drive(
    road: Road,
    period: float,
    min_gap: float,
    planner: Planner,
    decide: Callable[[float, int], Decision[float]],
    sense_until: Callable[[int], None] = lambda now: None,
) -> Run:
    """The closed loop. `decide` is given the nominal and the time, in nanoseconds."""
    vehicle, duration = road.vehicle, road.scenario.duration
    run = Run(min_gap, duration=duration)
    for now in range(0, round(duration * 1e9), round(period * 1e9)):
        sense_until(now)
        road.advance(now / 1e9)
        nominal = planner(vehicle.speed)
        decision = decide(nominal, now)
        vehicle.command(decision.output, road.time)
        state = road.time, vehicle.speed, road.lead_speed, road.gap
        run.samples.append(Sample(*state, nominal, decision.output, decision.status))
        run.warnings |= decision.warnings
    road.advance(duration)
    run.least_gap = road.least_gap
    return run
