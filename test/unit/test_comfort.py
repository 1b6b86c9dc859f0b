"""Comfort acts early and gently, and never weakens the guarantee."""

import math

import numpy as np
import pytest

from rtlc_ros.acc import AccConfig, AccFilter
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.sim.lead import Lead
from rtlc_ros.sim.loop import simulate
from rtlc_ros.sim.scenario import Scenario

GENTLE = {"time_headway": 2, "comfort_decel": 2.5, "max_jerk": 2}
CAR = {"min_gap": 2, "actuator_delay": 0.15, "actuator_lag": 0.15, "accel_error": 0.3}


def test_comfort_only_ever_lowers_the_command():
    rng = np.random.default_rng(6)
    settings = [{"time_headway": 1.5}, {"comfort_decel": 2}, {"max_jerk": 1}]
    for comfort in (*settings, {"comfort_decel": 50, "max_jerk": 2, "lead_max_decel": 0}):
        config = AccConfig(**comfort)
        gentle, plain = (
            AccFilter(config),
            AccFilter(AccConfig(lead_max_decel=config.lead_max_decel)),
        )
        reasons = set()
        for _ in range(500):
            speed, gap, lead_speed, nominal = rng.uniform([-0.4, 5, 0, -8], [35, 150, 35, 5])
            inputs = speed, rng.choice([gap, gap, math.inf]), lead_speed, nominal
            result = gentle.step(*inputs)
            assert -6.867 <= result.accel <= plain.step(*inputs).accel + 2e-3
            reasons.add(result.reason)
        assert {"", "keeping to the comfort settings"} <= reasons


def drive(values, scenario, nominal):
    run = simulate(FilterConfig.from_values({**CAR, **values}), scenario, lambda _: nominal)
    assert run.gap_held
    return np.array(run.samples).T


def test_it_follows_at_the_headway_and_stops_gently():
    time, speed, _, gap, _, output, _ = drive(
        GENTLE, Scenario(20, 90, Lead.braking(20, 2, 60), 90), 2
    )
    assert gap[time < 60][-1] == pytest.approx(2 + 2 * 20, rel=0.02) and 2 < gap[-1] < 2.5
    assert output.min() >= -2.5 and abs(np.diff(output))[speed[1:] > 0.2].max() <= 0.1 + 1e-9


def test_it_yields_to_the_guarantee_and_to_the_planners_own_braking():
    *_, output, _ = drive(GENTLE, Scenario(25, 60, Lead.braking(25, 9.81, 10), 20), 2)
    assert output.min() < -6
    assert AccFilter(AccConfig(**GENTLE)).step(20, 500, 20, -6).accel == -6


def test_speed_commands_keep_the_headway_and_stop_gently():
    values = {"command.speed_field": "accel.linear.x", "time_headway": 2, "comfort_decel": 2}
    time, speed, _, gap, *_ = drive(values, Scenario(20, 200, Lead.braking(0), 30), 20)
    assert 1 < -(np.diff(speed) / np.diff(time)).min() <= 2 and 2 < gap[-1] < 2.2


def test_easing_starts_from_the_last_command_and_after_a_fault_from_coasting():
    config = AccConfig(max_jerk=10, actuator_delay=0.1)
    acc, successor = AccFilter(config), AccFilter(config)
    acc.step(math.nan, 500, 20, 3)
    assert acc.step(20, 500, 20, 3).accel == pytest.approx(0.5)
    successor.continue_from(acc)
    eased = successor.step(20, 500, 20, 3)
    assert (eased.accel, eased.reason) == (pytest.approx(1), "keeping to the comfort settings")


@pytest.mark.parametrize("cruising", [0.2, 10])
def test_the_headway_is_kept_at_the_highest_speed_that_the_vehicle_can_have(cruising):
    def accel(speed, speed_error):
        config = AccConfig(time_headway=2, min_gap=1, speed_error=speed_error)
        return AccFilter(config).step(speed, 1.5 + 2 * cruising, cruising, 3).accel

    assert accel(cruising, 0) > accel(cruising, 0.1) == pytest.approx(accel(cruising + 0.1, 0))


def test_smoothing_holds_back_before_the_gap_must():
    def accel(smoothing):
        return AccFilter(AccConfig(smoothing=smoothing, gap_error=0.5)).step(20, 30, 20, 3).accel

    assert accel(2) < accel(0)
