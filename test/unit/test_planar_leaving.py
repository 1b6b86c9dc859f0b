"""A robot that is too near already: it is not trapped, and it does not creep."""

import math
import random

import numpy as np
import pytest
from support.planar_floor import CAR, FORK, ROUND, TRACKS_BADLY, Floor, as_points, make_filter, wall

from rtlc_ros.planar import Status

STOP = (0.0, 0.0, 0.0)
DIFFERENTIAL = {"base": "differential"}
ROBOTS = [{}, ROUND, CAR, DIFFERENTIAL, TRACKS_BADLY, {**DIFFERENTIAL, "avoid": "steer"}]


def ahead(gap):
    return wall(0.21 + gap - 0.4j, 0.21 + gap + 0.4j)


def beside(gap):
    return wall(-1 + (0.165 + gap) * 1j, 2 + (0.165 + gap) * 1j, 0.04)


@pytest.mark.parametrize("changes", ROBOTS)
@pytest.mark.parametrize("gap", [0.015, 0.035])
def test_it_cannot_be_pushed_nearer_by_way_of_noise_and_can_back_away(changes, gap):
    floor = Floor(ahead(gap), noise=0.01, **changes)
    floor.drive((0.5, 0, 0), 1.5)
    floor.drive((0.003, 0, 0), 1.5)
    assert min(floor.gaps) > gap - 2e-4
    floor.drive((-0.3, 0, 0), 1.5)
    assert floor.gaps[-1] > 0.2


@pytest.mark.parametrize("changes", ROBOTS)
def test_it_backs_out_of_a_stop_that_the_filter_made(changes):
    floor = Floor(ahead(0.5), noise=0.01, **changes)
    floor.drive((1, 0, 0), 3)
    floor.drive((-0.3, 0, 0), 1.5)
    assert 0.03 <= min(floor.gaps) < 0.1 and floor.gaps[-1] > 0.25


def test_a_car_that_stopped_on_an_arc_straightens_its_wheels_and_leaves():
    floor = Floor(ahead(0.02), **CAR)
    floor.guard.step((0, 0, 0), [], (1e-9, 0, 1e-9))
    floor.drive((-0.3, 0, 0), 1.5)
    assert floor.gaps[-1] > 0.2 and min(floor.gaps) > 0.0199


def test_the_jitter_of_a_standing_robots_odometry_does_not_trap_it():
    guard, points = make_filter(), as_points(ahead(0.035))
    guard.step((0, 0, 0), [], (0, 0, 0))
    assert guard.step((0.002, 0.001, -0.003), points, (-0.2, 0, 0)).status == Status.PASSED


@pytest.mark.parametrize("changes", [{}, {**ROUND, "robot_radius": 0.165}, DIFFERENTIAL, CAR])
def test_it_drives_along_a_wall_that_is_too_near_and_stops_at_its_end(changes):
    floor = Floor(wall(-1 + 0.18j, 1.5 + 0.18j), wall(1.5 - 0.5j, 1.5 + 0.18j), **changes)
    results = floor.drive((0.5, 0, 0), 4.5)
    assert {result.status for result in results[10:30]} == {Status.PASSED}
    front = 0.21 if floor.guard.config.footprint else 0.165
    assert 0.03 <= 1.5 - floor.place.real - front <= 0.08 and min(floor.gaps) > 0.0149


def test_a_concave_robot_drives_along_a_wall_that_is_too_near():
    floor = Floor(wall(-1 + 0.27j, 2 + 0.27j, 0.04), footprint=FORK)
    assert {result.status for result in floor.drive((0.5, 0, 0), 1)} == {Status.PASSED}


def test_it_may_leave_someone_who_steps_close():
    guard, person = make_filter(), [(0.1, 0.18), (0.15, 0.18)]
    assert guard.step((0, 0, 0), [], (0, 0, 0)).status == Status.PASSED
    for toward in ((0, 0.3, 0), (0, 0, 1)):
        assert not any(guard.step((0, 0, 0), person, toward).twist)
    for away in ((0, -0.3, 0), (0.3, 0, 0)):
        assert guard.step((0, 0, 0), person, away).status == Status.PASSED


def test_it_waits_while_something_could_reach_it_before_it_stands():
    guard = make_filter(obstacle_speed=1.0)
    assert not any(guard.step((0, 0, 0), [(0.3, 0)], (-0.3, 0, 0)).twist)
    assert guard.step((0, 0, 0), [(0.7, 0)], (-0.3, 0, 0)).twist[0] < -0.1


@pytest.mark.parametrize("changes", [{}, ROUND, CAR, {"footprint": FORK}, {"avoid": "steer"}])
@pytest.mark.parametrize("seed", range(2))
def test_no_planner_gets_it_nearer_than_it_was_found(changes, seed):
    draw, reach = random.Random(seed), 0.25 if changes.get("footprint") else 0.21
    side = 0.165 if reach == 0.21 and changes != ROUND else reach
    near = wall(-2 + (side + 0.02) * 1j, 2 + (side + 0.02) * 1j, 0.04)
    floor = Floor(near, np.array([-reach - 0.025 + 0j]), **changes)
    for _ in range(25):
        scale = 10 ** draw.uniform(-4, 0)
        left, turn = (scale * draw.choice((0, 1, draw.uniform(-1, 1))) for _ in range(2))
        floor.drive((draw.uniform(-0.3, 0.4), left, turn), 0.2)
    assert min(floor.gaps) > 0.02 - 2e-4 and max(floor.speeds) > 0.02


def test_it_drives_along_a_near_wall_in_spite_of_noise():
    floor = Floor(wall(-1 + 0.19j, 3 + 0.19j, 0.01), noise=0.01)
    floor.drive((0.5, 0, 0), 2)
    assert floor.place.real > 0.6 and min(floor.gaps) > 0.0249


def test_along_a_wall_it_leaves_room_for_all_of_its_errors():
    def speed_at(gap, **changes):
        guard, points = make_filter(min_gap=0.1, **changes), as_points(beside(gap))
        return guard.step(STOP, points, (0.5, 0, 0)).twist[0]

    assert speed_at(0.0095) == 0 and speed_at(0.011) == 0.5
    sideways = 0.02 * 0.25 + 0.02**2 / 2
    assert speed_at(0.0099 + sideways, speed_error=0.02) == 0
    assert speed_at(0.0102 + sideways, speed_error=0.02) == 0.5


def paused(guard):
    guard.note_sent((math.nan,) * 3)
    return guard


def reconfigured(guard):
    new = make_filter(unseen_speed=0.1)
    new.continue_from(guard)
    return new


def told_to_stop(guard):
    guard.note_sent(STOP)
    return guard


@pytest.mark.parametrize("interrupt", [lambda guard: guard, paused, reconfigured, told_to_stop])
@pytest.mark.parametrize(("before", "seems"), [(0.041, 0.025), (0.025, 0.02)])
def test_what_noise_could_explain_wins_no_room(interrupt, before, seems):
    guard = make_filter()
    assert guard.step(STOP, as_points(beside(before)), (0.1, 0, 0)).status == Status.PASSED
    assert interrupt(guard).step(STOP, as_points(beside(seems)), (0.5, 0, 0)).twist == STOP


@pytest.mark.parametrize("interrupt", [lambda g: g.reset(), lambda g: g.note_sent((0.01, 0, 0))])
def test_it_may_drive_along_a_wall_to_which_something_else_has_driven_it(interrupt):
    guard = make_filter()
    guard.step(STOP, [], STOP)
    interrupt(guard)
    assert guard.step(STOP, as_points(beside(0.025)), (0.5, 0, 0)).status == Status.PASSED
