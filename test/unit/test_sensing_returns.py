"""From a fan of beams to discs that hold the obstacles, now and from memory."""

import cmath
import math

import numpy as np
import pytest

from rtlc_ros.sensing.doubts import StrayFilter, VanishWatch
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.look import Look
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.sensing.memory import MAX_RETURNS, Memory
from rtlc_ros.sensing.odometry import Pose, Track
from rtlc_ros.sensing.returns import RADIUS, RANGE, TIME, TRAVELLED, TURNED, Returns
from rtlc_ros.sensing.surfaces import filled_in
from rtlc_ros.sensing.sweep import Sweep

NAN, INF, SECOND = math.nan, math.inf, 10**9
AHEAD, NO_MASK = Mounting.of((0, 0, 0), "typed"), Mask([])


def look_of(ranges, mounting=AHEAD, mask=NO_MASK, time=0, pose=None, step=0.1, **more):
    """Its middle beam looks along the sensor's x."""
    sweep = Sweep(-step * (len(ranges) // 2), step, np.array(ranges, float), 0.4, 8.0, **more)
    return Look.of(sweep, mounting, round(time * SECOND), pose or Pose(), mask)


def driving(samples):
    track = Track(4.0)
    for count in range(samples):
        track.add(count * SECOND // 100, (1.0, 0.2, 0.8))
    return track


@pytest.mark.parametrize(("samples", "doubt"), [(200, 0), (101, 4 * 0.2**2 / 2)])
def test_each_beam_is_placed_from_where_the_robot_was_when_it_was_taken(samples, doubt):
    track, mounting = driving(samples), Mounting.of((0.3, -0.1, 0.5), "typed")
    settings = {"time": 1, "pose": track.pose(SECOND), "duration": 0.2, "spread": 0.01}
    look = look_of([2, INF, 3, NAN, 4], mounting, in_order=True, **settings)
    look.place_returns(track, NO_MASK)
    shares, ranges = np.array([0, 0.5, 1]), np.array([2, 3, 4])
    local = 0.3 - 0.1j + ranges * np.exp(1j * (0.3 + 0.4 * shares))
    poses = [track.pose(round((1 + 0.2 * share) * SECOND)) for share in shares]
    true = [p.place + z * cmath.rect(1, p.heading) for p, z in zip(poses, local, strict=True)]
    assert look.returns.places == pytest.approx(true, abs=0.005)
    assert look.returns.facts[RADIUS] == pytest.approx(0.01 * ranges + doubt * shares**2)
    assert look.returns.facts[[TIME, RANGE]].tolist() == [[1, 1, 1], [2, 3, 4]]

    look = look_of([2, 4], mounting, step=0.4, in_order=True, **settings)
    look.place_returns(track, NO_MASK)
    assert (
        abs(cmath.phase(look.returns.places[1] - poses[2].place) - poses[2].heading - 0.45) < 0.02
    )

    look = look_of([2, INF, 3, NAN, 4], mounting, **settings)
    look.place_returns(track, NO_MASK)
    assert look.returns.seen_from(look.pose) == pytest.approx(local * cmath.rect(1, 0.08))
    assert look.returns.facts[RADIUS] == pytest.approx(0.01 * ranges + 0.08 * abs(local))


@pytest.mark.parametrize(("front", "count"), [(1.1, 6), (1.39, 1), (1.41, 0)])
def test_what_is_too_close_fills_the_blind_part_of_its_beam_outside_the_robot(front, count):
    mask = Mask([((front, 1), (-1, 1), (-1, -1), (front, -1))])
    look = look_of([-INF], Mounting.of((1, 0, 0), "typed"), mask)
    look.place_returns(Track(0.0), mask)
    assert look.returns.places == pytest.approx((1.025 + 0.05 * np.arange(8))[8 - count :])
    assert (look.returns.facts[RADIUS] == 0.025).all() and look.hidden[0] == (not count)


def test_a_beam_that_ends_on_the_robot_is_unknown_and_no_sign_of_life():
    mask, mounting = Mask([((1, 1), (-1, 1), (-1, -1), (1, -1))]), Mounting.of((-3, 0, 0), "typed")
    look = look_of([1.9, 3.9, 4.1], mounting, mask)
    assert look.hidden.tolist() == [False, True, False] and np.isnan(look.sweep.ranges[1])
    tilted = Mounting.of((0, 0, 0, 0, math.acos(0.25), 0), "typed")
    assert look_of([3.9], tilted, mask).hidden[0] and not look_of([3.9], tilted, mask).is_alive
    assert [look_of([INF, far]).is_alive for far in (7.99, 7.995)] == [True, False]
    assert look_of([INF], proves_life=True).is_alive


@pytest.mark.parametrize("angles", [(0, 0, 1), (math.pi, 0, -2), (0.9, 0.7, 0.3)])
def test_a_place_is_found_between_the_beams_that_pass_it(angles):
    mounting = Mounting.of((0.3, -0.2, 0.5, *angles), "typed")
    beams = 2 * np.array([np.cos([-0.15, 0.05]), np.sin([-0.15, 0.05]), [0, 0]])
    x, y, _ = mounting.rotation @ beams + mounting.position[:, None]
    found = look_of([1, 2, 3, 4, 5], mounting).beams_around(x + 1j * y)
    assert np.array(found) == pytest.approx(np.array([[2, 2], [1, 3], [2, 4]]))
    level = look_of([1, 2, 3], mounting, level=True).beams_around(np.array([2.3 - 0.1j]))
    assert np.ravel(level) == pytest.approx([abs(2 + 0.1j), 2, 3])


def test_an_upright_fan_sees_no_place():
    upright = look_of([1, 2, 3], Mounting.of((1, 0, 0, 1.53, 0, 0), "typed"))
    distance, *beams = upright.beams_around(np.array([3 + 0j]))
    assert distance == [2] and np.isnan(beams).all()


@pytest.mark.parametrize(
    ("place", "seen_at", "beams", "age", "is_kept"),
    [
        (2, 2, (5, 5), 0.49, True),  # a scan may miss it
        (2, 2, (5, 5), 0.51, False),
        (2, 2, (5, 2.014), 0.1, False),  # seen again
        (2, 2, (2.016, 5), 0.1, True),
        (2, 2, (0.5, 0.5), 0.1, False),  # something nearer stands for it
        (2, 2, (NAN, 2), 9, True),  # no beam can deny it
        (2, 2, (-INF, 2), 9, True),
        (2.2, 2, (NAN, 2), 9, False),  # but it is far from the robot
        (2.2, 2, (NAN, 2), 0.1, True),
        (0.415, 1, (5, 5), 9, True),  # in the blind zone
        (0.425, 1, (5, 5), 9, False),
        (0.415, 0.419, (5, 5), 9, False),  # it was seen this near
        (0.415, 0.421, (5, 5), 9, True),
    ],
)
def test_what_is_remembered(place, seen_at, beams, age, is_kept):
    pose = Pose(3 + 1j, 2.0)
    where = np.array([pose.place + cmath.rect(place, 2 - 0.05)])
    old = Returns.seen(where, np.array([seen_at]), 0.0, Pose(), 10 * SECOND)
    look = look_of([*beams, 5], time=10 + age, pose=pose)
    for duration in (0.5, 0):
        memory = Memory(duration, 0.01)
        for replaced in ([old], []):
            memory.review(replaced, look, pose, 0.6)
            assert len(memory.returns.places) == (is_kept and duration > 0)
    memory.clear()
    assert not len(memory.returns.places)


def test_a_full_memory_merges_returns_into_discs_that_hold_them():
    random_, count = np.random.default_rng(0), MAX_RETURNS + 300
    facts = random_.uniform(0, 0.01, (5, count))
    old = Returns(random_.uniform(-0.75, -0.25, (count, 2)) @ (1, 1j), facts)
    memory = Memory(9, 0.0)
    memory.review([old], look_of([5, 5, 5]), Pose(), 0.0)
    kept = memory.returns
    assert MAX_RETURNS / 2 < len(kept.places) <= MAX_RETURNS and kept.facts[RADIUS].max() < 0.025
    for place, its in zip(old.places[::11], facts.T[::11], strict=True):
        holds = abs(kept.places - place) + its[RADIUS] <= kept.facts[RADIUS] + 1e-12
        holds &= (its[[TIME, RANGE]] <= kept.facts[[TIME, RANGE]].T).all(axis=1)
        assert (
            holds & (its[[TRAVELLED, TURNED]] >= kept.facts[[TRAVELLED, TURNED]].T).all(1)
        ).any()


def test_a_surface_is_filled_in_between_neighbours_of_one_scan():
    places = 1j * np.cumsum([0, 0.1, 0.019, 0.05, 0.16, 0.1, 0.1, 0.009])
    radii, ages = np.arange(8.0)[::-1] % 3, np.array([0, 0, 0, 0, 0, 1, 1, 1])
    spacing = np.array([0, 0.015, 0.01, 0.01, 0.01, 0.01, 0, 0.0001])
    found, sizes = filled_in(places, radii, spacing, ages)
    added = [0.025, 0.05, 0.075, 0.119 + 0.05 / 3, 0.119 + 0.1 / 3, 0.532, 0.535]
    assert found == pytest.approx([*places, *1j * np.array(added)])
    assert sizes.tolist() == [*radii, 1, 1, 1, 2, 2, 1, 1]


@pytest.mark.parametrize(
    ("ranges", "believed"),
    [
        ([2, 2.16, INF, 2, 2.17], [1, 1, 1, 0, 0]),
        ([20, 20.39, INF, 20, 20.41], [1, 1, 1, 0, 0]),
        ([1, 5] * 50, [0] * 100),
        ([1, 5] * 51, [1] * 102),
    ],
)
def test_a_return_is_lone_if_its_neighbours_are_far_from_it(ranges, believed):
    look = look_of(ranges, step=0.01)
    StrayFilter().apply(look, SECOND, np.zeros(0, complex))
    assert (~np.isnan(look.sweep.ranges)).tolist() == list(map(bool, believed))
    assert (look.with_strays or look.sweep).ranges.tolist() == ranges


@pytest.mark.parametrize("way", [1, -1, 1j])
@pytest.mark.parametrize(
    ("off", "later", "is_believed"), [(0.119, 1, True), (0.121, 1, False), (0, 1.01, False)]
)
def test_a_lone_return_counts_once_it_is_repeated_in_place(way, off, later, is_believed):
    strays, mounting, nothing = (
        StrayFilter(),
        Mounting.of((0.5, 0, 0), "typed"),
        np.zeros(0, complex),
    )
    strays.apply(look_of([1], mounting, time=5, pose=Pose(9j, 1.0), step=0.01), SECOND, nothing)
    strays.apply(look_of([1], mounting, time=5, pose=Pose(-9, 1.0), step=0.01), SECOND, nothing)
    place = 9j + cmath.rect(1.5, 1)
    pose = Pose(place + off * way - cmath.rect(2.5, -1), -1.0)
    for doubter, known in ((strays, nothing), (StrayFilter(), np.array([place + 9, place, -9]))):
        look = look_of([2], mounting, time=5 + later, pose=pose, step=0.01)
        doubter.apply(look, SECOND, known)
        assert (look.sweep.ranges[0] == 2) == (is_believed or (off == 0 and len(known) > 0))


@pytest.mark.parametrize(
    ("distance", "beams", "turn", "is_doubted"),
    [
        (1.5, 56, 0, True),
        (1.51, 56, 0, False),
        (1.4, 56, 0, False),  # narrower than 0.8 m
        (1.5, 56, -0.04, False),  # a turn explains some
        (0.5, 250, 1.9, True),
    ],
)
def test_a_near_wall_does_not_vanish_at_once(distance, beams, turn, is_doubted):
    watch, wall = VanishWatch(), [distance] * beams + [9, NAN, INF]
    old = look_of(wall, step=0.01, pose=Pose(5j, 1.0))

    def doubted(silent, place=5j):
        look = look_of([INF] * silent + wall[silent:], step=0.01, pose=Pose(place, 1 + turn))
        watch.apply(look, [old] if silent == beams and place == 5j else [])
        assert bool(watch.note) == np.isnan(look.sweep.ranges[0])
        return np.count_nonzero(np.isnan(look.sweep.ranges)) - 1

    assert [doubted(n) for n in (beams, beams // 2, beams // 2 - 1, beams - 1)] == [
        count * is_doubted for count in (beams, beams // 2, 0, 0)
    ]
    places = 5j, 0.99 + 5j, 1.01 + 5j
    assert [doubted(beams, place) > 0 for place in places] == [is_doubted, is_doubted, False]


def test_a_wall_is_not_missed_by_a_cone_or_by_a_scan_of_another_length():
    for first, second, is_cone in ((99, 99, True), (98, 99, False), (99, 98, False)):
        watch, old = VanishWatch(), look_of([1.5] * 99, step=0.01)
        watch.apply(look_of([INF] * first, step=0.01, is_cone=is_cone), [old])
        watch.apply(look := look_of([INF] * second, step=0.01), [])
        assert watch.note == "" and (look.sweep.ranges == INF).all()
