"""Readings with stamps of their own, against the worst motion between the stamps."""

from itertools import product

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from rtlc_ros.acc import AccConfig
from rtlc_ros.acc.alignment import AgeSmoother, after_braking, aligned, fastest_change, slack
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.margin import advance


@pytest.mark.parametrize("ages", list(product([0, 0.1, 0.25], repeat=3)))
@pytest.mark.parametrize("lead_speed", [-9, -4, -0.22, 0, 0.3, 6])
def test_separate_stamps_never_flatter_a_lead(ages, lead_speed):
    """Up to each stamp, both do the worst that assumption A8 allows. Then the lead brakes."""
    bounds = {"lead_speed_error": 0.2, "speed_error": 0.1, "lead_max_decel": 4, "max_decel": 3}
    config = AccConfig(**bounds, max_accel=1, oncoming_speed=9)
    _, gap, speed = aligned(config, (10, 50, lead_speed), ages)
    lead, times = Lead(Bounds(config), gap, speed), np.linspace(-0.25, 3, 651)
    since_ours, since_gap, since_theirs = (times + age for age in ages)
    start, slowest = np.argmin(abs(since_gap)), lead_speed - 0.2
    floor = -9 if lead_speed < -0.25 else min(slowest, 0)
    theirs = np.maximum(slowest + 8 * since_theirs, -9)
    theirs = np.where(since_theirs < 0, theirs, np.maximum(slowest - 4 * since_theirs, floor))
    ours = 10 + np.sign(ages[1] - ages[0]) * (0.1 + 8 * abs(since_ours))
    way, our_way = (cumulative_trapezoid(v, times, initial=0) for v in (theirs, ours))
    true = 50 + way - way[start] - (our_way[np.argmin(abs(since_ours))] - our_way[start])
    for time, true_gap in zip(since_ours[60::50], true[60::50], strict=True):
        braking = advance(lead.slowest, -4, time)[1]
        assert gap + braking - lead.approach(time) <= true_gap + 1e-4


def test_a_clear_road_needs_no_aligning():
    assert aligned(AccConfig(), (10, np.inf, 0), (0, 0.1, 0.2)) == (10, np.inf, 0)


CAR = {"max_accel": 1, "max_decel": 5, "lead_max_decel": 4}  # so no speed changes by over 10 m/s²
ERRORS = {"speed_error": 0.1, "lead_speed_error": 0.2}
OURS = 10 * 0.2 + 0.1 * 0.2 + 10 * 0.2**2 / 2  # our longest way in 0.2 s


@pytest.mark.parametrize(
    ("settings", "lead_speed", "ages", "gap", "speed"),
    [
        ({}, 6.2, (0.1, 0.3, 0.3), 50 - OURS + 6 * 0.2 - 2 * 0.2**2, 5.4),
        ({"lead_max_decel": 0}, 6.2, (0.1, 0.3, 0.3), 50 - OURS + 6 * 0.2, 6.2),
        ({}, 0.6, (0.1, 0.3, 0.1), 50 - OURS - 14 * 0.2**2 / 2 + 0.8 * 0.2, 0.6),
        ({}, 0.2, (0.1, 0.3, 0.1), 50 - OURS, 0),
        ({}, -0.4, (0.1, 0.3, 0.1), 50 - OURS, 0),
        ({"oncoming_speed": 9}, 0.1, (0.1, 0.3, 0.3), 50 - OURS - 0.1 * 0.2, 0.1),
        ({"oncoming_speed": 9}, 6.2, (0.1, 0.1, 0.1), 50, 6.2),
        ({"oncoming_speed": 9}, -3, (0.1, 0.3, 0.3), 50 - OURS - 9.2 * 0.2, -3.8),
        ({"oncoming_speed": 9}, -9, (0.1, 0.3, 0.3), 50 - OURS - 9.2 * 0.2, -9.2),
    ],
)
def test_aligning_gives_away_no_more_than_the_worst_motion(settings, lead_speed, ages, gap, speed):
    config = AccConfig(**{**CAR, **ERRORS, **settings})
    assert aligned(config, (10, 50, lead_speed), ages) == pytest.approx((10, gap, speed))


@pytest.mark.parametrize("name", ["max_accel", "max_decel", "max_planner_decel", "lead_max_decel"])
def test_assumption_a8_is_twice_the_largest_limit(name):
    assert fastest_change(AccConfig(**{**CAR, name: 20})) == 40


@pytest.mark.parametrize(
    ("ages", "waited", "expected"),
    [
        ((0.1, 0.1, 0.1), 0, (0, 0, 0)),
        ((0.1, 0.1, 0.1), 0.2, (4 * 0.2**2 / 2, 4 * 0.2, 0)),
        ((0.3, 0.2, 0.1), 0, ((2 * 2.3 + 3 * 14 * 0.2) * 0.2, 14 * 0.2 + 0.2, 14 * 0.2)),
    ],
)
def test_the_slack_is_nothing_for_one_fresh_stamp_and_grows_with_the_span(ages, waited, expected):
    config = AccConfig(**CAR, **ERRORS, oncoming_speed=2)
    assert slack(config, ages, waited) == pytest.approx(expected)


@pytest.mark.parametrize(("lead_speed", "slower"), [(6.2, 0.4), (0.3, 0.1), (0.2, 0), (-1, 0)])
@pytest.mark.parametrize("decel", [0, 4])
def test_waiting_takes_off_what_the_lead_can_have_braked(lead_speed, slower, decel):
    config, slower = AccConfig(**ERRORS, lead_max_decel=decel), slower if decel else 0
    expected = 10, 50 - slower**2 / 8, lead_speed - slower
    assert after_braking(config, (10, 50, lead_speed), 0.1) == pytest.approx(expected)


def test_every_lead_is_as_old_as_the_oldest_of_this_second_and_the_last():
    smoother = AgeSmoother()
    ages = [(0.1, 0.15), (0.2, 0.05), (0.9, 0.05), (1.5, 0.1), (1.6, 0.1), (2.1, 0.02), (2.2, 9)]
    waits = [smoother.wait(age, int(time * 1e9)) for time, age in ages]
    assert waits == pytest.approx([0, 0.1, 0.1, 0.05, 0.05, 0.08, 0])
