"""Each test behind "What INFEASIBLE means", a millimetre to either side of its edge."""

import math

import pytest

from rtlc_ros.acc import AccConfig, AccFilter, Status
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.cross_check import CrossCheck
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.speed_filter import SpeedFilter

CAR = {"min_gap": 2, "max_accel": 3, "max_decel": 8, "lead_max_decel": 4, "cross_check": True}
ERRORS = {"gap_error": 0.5, "speed_error": 0.25, "lead_speed_error": 0.4}
HAIR = 1e-3


def checking(**settings):
    bounds = Bounds(AccConfig(**{**CAR, **ERRORS, **settings}))
    check = CrossCheck(bounds)

    def cycle(speed, lead, margin, age=0.0, elapsed=0.05, top_setpoint=0.0, top_accel=2.0):
        """Whether it is only doubt."""
        leads = [Lead(bounds, *lead)]
        check.wait(elapsed)
        leads = check.trusted(speed, leads, age, top_setpoint, top_accel)
        leads[0].margin = margin
        return check.is_only_doubt(speed, leads)

    return check, cycle


@pytest.mark.parametrize(
    ("speed", "top_setpoint", "travel"), [(19.75, 0, 10.25), (0.25, 0, 0.5), (0.25, 3, 1.75)]
)
@pytest.mark.parametrize(
    ("oncoming_speed", "lead_speed", "its_way", "its_slowest"),
    [(0, 10.4, 4.5, 8), (9, -2.6, -2, -5), (9, 0.1, -0.15, -0.3)],
    ids=["braking", "oncoming", "may be rolling back"],
)
@pytest.mark.parametrize("slack", [None, (0.7, 0.2, 0.0)])
def test_a_lead_may_be_as_bad_as_the_last_one_can_have_become(
    speed, top_setpoint, travel, oncoming_speed, lead_speed, its_way, its_slowest, slack
):
    def is_doubt(gap, speed_now):
        check, cycle = checking(oncoming_speed=oncoming_speed)
        if slack:
            check.allow(*slack)
        cycle(speed, (100, lead_speed), 0.0, age=0.1)
        return cycle(5, (gap, speed_now), -1, 0.3, 0.7, top_setpoint)  # measured 0.5 s later

    gap_slack, speed_slack, _ = slack or (0, 0, 0)
    gap, slowest = 100 - travel + its_way - 1 - gap_slack, its_slowest - 0.4 - speed_slack
    assert is_doubt(gap + HAIR, slowest + HAIR)
    assert not is_doubt(gap - HAIR, slowest + HAIR) and not is_doubt(gap + HAIR, slowest - HAIR)


@pytest.mark.parametrize(
    ("settings", "speed", "lead_speed", "loss"),
    [
        ({}, 8.25, 0.1, 4 - 0.5**2 / 8),
        ({"mass": 1, "drag": (0, 0.25, 0)}, 8.25, -0.4, 64 / 20),
        ({"oncoming_speed": 5}, 4.25, -0.4, 1),
        ({"oncoming_speed": 5}, 4.26, -3.4, 4.01**2 / 16 + 3 * 0.5),
    ],
)
def test_at_the_best_corner_prompt_brakes_must_do(settings, speed, lead_speed, loss):
    def is_doubt(gap):
        _, cycle = checking(**settings)
        cycle(speed, (gap, lead_speed), 1)
        return cycle(speed, (gap, lead_speed), -1)

    assert is_doubt(1.5 + loss + HAIR) and not is_doubt(1.5 + loss - HAIR)


@pytest.mark.parametrize(
    ("oncoming_speed", "speed", "is_doubt"), [(0.5, 0.25, True), (0, 0.25, False), (0.5, 1, False)]
)
def test_only_a_standing_vehicle_can_have_been_come_up_to(oncoming_speed, speed, is_doubt):
    check, cycle = checking(oncoming_speed=oncoming_speed)
    cycle(speed, (1.4, 0), 1)
    assert cycle(speed, (1.4, 0), -1) == check.is_inside == is_doubt


def test_nothing_is_covered_at_first_and_a_margin_of_zero_covers():
    check, cycle = checking()
    assert not check.is_covered and not check.is_inside
    assert [cycle(5, (50, 5), margin) for margin in (-1, 0.0, -1)] == [False, True, True]


def test_a_sample_seen_twice_is_checked_and_an_older_one_is_not():
    def is_doubt(age):
        _, cycle = checking()
        cycle(5, (50, 5), 1, age=0.125)
        return cycle(5, (40, 5), -1, age=age, elapsed=0.125)

    assert not is_doubt(0.25) and is_doubt(0.26)


@pytest.mark.parametrize(("speed", "lie", "believed"), [(9, 2, 7), (0.5, 2, 0), (-0.3, 2, -0.3)])
def test_only_the_nearest_lead_is_distrusted_and_never_to_below_standing(speed, lie, believed):
    bounds = Bounds(AccConfig(**CAR))
    check = CrossCheck(bounds)
    check.lies.lie = lie
    leads = [Lead(bounds, 70, 8), Lead(bounds, 50, speed), Lead(bounds, 60, 6)]
    trusted = check.trusted(5, leads, 0, 0, 0)
    assert [(lead.gap, lead.speed) for lead in trusted] == [(70, 8), (50, believed), (60, 6)]


@pytest.mark.parametrize(("overstated", "is_a_lie"), [(0, True), (2, False)])
def test_a_speed_that_is_known_to_be_overstated_is_no_lie(overstated, is_a_lie):
    check, cycle = checking(gap_error=0, speed_error=0, lead_speed_error=0)
    check.allow(0, 0, overstated)
    for count in range(5):
        cycle(10, (50 - 0.05 * count, 10), 1)
    assert bool(check.lies.lie) == is_a_lie


def creeping(takes_speeds, gap, between=None, **settings):
    """The status at `gap`, 0.1 s after a proved cycle at 3 m and 0.5 m/s."""
    config = AccConfig(**{**CAR, **settings}, gap_error=0.5, accel_error=1)
    guard = (SpeedFilter if takes_speeds else AccFilter)(config)

    def step(guard, gap):
        if takes_speeds:
            return guard.step((0.5, gap, 0), 0.8, 0, 0.1)
        return guard.step(0.5, gap, 0, -1, elapsed=0.1)

    assert step(guard, 3).status == Status.PASSED
    if between == "hand over":
        guard, earlier = type(guard)(config), guard
        guard.continue_from(earlier)
    elif between:
        guard.note_sent(0)
    return step(guard, gap).status


@pytest.mark.parametrize(("takes_speeds", "travel"), [(False, 0.05 + 0.02), (True, 0.08)])
def test_each_filter_tells_the_check_how_far_it_can_have_gone(takes_speeds, travel):
    edge = 3 - travel - 1
    assert creeping(takes_speeds, edge + HAIR) == Status.LIMITED
    assert creeping(takes_speeds, edge + HAIR, "hand over") == Status.LIMITED
    assert creeping(takes_speeds, edge - HAIR) == Status.INFEASIBLE
    assert creeping(takes_speeds, 2.4, "another command") == Status.INFEASIBLE
    assert creeping(takes_speeds, 2.4, cross_check=False) == Status.INFEASIBLE


def test_a_contradiction_is_added_to_the_reason_and_is_no_alarm_by_itself():
    acc = AccFilter(AccConfig(**CAR, gap_error=0.5))
    approach = [acc.step(20, 40 - 0.6 * cycle, 20, 0) for cycle in range(45)]
    assert {result.reason for result in approach if result.status == Status.PASSED} == {""}
    doubted = [result for result in approach if "contradicts" in result.reason]
    assert doubted[0].reason.startswith("keeping the gap; ")
    assert min(result.margin for result in doubted) < 0
    assert max(result.status for result in approach) == Status.LIMITED
    assert acc.step(20, math.inf, 0, 0).reason == ""
