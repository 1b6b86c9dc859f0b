"""Each lemma of docs/guarantee.md by itself, with drag so strong that a slip would show."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support.oracle import least_room

from rtlc_ros.acc import AccConfig
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.estimate import largest_push
from rtlc_ros.acc.history import CommandHistory
from rtlc_ros.acc.margin import StoppingMargin
from rtlc_ros.acc.rtlc import RESERVE, RtlcCondition

STRONG = Drag(0.3, 0.05, 0.004)
TICK = 0.002


@given(
    delay=st.sampled_from([0, 0.2]),
    lag=st.sampled_from([0, 0.1, 0.3]),
    age=st.sampled_from([0.02, 0.13]),
    commands=st.lists(
        st.tuples(st.sampled_from([10, 25, 60]), st.sampled_from([-6.867, -6.5, -2, 3.9])),
        max_size=12,
    ),
)
def test_lemma_1_bounds_what_is_still_to_come(delay, lag, age, commands):
    config = AccConfig(actuator_delay=delay, actuator_lag=lag)
    history, sent = CommandHistory(config, 0), [3.924 + 6.867] * 500
    for ticks, command in commands:
        history.record(command, ticks * TICK)
        sent += [command + 6.867] * ticks
    pending, rate = history.in_flight(age)

    def still_to_come(delay, lag):
        output, outputs = sent[0], []
        for excess in sent + [0] * 3000:
            after = excess + (output - excess) * math.exp(-TICK / lag) if lag else excess
            outputs.append(excess - (after - output) * lag / TICK)  # the mean over the tick
            output = after
        return outputs[len(sent) - round((age + delay) / TICK) :]

    assert pending == pytest.approx(sum(still_to_come(delay, lag)) * TICK, abs=1e-6)
    rates = [max(still_to_come(d, t)) for d in (0, delay) for t in (0, lag / 4, lag)]
    assert max(rates) <= rate + 1e-9 <= 10.8


def test_lemma_2_leaves_drag_out_exactly_where_it_is_not_mild():
    """r'(z) z <= b, with z the speed plus all that is pending and all that a command can add."""
    settings = {"mass": 1, "max_accel": 3, "max_decel": 7, "accel_error": 1, "horizon": 0.5}
    dragging = RtlcCondition(AccConfig(drag=(0, 0.1, 0.0025), **settings))
    plain = RtlcCondition(AccConfig(**settings))
    limit = (math.sqrt(0.01 + 4 * 0.005 * 6) - 0.1) / 0.01 - 2 - 10 * 0.5
    for speed, counts in ((limit - 0.01, True), (limit + 0.01, False)):
        margins = [c.ceiling(99, speed, 0, 2, 4, 0)[1] for c in (dragging, plain)]
        assert (margins[0] > margins[1]) == counts


@pytest.mark.parametrize(("drag", "waste"), [(STRONG, 1), (Drag(0, 0.5, 0.02), math.inf)])
def test_lemma_3_the_speed_stays_below_the_line(drag, waste):
    rng = np.random.default_rng(10)
    cases = rng.uniform([0, -8, 0.05], [40, 9, 1.5 if drag == STRONG else 3], (2000, 3))
    cases[:500, 0] /= 20
    speed, push, hold = cases.T
    start, slope = np.transpose([drag.line_above(*case) for case in cases])
    v, dt = speed.copy(), hold / 400
    for step in range(1, 401):
        v += (push - drag.at(v + (push - drag.at(v)) * dt / 2)) * dt
        assert (v <= start + slope * step * dt + 1e-6)[v > 0].all()
    assert (start + slope * hold - v)[v > 0].max() < waste


@pytest.mark.parametrize("lead_decel", [0, 2, 4.5, 6, 12])
@pytest.mark.parametrize("drag", [Drag(), Drag(0.5), Drag(0, 0.05), STRONG], ids=str)
def test_lemma_4_the_margin_is_a_tight_lower_bound(drag, lead_decel):
    rng = np.random.default_rng(11)
    speed, lead_speed = rng.uniform(0, 80, (2, 300)) * rng.choice([0.01, 0.3, 0.3, 1], 300)
    command, hold = rng.uniform(-4, 4, 300), rng.choice([1e-9, 0.3], 300)
    least = StoppingMargin(4, drag, lead_decel).least
    cases = zip(speed, lead_speed, command, hold, strict=True)
    ours = np.array([least(0.0, v, lead, ((u, time),)) for v, lead, u, time in cases])
    vehicle = 4, np.full(300, lead_decel), (drag.c0, drag.c1, drag.c2)
    error = least_room(np.zeros(300), speed, lead_speed, command, hold, *vehicle) - ours
    assert error.min() > -2e-5 and error[speed < 60].max() < 0.3


@pytest.mark.parametrize("lead_decel", [0.5, 1, 2])
def test_lemma_4_with_brakes_weaker_than_a_gently_braking_leads(lead_decel):
    margin = StoppingMargin(0.25, Drag(), lead_decel).least(100, 4, 4, ())
    assert margin == pytest.approx(100 - 32 + 8 / lead_decel)


@pytest.mark.parametrize("lead_decel", [0, 3, 9])
@pytest.mark.parametrize(
    ("drag", "tolerance"), [(Drag(), 1e-9), (Drag(0.1, 0.003, 0.00015), 0.02)], ids=["none", "car"]
)
@given(speed=st.floats(0, 25), lead_speed=st.floats(0, 25), push=st.floats(-6, 3))
def test_the_first_guess_is_exact_without_drag_and_close_with_it(
    lead_decel, drag, tolerance, speed, lead_speed, push
):
    least = StoppingMargin(6, drag, lead_decel).least
    room = -least(0.0, speed, lead_speed, ((push, 0.3),))
    assume(room > 0.01)
    guess, _ = largest_push(room, speed, lead_speed, 0.3, 6, lead_decel, drag)
    assert abs(least(room, speed, lead_speed, ((guess, 0.3),))) < tolerance * (1 + room)


def test_with_a_negative_margin_the_ceiling_is_full_braking():
    assert RtlcCondition(AccConfig()).ceiling(-0.5, 0, 0, 0, 0, 3) == (-6.867, -0.5)


def test_a_limited_command_leaves_a_reserve_against_rounding():
    ceiling, _ = RtlcCondition(AccConfig(horizon=1)).ceiling(1, 0, 0, 0, 0, 3)
    travel = ceiling / 2 + ceiling**2 / (2 * 6.867)
    assert 1 - travel == pytest.approx(RESERVE, rel=0.05) and RESERVE >= 1e-4


@pytest.mark.parametrize(("lead_max_decel", "at_speed"), [(0, 1), (3, 0.317), (9, 0.1)])
def test_a_slow_actuator_only_ever_lengthens_the_horizon(lead_max_decel, at_speed):
    slow = {"actuator_delay": 0.3, "actuator_lag": 0.2, "lead_max_decel": lead_max_decel}
    horizon = RtlcCondition(AccConfig(horizon=0.1, **slow))._damped_horizon
    assert horizon(0) == 1 and min(map(horizon, range(60))) >= 0.1
    assert horizon(40) == pytest.approx(at_speed, abs=1e-3)
