"""Which objects count, and how far away they are, against a brute-force sweep of the vehicle."""

import math
import random

import numpy as np
import pytest
from support.autoware import OBJECTS, PATH
from support.autoware_rig import SAY, Drive, Rig
from support.following import rms_jerk
from support.object_road import BUMPER, LANE, Road, Thing, changing_lanes, moving

STRAIGHT = Road()
BEND = Road((30, 0), (150, 1 / 80))
CIRCLE = Road((300, -1 / 120))
PERSON = {"size": 0.6, "label": 7}
TRUCK = (18.0, 2.5)
WEDGE = [3 + 0j, -1 + 2j, -2 + 0.5j, -1 - 1.5j]


def leads(road, things, speed=10.0, station=0.0, planned=True, values=None):
    rig = Rig(road, values)
    for rig.time in (-0.2, -0.1, 0.0):
        rig.move(station + speed * rig.time, speed)
    if planned:
        rig.plan(station)
    rig.show(things)
    return rig.leads()


def random_road(chance):
    pieces = []
    for _ in range(3):
        curvature = chance.choice([-1, 1]) / chance.choice([8, 15, 40, 200])
        pieces += [
            (chance.uniform(0, 15), 0),
            (min(chance.uniform(0.3, 1) / abs(curvature), 40), curvature),
        ]
    return Road(*pieces)


def sweep_errors(seed, count):
    """For random standing shapes: (gap told, true gap, true gap of a wider vehicle)."""
    chance = random.Random(seed)
    rig = Rig(road := random_road(chance), {"objects.corridor_width": 1.9})
    rig.move(station := chance.uniform(0, 20), 5.0)
    rig.plan(station, spacing=0.5)
    for _ in range(count):
        size = chance.choice([(4.5, 1.9), TRUCK, 0.6, 3.0, WEDGE])
        route = moving(station + chance.uniform(18, 85), chance.gauss(0, 3))
        thing = Thing(route, size, chance.choice([0, chance.uniform(-3, 3)]))
        rig.show([thing])
        corners, told = thing.corners(road, 0), min(rig.leads(), default=(math.inf,))[0]
        yield told, road.free_way(station, corners), road.free_way(station, corners, 1.25)


@pytest.mark.parametrize("seed", range(10))
def test_a_gap_is_never_too_long_and_nothing_far_beside_the_path_counts(seed):
    told, true, wider = np.array(list(sweep_errors(seed, 40))).T
    assert 10 < np.isfinite(true).sum() < 40
    assert (told <= true).all()
    assert (told >= wider - 1.5).all()


@pytest.mark.parametrize("size", [(4.5, 1.9), TRUCK, WEDGE])
def test_on_a_straight_road_the_gap_is_exact(size):
    rear = {(4.5, 1.9): 2.25, TRUCK: 9.0}[size] if isinstance(size, tuple) else 2.0
    (found,) = leads(STRAIGHT, [Thing(moving(40, speed=7), size)])
    assert found == pytest.approx((40 - rear - BUMPER, 7), abs=1e-3)


def test_a_truck_across_the_road_counts_though_no_corner_is_in_the_way():
    (found,) = leads(STRAIGHT, [Thing(moving(40), TRUCK, math.pi / 2)])
    assert found == pytest.approx((40 - 1.25 - BUMPER, 0), abs=1e-3)


def test_of_a_wall_only_the_part_in_the_way_counts():
    wall = Thing(moving(0), [0 + 3j, 60 + 0j, 60 + 1j, 0 + 4j])
    (found,) = leads(STRAIGHT, [wall])
    assert found[0] == pytest.approx((3 - 1.15) * 20 - BUMPER, abs=0.01)


TRAFFIC = [
    *(Thing(moving(station, -LANE, 17)) for station in (-10, 2, 9, 40)),
    *(Thing(moving(station, LANE, -22)) for station in (15, 45, 70, 100, 130)),
    Thing(moving(60, -LANE, 15), TRUCK),
    Thing(moving(-9, 0, 15)),
    Thing(moving(55, 2.9 + LANE)),
    Thing(moving(35, -6, 1.4), **PERSON),
]


@pytest.mark.parametrize(("road", "planned"), [(STRAIGHT, False), (BEND, True)])
def test_other_lanes_and_what_is_behind_cause_no_braking(road, planned):
    assert Drive(road, TRAFFIC, 15, 4, planned).statuses == {"PASSED"}


def among_traffic(route, speed, duration, nominal):
    """On a winding road, with noise on every object."""
    road = Road((60, 0), (150, 1 / 250), (200, -1 / 250))
    others = [
        *(Thing(moving(station, -LANE, 12)) for station in (-40, -15, 10)),
        *(Thing(moving(station, LANE, -15)) for station in range(30, 800, 80)),
        *(Thing(moving(station, -6.5, 1.4), **PERSON) for station in range(20, 300, 70)),
    ]
    return Drive(road, [Thing(route), *others], speed, duration, nominal=nominal, noise=1 / 3)


def test_a_careful_planner_is_left_alone_in_stop_and_go_traffic():
    def lead(time):  # from 12 m/s to rest and back, at up to 1.6 m/s²
        return 35 + 6 * time + 6 / (pace := math.tau / 24) * math.sin(pace * time), 0.0

    def planner(time, vehicle):  # 5 m and 2 s behind
        spare = lead(time)[0] - vehicle.station - 2.25 - BUMPER - 5 - 2 * vehicle.speed
        opening = (lead(time + 0.01)[0] - lead(time)[0]) / 0.01 - vehicle.speed
        return 0.2 * spare + 0.5 * opening - 0.5

    drive = among_traffic(lead, 12, 24, planner)
    assert drive.statuses == {"PASSED"} and drive.slowest < 1


def test_a_pushing_planner_is_held_back_calmly():
    drive = among_traffic(moving(25, 0, 10), 10, 12, nominal=3)
    assert drive.statuses <= {"PASSED", "LIMITED"} and 145 - drive.station - 2.25 - BUMPER < 17
    assert rms_jerk([each.output for each in drive.decisions[-200:]], 0.03) < 1
    assert not any(each.warnings for each in drive.decisions)


def test_with_no_path_the_present_arc_serves():
    assert not leads(
        CIRCLE, [Thing(moving(s, LANE, -20)) for s in range(20, 120, 10)], 15, 10, False
    )
    (found,) = leads(CIRCLE, [Thing(moving(90))], 15, 10, False)
    assert found[0] == pytest.approx(80 - 2.25 - BUMPER, abs=0.2)


@pytest.mark.parametrize("flaw", ["stale", "beside", "reversed", "ended", "empty", ""])
def test_a_path_that_the_vehicle_does_not_follow_is_not_used(flaw):
    """The path bends away, and the car stands straight ahead."""
    rig = Rig(BEND)
    rig.time = -1.1 if flaw == "stale" else 0.0
    path = SAY.trajectory(BEND, 0, rig.time, {"ended": -0.5, "empty": -5}.get(flaw, 150))
    path.points = path.points[:: -1 if flaw == "reversed" else 1]
    rig.send(PATH, path)
    rig.time = 0.0
    rig.move(0, 10, aside=1.3 if flaw == "beside" else 0)
    rig.send(OBJECTS, SAY.objects(STRAIGHT, [Thing(moving(80))], 0))
    assert len(rig.leads()) == bool(flaw)


def test_the_corridor_goes_on_beyond_the_end_of_the_path():
    rig = Rig(Road((20, 1 / 30)))
    rig.move(-10, 10)
    rig.plan(-10, length=40)
    rig.show([Thing(moving(70))])
    assert rig.leads()[0][0] == pytest.approx(80 - 2.25 - BUMPER, abs=0.1)


def test_the_corridor_goes_on_where_the_path_reverses():
    rig = Rig(STRAIGHT)
    rig.move(0, 2)
    path = SAY.trajectory(STRAIGHT, 0, 0, length=10.5)
    path.points += SAY.trajectory(Road((10, 0.05)), 0, 0, length=8).points[::-1]
    rig.send(PATH, path)
    rig.show([Thing(moving(20))])
    assert rig.leads() == [pytest.approx((20 - 2.25 - BUMPER, 0), abs=0.01)]


@pytest.mark.parametrize(("aside", "turn"), [(0.9, 0), (0.3, 0.15)])
def test_a_vehicle_beside_its_path_is_guarded_where_it_is(aside, turn):
    rig = Rig(STRAIGHT)
    rig.move(0, 5, aside, turn)
    rig.plan()
    rig.show([Thing(moving(8, 2.0), **PERSON)])
    assert 3 < rig.leads()[0][0] < 4


def test_the_odometry_bridges_a_late_transform():
    rig = Rig(CIRCLE)
    for step in range(-12, 1):
        rig.time = step * 0.05
        rig.move(20 + 25 * rig.time, 25, tf=step < -9)
    rig.show([Thing(moving(80))])
    assert -0.3 < rig.leads()[0][0] - (60 - 2.25 - BUMPER) < 0


def test_a_heading_within_its_error_is_no_cut_in():
    """At 25 m/s that explains 0.9 m/s. The rest must cross 1.3 m in the 5.5 s of a stop."""
    assert not leads(STRAIGHT, [Thing(moving(20, LANE, 25, -1.0))], 25)
    assert leads(STRAIGHT, [Thing(moving(20, LANE, 25, -1.2))], 25)


@pytest.mark.parametrize(
    ("station", "aside", "across", "counts"),
    [
        (40, 4, -1.4, True),
        (40, 4, 1.4, False),  # walks away
        (40, 12, -1.4, False),  # the vehicle could stand long before
        (9, 4, -1.4, False),  # even full braking would pass it first
    ],
)
def test_a_pedestrian_counts_if_it_may_get_in_the_way(station, aside, across, counts):
    found = leads(STRAIGHT, [Thing(moving(station, aside, 0, across), **PERSON)], 14)
    assert [round(gap) for gap, _ in found] == [36] * counts


@pytest.mark.parametrize(("distance", "hidden"), [(15, False), (40, False), (15, True)])
def test_a_car_that_the_lead_swerves_around_is_not_hit_if_it_is_listed(distance, hidden):
    swerves = (230 - distance - 95) / 30
    lead = Thing(changing_lanes(95, 30, 0, LANE, swerves - 0.4, 0.8))
    standing = Thing(moving(230), seen_from=swerves + 0.4 if hidden else 0)
    drive = Drive(STRAIGHT, [lead, standing], 30, 13, nominal=3, values={"objects.sight": 250.0})
    assert drive.runs_into(standing, margin=2) == ("INFEASIBLE" in drive.statuses) == hidden
    assert "car ab01" in drive.reasons and drive.station > 215


@pytest.mark.parametrize("road", [STRAIGHT, BEND])
@pytest.mark.parametrize("station", [30, 38, 46, 54])
def test_a_crossing_pedestrian_is_not_hit(road, station):
    person = Thing(moving(station, -5.5, 0, 1.5), **PERSON)
    drive = Drive(road, [person], 12, 5.5)
    assert not drive.runs_into(person) and "pedestrian ab00" in drive.reasons


def test_a_cut_in_is_braked_for_before_it_reaches_the_lane():
    car = Thing(changing_lanes(40, 12, LANE, 0, 0, 5))
    drive = Drive(BEND, [car], 22, 6)
    first = next(each for each in drive.decisions if "car ab00" in each.reason)
    assert "heading into the planned path" in first.reason
    assert not drive.runs_into(car, margin=2)


@pytest.mark.parametrize(("speed", "bound"), [(5, 14), (20, 14), (5, 0)])
def test_the_vehicle_stands_before_an_oncoming_car_arrives(speed, bound):
    car = Thing(moving(130, 0, -speed))
    drive = Drive(STRAIGHT, [car], 10, 9, values={"oncoming_speed": bound})
    assert "INVALID" not in drive.statuses and drive.decisions[0].status.name == "PASSED"
    arrived = [row for row in drive.track if car.route(row[0])[0] - row[1] < 2.25 + BUMPER + 2]
    assert not arrived or arrived[0][2] == 0
    assert drive.slowest < 5


def test_an_empty_list_is_a_clear_road_only_as_far_as_sight():
    drive = Drive(STRAIGHT, [], 10, 8, nominal=3, values={"objects.sight": 60.0})
    assert 15 < drive.speed < math.sqrt(2 * 5.5 * 58)


def test_a_lead_that_drives_out_of_sight_does_not_seem_to_brake():
    drive = Drive(STRAIGHT, [Thing(moving(102, speed=14))], 12, 3)
    assert not any(decision.warnings for decision in drive.decisions)
