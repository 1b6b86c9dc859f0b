"""A quick share of physics_campaign.py: the footprint filter on a robot that MuJoCo moves."""

from functools import partial

import numpy as np
import pytest

mujoco = pytest.importorskip("mujoco", reason="needs mujoco, which rosdep does not install")

import physics_campaign as campaign  # noqa: E402
from support import robot_bounds  # noqa: E402
from support.approach_model import TunedApproachModel  # noqa: E402
from support.mujoco_robot import BEAMS, RANGE_NOISE, Robot, scene  # noqa: E402
from support.obstacle_worlds import BARN, HALF, World, clutter, wall_ahead  # noqa: E402
from support.physics_loop import MIN_GAP, SETTINGS, SHIPPED, FootprintFilter, NoFilter  # noqa: E402

needs_barn = pytest.mark.skipif(not BARN.is_file(), reason="RTLC_TEST_DATA holds no BARN worlds")


def test_the_settings_are_true_of_the_robot():
    for name, value in (robot_bounds.braking() | robot_bounds.errors(range(2))).items():
        assert value >= SETTINGS[name] if "decel" in name else 0 < value <= SETTINGS[name], name


@pytest.mark.parametrize("seed", range(10))
def test_the_gap_agrees_with_mujoco(seed):
    world = clutter(seed)
    model, data = scene(World(world.posts, [*world.boxes, (*world.start, HALF)]))
    robot = model.ngeom - 1
    least = min(mujoco.mj_geomDistance(model, data, robot, k, 9, None) for k in range(robot))
    assert world.gaps(*zip(world.start))[0] == pytest.approx(least, abs=1e-4)


def test_the_scanner_measures_a_wall():
    ranges = Robot(wall_ahead(1.0)).scan()
    assert ranges[BEAMS // 2] == pytest.approx(1.0 + HALF.real, abs=RANGE_NOISE)
    assert ranges[0] == np.inf


def test_it_stops_nearer_to_a_wall_than_the_baseline():
    ours, baseline, unfiltered = (
        campaign.wall_run(guard).least_gap
        for guard in (FootprintFilter, TunedApproachModel, NoFilter)
    )
    assert unfiltered == 0 and MIN_GAP <= ours < baseline


def test_the_shipped_settings_stop_it_within_8_cm_of_a_wall():
    assert MIN_GAP <= campaign.wall_run(partial(FootprintFilter, SHIPPED)).least_gap <= 0.08


@pytest.mark.parametrize("seed", range(4))
def test_a_reckless_planner_that_would_crash_keeps_min_gap(seed):
    outcome = campaign.reckless_run(FootprintFilter, seed)
    assert outcome.least_gap >= MIN_GAP and outcome.way > 0.5
    assert campaign.reckless_run(NoFilter, seed).least_gap == 0


@pytest.mark.parametrize("name", ["braking", "delay, lag and errors"])
def test_it_comes_too_near_without_a_compensation(name):
    careless = partial(FootprintFilter, campaign.COMPENSATIONS[name])
    assert any(campaign.reckless_run(careless, seed).least_gap < MIN_GAP for seed in range(4))


@needs_barn
def test_a_blind_follower_gets_through_a_barn_world_in_which_it_would_crash():
    outcome = campaign.barn_run(FootprintFilter, 289)
    assert outcome.least_gap >= MIN_GAP and outcome.arrival < np.inf
    assert campaign.barn_run(NoFilter, 289).least_gap == 0


@needs_barn
def test_it_loses_no_time_in_an_open_barn_world():
    ours, unfiltered = ([campaign.barn_run(guard, 61)] for guard in (FootprintFilter, NoFilter))
    pairs = campaign.needed_no_help(ours, unfiltered)
    assert campaign.time_lost(pairs)[0] <= campaign.MOST_TIME_LOST
