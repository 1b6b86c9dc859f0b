import numpy as np
import pytest
from scipy.integrate import solve_ivp

from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.sim.lead import Lead
from rtlc_ros.sim.loop import simulate
from rtlc_ros.sim.planner import CruisePlanner
from rtlc_ros.sim.road import Road
from rtlc_ros.sim.scenario import Scenario, ScenarioConfig
from rtlc_ros.sim.vehicle import Vehicle, VehicleConfig

DRAG = (0.1, 5, 0.25)


def road_with(speed, gap, lead, **vehicle):
    config = VehicleConfig(**{"command_timeout": 100, **vehicle})
    return Road(Scenario(speed, gap, lead, 100), Vehicle(config, speed))


def test_the_papers_case_ends_at_the_gap_with_a_still_output():
    config = FilterConfig.from_values({"period": 0.1, "lead_max_decel": 0, "drag": DRAG})
    run = simulate(config, ScenarioConfig().build(), CruisePlanner(drag=DRAG).command)
    summary = run.summary()
    assert summary["min_gap"] >= 10
    assert summary["final_gap"] <= 10.009
    assert summary["final_swing"] < 0.05
    assert summary["steps"]["PASSED"] + summary["steps"]["LIMITED"] == 300


def test_the_vehicle_follows_the_papers_dynamics_with_delay_and_lag():
    imperfect = {"actuator_delay": 0.123, "actuator_lag": 0.2, "accel_error": 0.3}
    road = road_with(24, 90, Lead.braking(10), drag=DRAG, **imperfect)
    road.vehicle.settle(0)
    road.vehicle.command(-3, 0)
    road.advance(4)

    def dynamics(time, state):
        _, speed, drive = state
        resistance = (0.1 + 5 * speed + 0.25 * speed**2) / 1650
        return speed, drive + 0.3 - resistance, (-3 * (time > 0.123) - drive) / 0.2

    position, speed, _ = solve_ivp(dynamics, (0, 4), (0, 24, 0), rtol=1e-11, atol=1e-11).y[:, -1]
    assert (road.gap, road.vehicle.speed) == pytest.approx((130 - position, speed), abs=1e-6)


def test_the_least_gap_is_found_between_samples():
    road = road_with(11, 5, Lead.braking(10))
    road.vehicle.command(-6, 0)
    road.advance(1)
    assert road.least_gap == pytest.approx(5 - 1 / 12, abs=1e-9)


def test_without_commands_the_vehicle_brakes_and_stays_stopped():
    road = road_with(10, 50, Lead.braking(0), command_timeout=0.5, max_decel=5)
    road.vehicle.command(0, 0)
    road.advance(10)
    assert (road.vehicle.speed, road.gap) == (0, pytest.approx(50 - 5 - 10))


def test_a_lead_covers_the_area_under_its_speed():
    lead = Lead.braking(20, decel=5, start=1)
    assert np.allclose([lead.at(time) for time in (1, 3, 9)], [(20, 20), (50, 10), (60, 0)])
