"""From an object's outline and velocity to a lead, one step at a time."""

import cmath
import math

import numpy as np
import pytest

from rtlc_ros.acc import AccConfig
from rtlc_ros.sensing.objects.corridor import Corridor, Joined, joined
from rtlc_ros.sensing.objects.crossing import Crossing, Errors, crossings
from rtlc_ros.sensing.objects.leads import Lead, Stop, undominated
from rtlc_ros.sensing.objects.shapes import Objects, Outlines, box, disc
from rtlc_ros.sensing.sweep import BadReading

INF = math.inf
CAR = {"max_accel": 2, "max_decel": 6, "accel_error": 1, "lead_max_decel": 4, "horizon": 0.25}
CAR |= {"actuator_delay": 0.25, "speed_error": 0.5, "lead_speed_error": 0.2, "gap_error": 0.3}


def test_shapes_hold_what_they_stand_for_and_turn_with_their_object():
    assert box(4, 2) == [2 + 1j, -2 + 1j, -2 - 1j, 2 - 1j] and box(0, 0) == disc(0)[:4]
    ring = np.array(disc(2))
    assert abs(ring + np.roll(ring, 1)) / 2 == pytest.approx(np.ones(8))
    for size, shape in (
        (-1, disc),
        (-1, lambda side: box(side, 1)),
        (-1, lambda side: box(1, side)),
    ):
        with pytest.raises(BadReading, match="negative size"):
            shape(size)
    found = [((1, 2, 3, math.pi / 2, 5, 1), [1, 2j]), ((0, 0, 0, 0, 0, 0), [7])]
    for own_axes, velocity in ((True, -1 + 5j), (False, 5 + 1j)):
        objects = Objects.of("map", found, str, own_axes)
        assert (objects.centres[0], objects.heights[0]) == (1 + 2j, 3)
        assert objects.velocities[0] == pytest.approx(velocity)
        assert objects.outlines.points == pytest.approx([1j, -2, 7])
    for bad in (((0, 0, 0, 0, 1000, 0), [0]), ((0,) * 6, [0, 1e8])):
        with pytest.raises(BadReading, match=r"out of range \[1\]"):
            Objects.of("map", [found[0], bad, found[1]], str, True)


def test_long_edges_are_divided():
    outlines = Outlines(np.array([0, 3, 3 + 1j, 9j]), np.array([3, 1])).divided(1.6)
    assert outlines.points == pytest.approx([0, 1.5, 3, 3 + 1j, 1.5 + 0.5j, 9j])
    assert outlines.following().tolist() == [1, 2, 3, 4, 0, 5]
    with pytest.raises(BadReading, match="limit of 10000 m"):
        Outlines(np.array([0, 5000.1 + 0j]), np.array([2])).divided(0.5)


def test_a_path_is_joined_at_its_nearest_point_and_ends_where_it_reverses():
    along = cmath.rect(1, 0.3)
    path = (np.array([-4, -2, -2, 1, 4, 4.1 + 2j, 4.1 + 1j, 9]) - 0.5j) * along
    found = joined(path, 0.51)
    assert found.places == pytest.approx([-0.5j * along, *path[3:6]])
    assert found[1:] == pytest.approx((0.5, -0.3))
    assert joined(path[3:5], 1.2).places == pytest.approx(path[3:5])
    for other, tolerance in (
        (path, 0.49),
        (path[1:3], 9),
        (path[:2] + 1.5 * along, 9),
        (path[:5] * along, 9),
    ):
        assert joined(other, tolerance) is None


@pytest.mark.parametrize("radius", [20, -20])
@pytest.mark.parametrize("planned", [0, 12])
def test_on_a_bend_the_bumper_swings_outward_and_its_inner_corner_leads(radius, planned):
    def place(station, aside=0.0):
        return 1j * radius + (aside - radius) * 1j * np.exp(1j * np.asarray(station) / radius)

    plan = Joined(place(np.linspace(0, planned, 300))) if planned else None
    corridor, stations = Corridor(plan, 1 / radius, 4, 2, 30), np.array([10.0, 25.0, 35.0])
    places, inward = place(stations, 1.5), math.copysign(1, radius)
    assert np.array(corridor.locate(places)) == pytest.approx(
        np.array([stations, [1.5] * 3]), abs=0.15
    )
    inner, outer = corridor.clearances(stations[:2], np.zeros(2))[:: int(inward)]
    chord = 1 / 20
    assert -inner == pytest.approx([1 + chord] * 2, abs=0.01)
    assert -outer == pytest.approx([math.hypot(21, 4) - 20 + chord] * 2, abs=0.01)
    leading = 20 * math.atan(4 / 19) + chord
    assert corridor.gaps(stations[:2]) == pytest.approx(stations[:2] - leading, abs=0.02)
    velocities = (3 + 2j) * np.exp(1j * stations / radius)
    rates = corridor.rates(places, velocities)[:2]
    assert rates == pytest.approx([3 / (1 - 1.5 / radius) + 2j] * 2, abs=0.04)


@pytest.mark.parametrize(
    ("aside", "turn", "left", "right"),
    [(0.3, 0, 0.3, 0), (-0.3, 0.2, 0.495, 0.3), (0, -0.2, 0, 0.795)],
)
def test_a_vehicle_beside_its_path_widens_the_corridor_on_its_own_side(aside, turn, left, right):
    along = cmath.rect(1, -turn)
    corridor = Corridor(Joined((np.array([0, 9]) - 1j * aside) * along, aside, turn), 0.0, 4, 3, 30)
    station, found = corridor.locate(np.array([(20 + (2 - aside) * 1j) * along]))
    assert (station[0], found[0]) == pytest.approx((20, 2))
    beyond = np.ravel(corridor.clearances(station, found))
    assert beyond == pytest.approx([2 - 1.5 - left, -2 - 1.5 - right], abs=1e-3)
    assert corridor.gaps(station) == pytest.approx([16 - 1.5 * abs(math.sin(turn))])


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("centre", "rate", "expected"),
    [
        (20 + 1.9j, 10 + 0.9j, (14, 18, 10, 0, 0, 0, INF)),  # its heading's error explains that
        (20 + 2.1j, 10 - 0.9j, None),
        (20 + 2.1j, 1 - 0.2j, None),  # or its speed's
        (20 + 5j, -10 - 3j, (14, 18, -10, 3, 1, 1.5, 7 / 3)),
        (20 + 2.5j, 0.1 - 0.5j, (14, 18, 0.1, 0.5, 1, 0.5 / 0.49, 9)),
        (20 + 1j, 0.5j, (14, 18, 0, 0.5, 0, 0, 2)),
        (20 + 2.1j, 3j, None),
        (2.1, 0, (-3.9, 0.1, 0, 0, 0, 0, INF)),
        (1.9, 0, None),
    ],
)
def test_when_an_object_enters_and_leaves_the_corridor(side, centre, rate, expected):
    def mirrored(z):
        return np.real(z) + 1j * side * np.imag(z)

    outlines = Outlines(mirrored(centre + np.array([*box(4, 2), 50j])), np.array([4, 1]))
    rates = mirrored(np.array([rate, 0]))
    found = crossings(Corridor(None, 0.0, 4, 2, 30), outlines, rates, Errors(0.1, 0.2), [7, 8])
    assert found == ([pytest.approx((7, *expected))] if expected else [])


@pytest.mark.parametrize("side", [1j, -1j])
@pytest.mark.parametrize(("rate", "near", "far"), [(0, 16.3, 22.3), (1, 10.3, 22.3)])
def test_of_a_standing_wall_only_the_part_inside_counts(side, rate, near, far):
    wall = Outlines(np.array([14.3 + 2 * side, 26.3]), np.array([2]))
    corridor, errors = Corridor(None, 0.0, 4, 2, 30), Errors(0.1, 0.2)
    (found,) = crossings(corridor, wall, np.array([rate * side]), errors, [0])
    assert (found.near, found.far) == pytest.approx((near, far))


@pytest.mark.parametrize(
    ("speed", "brake_rate", "time"),
    [(10, 0, 0.8 + 12.3 / 5), (-1, 0, 0.8 + 2.3 / 5), (10, 8, 1.3 + 13.8 / 5), (0, 0.4, 10.8 + 10)],
)
def test_how_long_a_stop_can_take(speed, brake_rate, time):
    acc = AccConfig(**CAR, brake_rate=brake_rate)
    assert Stop(acc, speed, 0.1, 0.3).time == pytest.approx(time)


@pytest.mark.parametrize(
    ("along", "across", "enters", "surely", "leaves", "expected"),
    [
        (8, 0, 0, 0, INF, (50, 8)),
        (0, 0, 0, 0, INF, (50, 0)),
        (8, 1, 1, 1, 9, (52, 8)),
        (0.4, 1, 2, 3.2, 9, (50.78, 0.4)),
        (8, 1, 3, 3.3, 9, None),
        (-2, 1, 1, 1, 2, (46, 0)),
        (-2, 3, 0, 0, 9, (50 - 2 * 3.26, 0)),
        (-2, 1, 0, 0, 9, (50, -2)),
        (-5.15, 0, 0, 0, INF, (50, -5.15)),
        (-6, 0, 0, 0, INF, (50 - 1.2 * 3.26, -5)),
    ],
)
def test_the_lead_that_stands_for_an_object(along, across, enters, surely, leaves, expected):
    stop = Stop(AccConfig(**CAR, oncoming_speed=5), 10, 0.1, 0.3)
    it = Crossing(0, 50, 54, along, across, enters, surely, leaves)
    lead = stop.lead(it)
    assert (lead and lead[:2]) == (expected and pytest.approx(expected))
    assert not lead or (lead.source, lead.is_in_the_way) == (it, not enters)


@pytest.mark.parametrize(
    ("list_age", "planner_decel", "slowest", "hardest"), [(0.3, 0, 8.9, 7), (0, 9, 8.5, 10)]
)
@pytest.mark.parametrize(("along", "time"), [(-1, 0.25), (8, 0.5)])
def test_an_object_is_passed_only_if_the_hardest_stop_still_clears_it(
    list_age, planner_decel, slowest, hardest, along, time
):
    stop = Stop(AccConfig(**CAR, max_planner_decel=planner_decel), 10, 0.1, list_age)
    far = slowest * time - hardest * time**2 / 2 - along * time - 0.3
    for spare in (1e-6, -1e-6):
        it = Crossing(0, far - 4, far - spare, along, 1, 0.25, 0.25, 0.5)
        assert (stop.lead(it) is None) == (spare > 0)


def test_a_lead_that_never_brakes_is_where_it_is_seen():
    stop = Stop(AccConfig(**{**CAR, "lead_max_decel": 0}), 10, 0.1, 0.3)
    assert stop.lead(Crossing(0, 50, 54, 8, 1, 1, 1, 9)).gap == 50


def test_a_narrow_corridor_reaches_as_far_as_sight_and_divides_outlines_finely():
    corridor, wall = Corridor(None, 0.0, 1, 1, 30), Outlines(np.array([0, 1e5j]), np.array([2]))
    assert corridor._stations[-1] == 32
    with pytest.raises(BadReading, match="limit of 20000 m"):
        crossings(corridor, wall, np.zeros(1, complex), Errors(0, 0), [0])


def test_a_plan_of_no_length_goes_on_along_its_last_heading():
    corridor = Corridor(Joined(np.zeros(2, complex), 0.0, 0.2), 0.0, 1, 2, 30)
    assert np.ravel(corridor.locate(np.array([cmath.rect(9, -0.2)]))) == pytest.approx([9, 0])


def test_a_lead_is_dropped_only_behind_one_that_is_no_faster():
    leads = [Lead(gap, speed, "") for gap, speed in ((9, 5), (5, 5), (5, 7), (20, 4), (30, -1))]
    assert undominated(leads) == [leads[1], leads[3], leads[4]]
    stop = Stop(AccConfig(**CAR), 10, 0.1, 0.3)
    rooms = [stop.room(Lead(9, speed, "")) for speed in (-1, 0.4, 20)]
    assert rooms == pytest.approx([9 - 3.26, 9.02, 9 + (20 - 2 * 3.26) * 3.26])


def test_many_places_are_located_and_a_tight_bend_ends_at_a_half_turn():
    stations = np.linspace(0, 30, 600)
    found, _ = Corridor(None, 0.0, 4, 2, 30).locate(stations + 0j)
    assert found == pytest.approx(stations)
    for radius in (5, -5):
        corridor = Corridor(None, 1 / radius, 1, 1, 90)
        assert corridor._stations[-1] == pytest.approx(5 * math.pi, abs=0.5)
        inner = corridor.clearances(np.array([5.0]), np.zeros(1))[radius < 0]
        assert -inner == pytest.approx([0.5 + 0.5**2 / 5], abs=0.005)


def test_a_bend_to_the_left_is_the_mirror_image_of_one_to_the_right():
    stations, plan = np.arange(20.0), Joined(np.array([0, 10 + 0j]))
    left, right = (Corridor(plan, turn, 4, 2, 30) for turn in (0.1, -0.1))
    mirrored = right.clearances(stations, 0 * stations)[::-1]
    assert np.array(left.clearances(stations, 0 * stations)) == pytest.approx(np.array(mirrored))
