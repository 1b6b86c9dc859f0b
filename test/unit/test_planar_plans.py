"""Where a plan is just proved and just refused, worked out from the proof page's formulas."""

import cmath
import copy
import math
import pickle
import random

import numpy as np
import pytest
from support.planar_floor import CAR, ROUND, SETTINGS, as_points, make_filter, wall

from rtlc_ros.planar import PlanarConfig, Status
from rtlc_ros.planar.area import standing, swept
from rtlc_ros.planar.clearance import Pair
from rtlc_ros.planar.history import History
from rtlc_ros.planar.leaving import Predicament, at_most, leads_away

STOP = (0.0, 0.0, 0.0)
NOTHING = np.zeros(0, complex)
DECELS = {"max_decel": 1.5, "max_lateral_decel": 0.7, "max_turn_decel": 2.5}
GAP, LAG, ACTS_FOR, RESERVE, HAIR = 0.04, 0.05, 0.2, 1e-4, 1e-7


def history(**changes):
    return History(PlanarConfig(**{**SETTINGS, **DECELS, **changes}))


def sides(envelope):
    """(Axis, sign, V, Z) of all six."""
    for axis, both in enumerate((envelope.ahead, envelope.aside, envelope.turn)):
        yield axis, 1, both.plus.top, both.plus.line
        yield axis, -1, both.minus.top, both.minus.line


def passes(guard, places, twist, velocity=STOP, age=0.0, radii=None):
    places = np.array(places, complex)
    return guard.decide(velocity, places, twist, age, None, radii).status == Status.PASSED


@pytest.mark.parametrize("seed", range(12))
def test_each_twist_counts_for_as_long_as_it_can_act(seed):
    draw, sent, age = random.Random(seed), history(), 0.03 * (seed % 3)
    doubts, errors = (0.01, 0.02, 0.03), (0.04, 0.05, 0.06)
    velocity, *twists = (
        tuple(draw.choice((0, 1)) * draw.uniform(-1, 1) for _ in range(3))
        for _ in range(1 + seed % 6)
    )
    for twist in reversed(twists):
        sent.record(twist, 0.0, 0.045)
    *ends, unknown_until = (0.1 + age - 0.045 * k for k in range(len(twists) + 1))
    for axis, sign, top, line in sides(sent.stopping(velocity, doubts, errors, age)):
        speed, decel = max(sign * velocity[axis] + doubts[axis], 0), [*DECELS.values()][axis]
        acting = [(speed, max(unknown_until, 0) * (speed > 0))] + [
            (max(sign * twist[axis], 0) + errors[axis], end)
            for twist, end in zip(twists, ends, strict=True)
            if any(twist) and end > 0
        ]
        assert top == pytest.approx(max(setpoint for setpoint, _ in acting))
        assert line == pytest.approx(max(setpoint + decel * end for setpoint, end in acting))


def test_twists_that_no_longer_fit_count_either_way_on_their_axes():
    first, sent = history(), history()
    for twist in [(0.3, -0.1, 0.1), (-0.1, 0.2, -0.5), (0.1, 0.1, 0.1)] + [STOP] * 200:
        first.record(twist, 0.0, 0.0)
    sent.continue_from(first)
    for axis, _, top, line in sides(sent.stopping(STOP, STOP, (0.01, 0.02, 0.03), 0.0)):
        assert top == pytest.approx((0.31, 0.22, 0.53)[axis])
        assert line == pytest.approx(top + 0.1 * [*DECELS.values()][axis])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("age", "bends"), [(0.0, (0.5, 0.2)), (0.1, (0.5, 0.9)), (0.2, (1 / 0.6, 1 / 0.6))]
)
def test_a_car_may_have_any_curvature_that_its_steering_has_not_left(sign, age, bends):
    first, sent = history(**CAR), history(**CAR)
    for curvature in (-0.9, 0.5, -0.2, 0.1):
        first.record(STOP, sign * curvature, 0.11)
    sent.continue_from(first)
    assert sent.stopping(STOP, STOP, STOP, age).bends[::sign] == pytest.approx(bends)


@pytest.mark.parametrize("twist", [(0.6, 0, 0), (0, -0.6, 0), (0.2, 0, 1), (0, 0, -1)])
def test_the_heading_wanders_for_as_long_as_it_rolls(twist):
    stop = history().stopping(STOP, STOP, STOP, 0.0).with_command(twist, 0.0, STOP, 0.2)
    area = swept(make_filter().shape.body, stop, 0.0, 0.1, False)
    rolls = max((0.2 + abs(twist[i]) / b) * bool(twist[i]) for i, b in enumerate((1.5, 0.7)))
    turn = twist[2] * (0.2 + abs(twist[2]) / 5)
    assert area.headings.heading == pytest.approx(turn / 2)
    assert area.headings.spread == pytest.approx(abs(turn) / 2 + 0.1 * rolls)
    assert area.stop_time == pytest.approx(max(rolls, 0.6 * bool(twist[2])))


@pytest.mark.parametrize("direction", [1, 1j, -1, -1j])
@pytest.mark.parametrize(
    ("age", "radius", "error", "mover"),
    [(0, 0, 0, 0), (0.1, 0.3, 0, 0), (0.1, 0, 0.03, 0), (0.1, 0, 0, 0.5)],
)
def test_a_straight_twist_passes_exactly_when_its_stop_fits(direction, age, radius, error, mover):
    speed, decel, acts = 1.2 + error, 1.5 if direction.real else 0.7, ACTS_FOR + age
    stands_after = acts + speed / decel + LAG * math.log(decel * LAG / 0.005)
    way = speed * (acts + LAG + speed / (2 * decel)) + 2 * error * (acts + LAG)
    least = 0.21 + way + GAP + RESERVE + radius + mover * stands_after
    twist = 1.2 * direction.real, 1.2 * direction.imag, 0
    for spare in (HAIR, -HAIR):
        guard = make_filter(**ROUND, **DECELS, speed_error=error, obstacle_speed=mover)
        # Another point is nearer, and harmless.
        places, radii = direction * np.array([-0.5 - 2.2 * mover, least + spare]), [0, radius]
        assert passes(guard, places, twist, STOP, age, np.array(radii, float)) == (spare > 0)


def test_the_margin_counts_errors_age_and_each_points_radius():
    guard, speed = make_filter(**ROUND, speed_error=0.1), 0.6
    places, radii = np.array([-1.0, 1.2 + 0j]), np.array([0.0, 0.1])
    margin = guard.decide((0.5, 0, 0), places, STOP, 0.05, None, radii).margin
    assert margin == pytest.approx(1.2 - 0.1 - 0.21 - speed * (0.15 + LAG + speed / 2) - GAP)


@pytest.mark.parametrize("radius", [-0.01, math.nan, math.inf])
def test_an_impossible_radius_is_a_fault(radius):
    result = make_filter().decide(STOP, np.array([3j]), (1, 0, 0), 0, None, np.array([radius]))
    assert (result.twist, result.status) == (STOP, Status.INVALID)


def test_a_point_that_is_left_behind_hides_no_other():
    for gap, is_free in ((0.036, False), (0.05, True)):
        guard, way = make_filter(), 0.3 * (ACTS_FOR + LAG + 0.15)
        guard.step(STOP, [], STOP)
        assert passes(guard, [0.21 + 0.03, -0.21 - way - gap], (-0.3, 0, 0)) == is_free


def test_it_spends_min_gap_and_no_more_to_leave_what_may_move():
    stands_after = ACTS_FOR + 0.3 + LAG * math.log(LAG / 0.005)
    least = 0.21 + 0.01 + RESERVE + 0.5 * stands_after
    for spare in (HAIR, -HAIR):
        assert passes(make_filter(obstacle_speed=0.5), [least + spare], (-0.3, 0, 0)) == (spare > 0)
    beside = wall(-1 + 0.19j, 1 + 0.19j)
    assert not passes(make_filter(obstacle_speed=1e-6), beside, (0.3, 0, 0))


@pytest.mark.parametrize(
    ("velocity", "twist", "is_free"),
    [
        ((0.019, 0, 0.049), (-0.1, 0, 0), True),  # errors explain its speeds
        ((0.021, 0, 0), (-0.1, 0, 0), False),
        ((0, 0, 0.051), (-0.1, 0, 0), False),
        ((0, 0.021, 0), (-0.1, -0.1, 0), True),
        (STOP, (-0.034, 0, 0), True),
        (STOP, (-0.033, 0, 0), False),  # no faster than the errors of its corners
        (STOP, (-0.1, 0.31, 0), True),
        (STOP, (-0.1, 0.32, 0), False),  # less than 17° from the wall
        (STOP, (-0.1, 0, 0.1), False),
    ],
)
def test_a_robot_that_tracks_badly_must_lead_clearly_away(velocity, twist, is_free):
    guard = make_filter(speed_error=0.02, turn_error=0.05)
    guard.step(STOP, [], STOP)
    assert passes(guard, [0.21 + 0.035], twist, velocity) == is_free


def test_it_leads_away_along_any_face():
    for face in make_filter().shape.body.pieces[0].faces[::5]:
        for degrees, is_away in ((107, False), (108, True), (-108, True), (-107, False)):
            velocity = cmath.rect(2, face.angle + math.radians(degrees))
            assert leads_away((velocity.real, velocity.imag, 0.0), face, 0.0) == is_away


def test_a_point_is_certainly_too_near_only_beyond_its_errors():
    body = make_filter(**ROUND).shape.body
    pair = Pair(0.3, 0.0, 0.02, body.pieces[0], body.pieces[0].faces[0])
    longest = 0.3 / math.cos(math.pi / 48) - 0.21 + 0.02 + 0.01
    assert at_most(pair, standing(body), 0.01) == pytest.approx(longest)
    for gap, may_drive_along in ((0.0201, False), (0.0198, True)):
        guard = make_filter()
        guard.step(STOP, [], STOP)
        beside = wall(-1 + (0.165 + gap) * 1j, 1 + (0.165 + gap) * 1j)
        assert passes(guard, beside, (0.3, 0, 0)) == may_drive_along


def test_the_floor_follows_the_robot_out_and_never_back_in():
    predicament, piece = Predicament(), make_filter().shape.body.pieces[0]

    def allowed(distance):
        pair = Pair(0.0, 0.0, 0.0, piece, piece.faces[0])
        pair.distance = distance
        return predicament.allowances([pair], 0.01)[0].distance + 1e-4

    distances = 0.0, 0.02, 0.0, 0.05, 0.0
    assert [*map(allowed, distances)] == pytest.approx([0.0103, 0.02, 0.0103, 0.05, 0.03])


def test_a_car_that_must_stop_steers_only_as_was_proved():
    for wanted, kept in ((1.5, 0.5), (0.2, 0.2), (-1.0, 0.0)):
        guard = make_filter(**CAR)
        assert guard.step(STOP, [], (1, 0, 0.5)).curvature == 0.5
        result = guard.step((1, 0, 0.5), as_points(wall(0.5 - 1j, 0.5 + 1j)), (1, 0, wanted))
        assert (result.twist, result.curvature) == (STOP, kept)
        assert guard.step(STOP, None, STOP).curvature == kept


@pytest.mark.parametrize("radius", [0.5, 1.0])
def test_a_car_starts_at_any_lock_and_is_never_sent_beyond_it(radius):
    car = {**CAR, "min_turn_radius": radius}
    assert history(**car).stopping(STOP, STOP, STOP, 0.0).bends == (1 / radius, 1 / radius)
    for sign in (1, -1):
        result = make_filter(**car).decide(STOP, NOTHING, (1, 0, 0), 0, None, curvature=sign * 2.01)
        assert (result.twist, result.curvature) == ((1, 0, sign / radius), sign / radius)
    result = make_filter(**car).decide(STOP, NOTHING, (1, 0, 0), 0, None, curvature=math.nan)
    assert (result.twist, result.status) == (STOP, Status.INVALID)


def test_the_margin_is_to_a_far_point_if_the_stop_gets_nearest_to_that():
    margin = make_filter(**ROUND).step((4, 0, 0), [(-1, 0), (9.5, 0)], STOP).margin
    assert margin == pytest.approx(9.5 - 0.21 - 4 * (0.1 + LAG + 2) - GAP)


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_a_line_hides_only_what_lies_wholly_behind_it(degrees):
    along = cmath.rect(1, math.radians(degrees))
    twist, places = (0.5 * along.real, 0.5 * along.imag, 0), along * np.array([0.23j, 0.2 + 0.24j])
    for radius, is_free in ((0.01005, True), (0.01015, False)):
        radii = np.array([0.0, radius])
        assert passes(make_filter(**ROUND), places, twist, radii=radii) == is_free


@pytest.mark.parametrize("avoid", ["slow", "steer"])
def test_any_twist_into_unseen_space_is_capped(avoid):
    def nothing_is_seen(places):
        return np.zeros(len(places), bool)

    for places in (NOTHING, wall(0.3 - 1j, 0.3 + 1j, 0.1)):
        guard = make_filter(avoid=avoid)
        result = guard.decide(STOP, places, (1, 1, 0), 0, None, seen=nothing_is_seen)
        assert 0 < math.hypot(*result.twist) <= 0.3 + HAIR and result.status == Status.LIMITED
    assert result.reason == {"slow": "keeping min_gap", "steer": "steering clear"}[avoid]
    assert passes(make_filter(), places, result.twist)


def test_a_twist_that_was_sent_in_place_of_the_result_counts():
    def margin(result, sent=None, curvature=None):
        guard = make_filter(**CAR)
        for twist in [(0.1, 0, 0)] * 10 + [result]:
            guard.step(STOP, [], twist)
        if sent:
            guard.note_sent(sent, curvature)
        return guard.step((0.5, 0, 0), [(0.6, 0.5)], STOP).margin

    assert margin(STOP, (1, 0, 1)) == margin((1, 0, 1)) < margin(STOP)
    assert margin(STOP, STOP, 1.0) == margin((1e-9, 0, 1e-9)) < margin(STOP)
    assert margin(STOP, STOP, math.nan) < margin(STOP, STOP, 1.0)


def test_the_stopping_area_is_that_of_the_twist_that_went_out():
    guard = make_filter()
    guard.step(STOP, [], (1, 0, 0))
    way = np.maximum(np.cos(guard.shape.angles), 0) * (ACTS_FOR + LAG + 0.5)
    assert guard.stopping_area().growth[0] == pytest.approx(way)


@pytest.mark.parametrize(
    ("changes", "turn", "looseness"),
    [
        ({}, 0, 0),
        ({}, 2, 0.5 * 0.65 / 2),
        ({"max_turn_decel": 1000}, 8, 0.65 / 2),
        ({"speed_error": 0.1}, 0, 2 * 0.1 * (1.2 + LAG * math.log(10))),
        ({"turn_error": 0.05}, 0, 2 * (0.05 + 0.05 * 0.65) * (1.1 + LAG * math.log(10))),
    ],
)
def test_a_margin_is_an_emergency_once_errors_and_turning_cannot_explain_it(
    changes, turn, looseness
):
    guard = make_filter(footprint=(), robot_radius=1, base="differential", **changes)
    near, far = 1 + GAP, 3.0
    for _ in range(20):
        guard.reset()
        result = guard.step((1, 0, turn), [((near + far) / 2, 0)], (1, 0, 0))
        is_emergency = result.status == Status.INFEASIBLE
        assert is_emergency == ("even a full stop" in result.reason)
        near, far = ((near + far) / 2, far) if is_emergency else (near, (near + far) / 2)
    assert -result.margin == pytest.approx(2 * 0.01 + 0.02 + looseness, abs=1e-4)


def test_a_point_is_left_behind_only_if_errors_alone_could_reach_it():
    guard = make_filter(**ROUND, base="differential", speed_error=0.1)
    guard.step(STOP, [], STOP)
    proof, piece = guard._proof, guard.shape.body.pieces[0]
    reach = 0.21 + GAP + RESERVE + 2 * 0.1 * (0.25 + 0.2 + LAG * math.log(10))
    for spare in (HAIR, -HAIR):
        behind = Pair(-reach - spare, 0.0, 0.0, piece, piece.faces[0])
        assert proof.excuses(behind, proof.plan((1, 0, 0), 0.0)) == (spare < 0)


@pytest.mark.parametrize("twist", [(1, 0, 0), (0, 1, 0), (0.6, 0.8, 0), (0, 0, 1), STOP])
def test_the_area_is_drawn_out_only_along_a_twist_that_rolls(twist):
    guard = make_filter(**ROUND, speed_error=0.02, turn_error=0.1)
    guard.step(STOP, [], STOP, age=0.05)
    last = guard._proof.plan(twist, 0.0).area.legs[-1]
    if any(twist[:2]):
        way = cmath.rect(last.way, last.angle)
        assert way == pytest.approx(2 * (0.02 + 0.1 * 0.21) * 0.3 * complex(*twist[:2]))
    assert (last.spread == 0) == any(twist[:2])


@pytest.mark.parametrize(("base", "sideways"), [("holonomic", 0.1), ("differential", 0)])
def test_only_a_holonomic_base_errs_sideways_and_only_a_car_has_a_curvature(base, sideways):
    guard = make_filter(base=base, speed_error=0.1, turn_error=0.2)
    assert guard.config.errors == (0.1, sideways, 0.2)
    assert guard.step(STOP, None, STOP).curvature == guard.step(STOP, [], (1, 0, 1)).curvature == 0


@pytest.mark.parametrize(("curvature", "bends"), [(0.7, (0.7, 0)), (-0.7, (0, 0.7))])
def test_a_cars_new_curvature_counts_on_its_own_side(curvature, bends):
    sent = history(**CAR)
    sent.record(STOP, 0.0, 9.0)
    stopping = sent.stopping(STOP, STOP, STOP, 0.0)
    assert stopping.with_command((1, 0, curvature), curvature, STOP, 0.2).bends == bends


def test_a_cars_heading_follows_its_steering_and_not_its_turn_rate():
    guard = make_filter(**CAR, max_turn_decel=1000)
    for _ in range(9):
        guard.step(STOP, [], (1, 0, -0.5))
    headings = guard._proof.plan((1, 0, -0.5), -0.5).area.headings
    assert (headings.heading, headings.spread) == pytest.approx((-0.5 * 0.75 / 2, 0.5 * 0.75 / 2))


@pytest.mark.parametrize(("elapsed", "acts_for"), [(0, 0.1), (0.03, 0.07), (math.nan, 0.1)])
def test_a_twist_is_in_flight_for_what_is_left_of_the_delay(elapsed, acts_for):
    guard = make_filter(**ROUND)
    guard.step(STOP, [], (1, 0, 0))
    guard.step(STOP, [], STOP)
    result = guard.step(STOP, [], STOP, elapsed=elapsed)
    assert (result.status == Status.INVALID) == math.isnan(elapsed)
    margin = guard.step(STOP, [(2, 0)], STOP, elapsed=0).margin
    assert margin == pytest.approx(2 - 0.21 - GAP - (acts_for + LAG + 0.5))


def test_a_cars_history_reaches_as_far_back_as_its_steering():
    sent = history(**{**CAR, "steering_time": 2})
    for _ in range(450):
        sent.record(STOP, 0.5, 0.05 / 8)
    assert sent.stopping(STOP, STOP, STOP, 0.5).bends == (0.5, 0)


def test_a_stop_that_something_else_sent_does_not_bring_the_theorem_back():
    guard = make_filter()
    guard.step(STOP, [], (0.1, 0, 0))
    guard.note_sent((0.2, 0, 0))
    guard.note_sent(STOP)
    assert not guard._predicament.is_covered


def test_a_filter_can_be_copied_in_full_flight():
    guard = make_filter(**CAR, avoid="steer")
    for _ in range(3):
        guard.step(STOP, [(3, 0)], (1, 0, 0.5))
    twins = copy.deepcopy(guard), pickle.loads(pickle.dumps(guard)), guard
    assert len({repr(twin.step(STOP, [(0.9, 0.2)], (1, 0, 0))) for twin in twins}) == 1
