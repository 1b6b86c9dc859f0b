"""Readings with stamps of their own, against the worst motion between the stamps."""

from itertools import product

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from rtlc_ros.acc import AccConfig
from rtlc_ros.acc.alignment import aligned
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
