"""A quick share of planar_campaign.py: reckless runs, judged by a referee in continuous time."""

import math

import numpy as np
import planar_campaign as campaign
import pytest
from support.planar_floor import BOX
from support.planar_oracle import Body, World, least_distance

# The first run that comes inside min_gap, or is hit while it moves.
NEEDED_IN = {
    "actuator_delay": 6,
    "actuator_lag": 4,
    "steering_time": 17,
    "obstacle_speed": 20,
    "gap_error": 11,
    "speed_error": 13,
    "turn_error": 27,
    "max_decel": 4,
    "max_lateral_decel": 11,
    "max_turn_decel": 30,
    "age": 4,
    "late_cycles": 11,
}


@pytest.mark.parametrize("seed", range(50))
def test_no_reckless_planner_comes_inside_min_gap(seed):
    verdict, _ = campaign.run(seed)
    assert not verdict.is_violation and not verdict.is_stuck


@pytest.mark.parametrize("name", campaign.COMPENSATIONS)
def test_each_compensation_is_needed(name):
    assert campaign.run(NEEDED_IN[name], without=name)[0].is_violation


@pytest.mark.parametrize("seed", range(20))
def test_a_robot_that_starts_too_near_loses_no_more_than_its_sensors_error(seed):
    assert not campaign.run_from_too_near(seed)[0].is_violation


def test_without_a_filter_most_runs_are_violations():
    def obey(_velocity, _points, nominal, _age, _elapsed):
        return nominal if sum(map(abs, nominal)) < 1e9 else (0.0, 0.0, 0.0), 0.0, 0.0

    assert sum(World(seed).drive(obey).is_violation for seed in range(10)) > 5


def test_the_referee_sees_a_corner_pass_between_two_ticks():
    point, least = np.array([0.3j]), 0.3 - math.hypot(*BOX[0])
    still, half_turn = np.zeros(1), np.array([math.pi])
    found = least_distance(Body(BOX), point, still, still, half_turn, 1.0, least + 1e-4)
    assert least <= found < least + 1e-4
