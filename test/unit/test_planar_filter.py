"""PlanarFilter as its users call it: what passes, how close it stops, and bad input."""

import math

import numpy as np
import pytest
from support.planar_floor import (
    BOX,
    CAR,
    FORK,
    ROUND,
    Floor,
    as_points,
    make_filter,
    passes_a_corridor,
    post,
    stop_at_a_wall,
    wall,
)

from rtlc_ros.planar import ConfigError, Status

STOP = (0.0, 0.0, 0.0)
WALL = as_points(wall(0.6 - 1j, 0.6 + 1j))
GOOD = {"velocity": (0.5, 0.0, 0.2), "points": [(5.0, 0.0)], "nominal": (0.8, 0.0, 0.5)}


def test_a_free_twist_passes_and_a_blocked_one_is_scaled():
    passed = make_filter().step(**GOOD)
    assert (passed.twist, passed.status, passed.reason) == (GOOD["nominal"], Status.PASSED, "")

    limited = make_filter().step(**{**GOOD, "points": WALL})
    ahead, left, turn = limited.twist
    assert limited.status == Status.LIMITED and limited.reason == "keeping min_gap"
    assert 0.3 < ahead < 0.8 and left == 0 and turn / ahead == pytest.approx(0.5 / 0.8)
    assert limited.point[0] == pytest.approx(0.6) and 0 < limited.margin < 0.6 - 0.21 - 0.04


def test_the_margin_is_what_a_straight_stop_leaves():
    way = 0.5 * (0.1 + 0.05) + 0.5**2 / 2
    result = make_filter().step((0.5, 0, 0), WALL, STOP)
    assert result.margin == pytest.approx(0.6 - 0.21 - way - 0.03 - 0.01)


@pytest.mark.parametrize("age", [0.0, 0.2])
def test_it_is_within_3_percent_of_the_fastest_straight_twist(age):
    time, room = 0.25 + age, 0.6 - 0.21 - 0.04
    fastest = math.sqrt(time**2 + 2 * room) - time
    assert 0.97 * fastest < make_filter().step(STOP, WALL, (2, 0, 0), age).twist[0] < fastest


@pytest.mark.parametrize("seed", range(10))
def test_no_multiple_5_percent_above_a_limited_twist_would_pass(seed):
    velocity, nominal = np.random.default_rng(seed).uniform(-1, 1, (2, 3)) * (1, 1, 2)
    points = as_points(post(0j, 0.6))
    limited = make_filter().step(velocity / 5, points, 2 * nominal)
    assert limited.status == Status.LIMITED and any(limited.twist)
    for share, status in ((1.0, Status.PASSED), (1.05, Status.LIMITED)):
        twist = share * np.array(limited.twist)
        assert make_filter().step(velocity / 5, points, twist).status == status


@pytest.mark.parametrize("noise", [0.0, 0.01])
def test_a_corridor_with_6_cm_a_side_passes_unchanged(noise):
    assert passes_a_corridor(0.06, noise) and not passes_a_corridor(0.005, noise)


@pytest.mark.parametrize("changes", [{}, ROUND, CAR, {"base": "differential"}])
@pytest.mark.parametrize(("speed", "distance"), [(1, 2.5), (3, 12), (-1, -2.5)])
def test_it_stops_within_8_cm_of_a_wall_without_crawling(changes, speed, distance):
    floor, results, took = stop_at_a_wall(speed, distance, **changes)
    assert 0.03 <= min(floor.gaps) <= 0.08 and floor.speeds[-1] < 0.005
    assert max(floor.speeds) == pytest.approx(abs(speed), rel=0.01)
    assert took < abs(speed) + 0.3  # a full stop takes |speed| seconds
    assert Status.INFEASIBLE not in {result.status for result in results}


def test_a_spin_stops_before_a_corner_swings_into_a_post():
    floor = Floor(np.array([0.25j]))
    floor.drive((0, 0, 2), 3)
    assert 0.03 <= min(floor.gaps) < 0.05 and floor.heading > 0.1


def test_a_fork_takes_a_post_between_its_tines():
    floor = Floor(np.array([0.6 + 0j]), footprint=FORK)
    floor.drive((0.5, 0, 0), 3)
    assert 0.03 <= min(floor.gaps) < 0.05 and floor.place.real > 0.55


def test_a_wall_that_cannot_be_avoided_is_reported():
    result = make_filter().step((2, 0, 0), WALL, (2, 0, 0))
    assert (result.twist, result.status) == (STOP, Status.INFEASIBLE) and result.margin < 0


def test_a_twist_in_flight_counts_after_a_change_of_settings():
    old, new = make_filter(), make_filter(min_gap=0.04)
    old.step(STOP, [], (1, 0, 0))
    new.continue_from(old)
    assert new.step(STOP, WALL, STOP).margin < 0 < make_filter().step(STOP, WALL, STOP).margin


def test_a_flood_of_steps_does_not_push_a_twist_out_of_mind():
    guard = make_filter()
    guard.step(STOP, [], (1, 0, 0))
    assert all(guard.step(STOP, WALL, STOP, elapsed=0).margin < 0 for _ in range(120))


def test_each_base_drops_what_it_cannot_do():
    assert make_filter(base="differential").step(STOP, [], (1, 1, 1)).twist == (1, 0, 1)
    result = make_filter(**CAR).step(STOP, [], (0.6, 1, 5))
    assert result.twist == pytest.approx((0.6, 0, 1)) and result.status == Status.LIMITED


def test_moving_obstacles_cost_the_way_that_they_can_come():
    twist = make_filter(obstacle_speed=0.5).step(STOP, WALL, (1, 0, 0)).twist[0]
    assert twist > 0.05 and twist * 0.25 + twist**2 / 2 + 0.5 * (0.2 + twist) < 0.6 - 0.21 - 0.04


@pytest.mark.parametrize(
    "changes",
    [
        {"points": []},
        {"points": np.zeros((0, 2))},
        {"points": [(math.inf, 0), (1e308, 1e308), (3, 4)]},
        {"points": np.full((4, 4), 3, np.float32)[::2, ::2]},
        {"velocity": np.zeros(3, np.float32), "age": np.float32(0.1), "elapsed": 1},
        {"velocity": [0, 0, 0], "nominal": np.array([1, 0, 0])},
    ],
)
def test_any_kind_of_number_is_read(changes):
    assert make_filter().step(**{**GOOD, **changes}).status == Status.PASSED


@pytest.mark.parametrize(
    ("name", "value"),
    [
        (name, value)
        for name in ("velocity", "nominal")
        for value in ((math.nan, 0, 0), (0, math.inf, 0), (0, 0, 10**400), (1, 2), None, "123")
    ]
    + [("points", value) for value in ([(1, math.nan)], [1, 2], [(1, 2, 3)], None, "far")]
    + [("points", value) for value in ([(1, 2), (3,)], [(10**400, 0)], np.ones((200_001, 2)))]
    + [(name, value) for name in ("age", "elapsed") for value in (math.nan, -1, "soon", [])],
)
def test_bad_input_stops_the_robot_and_is_named(name, value):
    guard = make_filter()
    result = guard.step(**{**GOOD, name: value})
    assert (result.twist, result.status) == (STOP, Status.INVALID) and math.isnan(result.margin)
    assert name in result.reason and guard.stopping_area() is None
    assert guard.step(**GOOD).status == Status.PASSED


def test_an_old_state_is_stale():
    result = make_filter().step(**GOOD, age=0.6)
    assert (result.twist, result.status) == (STOP, Status.STALE)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"footprint": ()}, "footprint or robot_radius"),
        ({"footprint": [0.3, 0.2, 0.3, -0.2]}, "from 3 to 256 corners"),
        ({"footprint": [*BOX[:3], ("left", 0)]}, "must hold numbers"),
        ({"footprint": "[[0.3, 0.2], "}, "must be corners such as"),
        ({"footprint": BOX[:2]}, "from 3 to 256 corners"),
        ({"footprint": [(0, 0), (1, 1), (2, 2)]}, "once round the robot"),
        ({"footprint": [BOX[0], BOX[2], BOX[1], BOX[3]]}, "not cross itself"),
        ({"footprint": [(0.3, 0.2), (-0.1, -0.1), (-0.1, 0.1), (0.3, -0.2)]}, "not cross itself"),
        ({"footprint": [*BOX[:3], (math.nan, 0)]}, "footprint must lie within"),
        ({"footprint": [(x, 1 + x % 2) for x in range(41)] + [(40, 0), (0, 0)]}, "16 convex parts"),
        ({"base": "car"}, "min_turn_radius"),
        ({"base": "legs"}, "base"),
        ({"avoid": "jump"}, "avoid"),
        ({"max_decel": 0}, "max_decel"),
        ({"max_lateral_decel": 0.001}, "max_lateral_decel"),
        ({"min_gap": -1}, "min_gap"),
        ({"actuator_delay": math.nan}, "actuator_delay"),
        ({"horizon": 0.01}, "horizon"),
    ],
)
def test_impossible_settings_are_refused(changes, message):
    with pytest.raises(ConfigError, match=message):
        make_filter(**changes)
