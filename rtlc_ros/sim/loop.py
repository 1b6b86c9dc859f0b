"""The closed loop without ROS: the node's own decisions, against a simulated road."""

from collections.abc import Callable

from rtlc_ros.gate.acc_gate import AccGate
from rtlc_ros.gate.config import FilterConfig
from rtlc_ros.sim.road import Road
from rtlc_ros.sim.run import Run, Sample
from rtlc_ros.sim.scenario import Scenario
from rtlc_ros.sim.sensors import SensorConfig, Sensors
from rtlc_ros.sim.vehicle import Vehicle, VehicleConfig

Planner = Callable[[float], float]  # from the speed to the nominal command


def simulate(
    config: FilterConfig,
    scenario: Scenario,
    planner: Planner,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Run:
    """The vehicle and its sensors are as bad as `config` allows."""
    acc = config.acc
    vehicle = Vehicle(_worst_vehicle(config), scenario.speed)
    sensors = Sensors(
        SensorConfig(
            gap_error=acc.gap_error,
            speed_error=acc.speed_error,
            lead_speed_error=acc.lead_speed_error,
        )
    )
    road, gate = Road(scenario, vehicle), AccGate(config)
    run = Run(acc.min_gap, duration=scenario.duration)
    period = round(acc.period * 1e9)
    for now in range(0, round(scenario.duration * 1e9), period):
        road.advance(now / 1e9)
        nominal = planner(vehicle.speed)
        if reading := sensors.measure(road):
            gate.state.receive(reading, 0, now)
        gate.nominal.receive(nominal, 0, now)
        decision = gate.decide(now)
        vehicle.command(decision.output, road.time)
        state = road.time, vehicle.speed, road.lead_speed, road.gap
        run.samples.append(Sample(*state, nominal, decision.output, decision.status))
        if len(run.samples) % 500 == 0:
            on_progress(road.time / scenario.duration)
    road.advance(scenario.duration)
    run.least_gap = road.least_gap
    return run


def _worst_vehicle(config: FilterConfig) -> VehicleConfig:
    shared = VehicleConfig.declared().keys() & config.acc.declared().keys()
    values = {name: getattr(config.acc, name) for name in shared}
    return VehicleConfig(**values, command_timeout=2 * config.acc.horizon)
