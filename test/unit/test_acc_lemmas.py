"""Each lemma of docs/guarantee.md by itself, with drag so strong that a slip would show."""

import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.oracle import least_room
from support.plants import DraggedCar

from rtlc_ros.acc import AccConfig, AccFilter
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.braking import BrakingCurve
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.envelope import Envelope
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.margin import Prediction, deepest_dip
from rtlc_ros.acc.rough import RoughActuator
from rtlc_ros.acc.rtlc import RESERVE, RESOLUTION, Outlook, damped_horizon
from rtlc_ros.acc.steady import SteadyActuator, SteadyOutlook
from rtlc_ros.native.loader import why_plain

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
    history, sent = SteadyActuator(Bounds(config), 0), [3.924 + 6.867] * 500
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


def test_lemma_1_by_hand():
    """Of an excess of 10, 4 for 0.3 s and 2 for 0.1 s, the window of 0.2 s cuts the second."""
    config = AccConfig(max_accel=3, max_decel=7, actuator_delay=0.15, actuator_lag=0.2)
    history = SteadyActuator(Bounds(config), 0)
    history.record(-3, 0.3)
    history.record(-5, 0.1)
    output = 4 + 6 / math.e
    assert history.in_flight(0.05) == pytest.approx((0.2 + 0.4 + 0.2 * output, output))


def test_the_history_of_commands_is_bounded_and_reaches_back_to_the_oldest_state():
    config = AccConfig(actuator_delay=0.2, horizon=2)
    history = RoughActuator(Bounds(config), 0)
    for _ in range(999):
        history.record(-config.max_decel, config.period / 8)
    assert len(history.sent) == config.history_length(0.2 + 2)
    assert history.outlook(0, config.state_timeout).judge([Lead(history.bounds, 10, 0)]) == 0


def test_lemma_2_leaves_drag_out_exactly_where_it_is_not_mild():
    """r'(z) z <= b, with z the speed plus all that is pending and all that a command can add."""
    settings = {"mass": 1, "max_accel": 3, "max_decel": 7, "accel_error": 1, "horizon": 0.5}
    dragging = Bounds(AccConfig(drag=(0, 0.1, 0.0025), **settings))
    plain = Bounds(AccConfig(**settings))
    limit = (math.sqrt(0.01 + 4 * 0.005 * 6) - 0.1) / 0.01 - 2 - 10 * 0.5
    for speed, counts in ((limit - 0.01, True), (limit + 0.01, False)):
        margins = [
            SteadyOutlook(b, speed, 0, 2, 4).judge([Lead(b, 99, 0)]) for b in (dragging, plain)
        ]
        assert (margins[0] > margins[1]) == counts


@pytest.mark.parametrize(
    ("lag", "pending", "excess", "counts"),
    [(0, 0, 5, True), (0.1, 0, 0, True), (0.1, 0, 0.5, False), (0, 0.1, 0, False)],
)
def test_lemma_2_strong_drag_counts_only_if_no_push_comes_late(lag, pending, excess, counts):
    def margin(drag):
        bounds = Bounds(AccConfig(mass=1, drag=(0, drag, 0), actuator_lag=lag))
        return SteadyOutlook(bounds, 30, 0, pending, 4).margin(Lead(bounds, 99, 0), excess - 6.867)

    assert (margin(1) > margin(0)) == counts


def test_drag_is_a_force_over_the_mass():
    drag = Drag.of((2, 6, 10), 4)
    assert (drag.at(3), drag.slope(3)) == ((2 + 6 * 3 + 10 * 9) / 4, (6 + 20 * 3) / 4)


@pytest.mark.parametrize("push", [-3, 1.1, 1.5, 6])
def test_lemma_3_the_line_ends_within_a_second_order_term_of_the_speed(push):
    car = DraggedCar(5, push, 0, 0, (0, 0, 0.04))
    start, slope = Drag(0, 0, 0.04).line_above(5, push, 0.5)
    for time in (0.1, 0.2, 0.3, 0.4, 0.5):
        car.move(0.1)
        assert car.v <= start + slope * time
    assert start + slope * 0.5 < car.v + 0.02 * abs(push - 1)


def test_lemma_3_the_gap_is_least_where_the_speeds_meet_within_a_pulse():
    prediction = Prediction(BrakingCurve(4, Drag(), 0), 10, 5.5, 5)
    prediction.pulse(3, 0.75)
    assert prediction.stop() == pytest.approx(10 - 0.5**2 / 2)
    assert deepest_dip(-1, 2, 1) == deepest_dip(2, -1, 1) == 0


@pytest.mark.parametrize(("drag", "waste"), [(STRONG, 1), (Drag(0, 0.5, 0.02), math.inf)])
def test_lemma_3_the_speed_stays_below_the_line(drag, waste):
    rng = np.random.default_rng(10)
    cases = rng.uniform([0, -8, 0.05], [40, 9, 1.5 if drag == STRONG else 3], (2000, 3))
    cases[:500, 0] /= 20
    speed, push, hold = cases.T
    start, slope = np.transpose([drag.line_above(*case) for case in cases])
    v, dt, terms = speed.copy(), hold / 400, (drag.c2, drag.c1, drag.c0)
    for step in range(1, 401):
        v += (push - np.polyval(terms, v + (push - np.polyval(terms, v)) * dt / 2)) * dt
        assert (v <= start + slope * step * dt + 1e-6)[v > 0].all()
    assert (start + slope * hold - v)[v > 0].max() < waste


@pytest.mark.parametrize("lead_decel", [0, 2, 4.5, 6, 12])
@pytest.mark.parametrize("drag", [Drag(), Drag(0.5), Drag(0, 0.05), STRONG], ids=range(4))
def test_lemma_4_the_margin_is_a_tight_lower_bound(drag, lead_decel):
    rng = np.random.default_rng(11)
    speed, lead_speed = rng.uniform(0, 80, (2, 300)) * rng.choice([0.01, 0.3, 0.3, 1], 300)
    command, hold = rng.uniform(-4, 4, 300), rng.choice([1e-9, 0.3], 300)
    curve = BrakingCurve(4, drag, lead_decel)

    def least(speed, lead_speed, command, hold):
        prediction = Prediction(curve, 0, speed, lead_speed)
        prediction.pulse(command + 4, hold)
        return prediction.stop()

    cases = zip(speed, lead_speed, command, hold, strict=True)
    ours = np.array([least(*case) for case in cases])
    vehicle = 4, np.full(300, lead_decel), (drag.c0, drag.c1, drag.c2)
    error = least_room(np.zeros(300), speed, lead_speed, command, hold, *vehicle) - ours
    assert error.min() > -2e-5 and error[speed < 60].max() < 0.3


@pytest.mark.parametrize(("lead_speed", "lead_decel"), [(0, 0), (9, 0), (23, 4.5), (20, 3), (9, 9)])
def test_lemma_4_with_drag_the_loss_is_within_centimetres_of_the_true_one(lead_speed, lead_decel):
    car, losses = DraggedCar(25, -4, 0, 0, (0, 0.1, 0)), [0]
    lead = DraggedCar(lead_speed, -lead_decel, 0, 0, (0, 0, 0))
    for _ in range(250):
        car.move(0.02)
        lead.move(0.02)
        losses.append(car.x - lead.x)
    loss = BrakingCurve(4, Drag(0, 0.1), lead_decel).loss(25, lead_speed)
    assert max(losses) <= loss < max(losses) + 0.02


def test_lemma_4_nothing_is_lost_to_a_faster_lead_and_equal_brakes_never_meet():
    assert BrakingCurve(4, Drag(), 0).loss(5, 6) == 0
    assert BrakingCurve(4, Drag(), 4).loss(6, 8) == 0 < BrakingCurve(4, Drag(), 4).loss(8, 6)


@pytest.mark.parametrize("lead_decel", [0.5, 1, 2])
def test_lemma_4_with_brakes_weaker_than_a_gently_braking_leads(lead_decel):
    margin = Prediction(BrakingCurve(0.25, Drag(), lead_decel), 100, 4, 4).stop()
    assert margin == pytest.approx(100 - 32 + 8 / lead_decel)


def test_with_a_negative_margin_the_ceiling_is_full_braking():
    bounds = Bounds(AccConfig())
    outlook, leads = SteadyOutlook(bounds, 0, 0, 0, 0), [Lead(bounds, 50, 0), Lead(bounds, 9.5, 0)]
    assert (outlook.judge(leads), outlook.ceiling(leads, 3)) == (-0.5, -6.867)


def test_a_limited_command_leaves_a_reserve_against_rounding():
    ceiling = AccFilter(AccConfig(horizon=1)).step(0, 11, 0, 3).accel
    travel = ceiling / 2 + ceiling**2 / (2 * 6.867)
    assert 1 - travel == pytest.approx(RESERVE, rel=0.05) and RESERVE >= 1e-4


@pytest.mark.parametrize(
    ("lead_max_decel", "at_speed"), [(0, 1), (3, 0.317), (6.867, 0.1), (9, 0.1)]
)
def test_a_slow_actuator_only_ever_lengthens_the_horizon(lead_max_decel, at_speed):
    slow = {"actuator_delay": 0.3, "actuator_lag": 0.2, "lead_max_decel": lead_max_decel}
    horizon = partial(damped_horizon, Bounds(AccConfig(horizon=0.1, **slow)))
    assert horizon(0) == 1 and min(map(horizon, range(60))) >= 0.1
    assert horizon(40) == pytest.approx(at_speed, abs=1e-3)


def test_the_horizon_is_twice_the_dead_time_times_its_share_of_the_approach_squared():
    slow = {"actuator_delay": 0.5, "max_decel": 2, "horizon": 0.05}
    assert damped_horizon(Bounds(AccConfig(**slow)), 1) == 0.25
    assert damped_horizon(Bounds(AccConfig(**slow, lead_max_decel=1.5)), 9) == 0.0625


@pytest.mark.parametrize(("rate", "lag"), [(0, 0), (0, 0.2), (20, 0), (20, 0.2), (5, 0.1)])
@pytest.mark.parametrize(("height", "time"), [(0, 0.3), (3, 0.1), (10, 0.2), (10, 0.7), (10, 3)])
def test_lemma_5_the_envelope_falls_as_the_slowest_brakes_do(rate, lag, height, time):
    car = DraggedCar(0, height, lag, 0, (0, 0, 0))
    car.target, car.brake_rate = 0, rate
    car.move(time)
    left, integral = Envelope(rate, lag).fall(height, time)
    assert (left, integral) == pytest.approx((car.drive, car.v), abs=1e-6)


@given(
    rate=st.sampled_from([0, 20]),
    lag=st.sampled_from([0, 0.15]),
    age=st.sampled_from([0, 0.02, 0.13]),
    commands=st.lists(st.sampled_from([-7, -6.5, -2, 0, 3]), min_size=1, max_size=14),
)
def test_lemma_5_the_pulses_end_a_stop_at_most_a_little_later_than_the_envelope(
    rate, lag, age, commands
):
    car = {"max_accel": 3, "max_decel": 7, "min_gap": 0, "actuator_delay": 0.15}
    bounds = Bounds(AccConfig(**car, actuator_lag=lag, actuator_varies=True, brake_rate=rate))
    *earlier, candidate = commands
    actuator = RoughActuator(bounds, 3)
    for command in earlier:
        actuator.record(command, 0.05)
    predicted = -actuator.outlook(25, age).margin(Lead(bounds, 0, 0), candidate)

    # Each command can act from when it is sent until a horizon and a delay later.
    sent = [(-0.05 * (len(earlier) - n), u) for n, u in enumerate(earlier)]
    sent += [(0, candidate), (-0.05 * len(earlier), 3)]
    car = DraggedCar(25, 3, lag, 0, (0, 0, 0))
    car.brake_rate, car.throttle_is_instant = rate, True
    for tick in range(round(min(sent[-1][0], -age) * 100), 25):
        if tick == round(-age * 100):
            car.x, car.v = 0.0, 25.0
        now = (tick + 0.5) / 100
        acting = [u for at, u in sent if at <= now < at + 0.25]
        car.target = max(acting, default=3 if now < 0 else -7)
        car.move(0.01)
    car.target = -7
    car.move(10)
    assert car.x - 1e-6 <= predicted
    assert age or predicted < car.x + 0.3


@pytest.mark.parametrize(("time", "impulse"), [(0.05, 0), (0.25, 0.5), (0.4, 2), (0.6, 4)])
def test_lemma_5_a_command_counts_as_delivered_until_a_horizon_after_it(time, impulse):
    config = AccConfig(period=0.1, horizon=0.15, max_accel=3, max_decel=7, actuator_varies=True)
    actuator = RoughActuator(Bounds(config), 3)
    for command in (3, -7, -7, -7):
        actuator.record(command, 0.1)
    assert actuator.delivered(time) == pytest.approx(impulse)


def test_lemma_5_drag_shortens_a_rough_stop_only_where_it_is_mild():
    def margin(drag):
        bounds = Bounds(AccConfig(actuator_varies=True, actuator_delay=0.3, mass=1, drag=drag))
        return RoughActuator(bounds, 0).outlook(30, 0).margin(Lead(bounds, 200, 0), 0)

    assert margin((0, 0, 0.001)) > margin((0, 0, 0)) + 1
    assert margin((0, 0, 0.05)) == pytest.approx(margin((0, 0, 0)))


def test_lemma_5_many_stairs_are_merged_upward():
    def margin(period):
        bounds = Bounds(AccConfig(period=period, actuator_delay=0.5, actuator_varies=True))
        actuator = RoughActuator(bounds, 0)
        for command in np.linspace(3, -6, round(1 / period)):
            actuator.record(command, period)
        return actuator.outlook(20, 0).margin(Lead(bounds, 100, 0), -6)

    assert margin(0.001) == pytest.approx(margin(0.1), abs=2.5)


@pytest.mark.parametrize(
    ("speed", "time", "distance"),
    [(0.1, 2, 0.2), (-0.25, 2, 0.9), (-2.8, 1, 4), (-2.8, 3, 14), (1, 9, 0)],
)
def test_lemma_6_only_what_is_seen_to_come_may_speed_up(speed, time, distance):
    bounds = Bounds(AccConfig(oncoming_speed=5, lead_speed_error=0.2, lead_max_decel=2))
    assert Lead(bounds, 50, speed).approach(time) == pytest.approx(distance)


@pytest.mark.parametrize(("speed", "stands_after"), [(20, 4 + 1.4), (1, 1.3 + 1.4)])
def test_lemma_6_what_comes_has_until_the_vehicle_stands_for_good(speed, stands_after):
    """2 m/s are in flight, and the command adds 5 m/s. That takes 1.4 s to brake off."""
    car = {"max_decel": 5, "horizon": 1, "actuator_delay": 0.2, "lead_max_decel": 0}
    bounds = Bounds(AccConfig(**car, oncoming_speed=3))
    outlook = SteadyOutlook(bounds, speed, 0.1, 2, 4)
    standing, coming = (outlook.margin(Lead(bounds, 99, v), 0) for v in (0, -3))
    assert standing - coming == pytest.approx(3 * stands_after)


def test_lemma_6_a_crawl_that_is_seen_may_speed_up_too():
    bounds = Bounds(AccConfig(oncoming_speed=5, lead_max_decel=2))
    assert Lead(bounds, 50, -0.5).approach(1) == pytest.approx(1.5)
    assert not Lead(Bounds(AccConfig()), 50, -0.5).is_oncoming


@pytest.mark.skipif(not why_plain("acc"), reason="a compiled class takes no subclass")
@pytest.mark.parametrize(
    "margin",
    [
        lambda u: 0.3 - u,
        lambda u: math.exp(1.5) - math.exp(5 * u),
        lambda u: 1 - 2 * (u > 0.3),
        lambda u: min(0.3 - u, 0),
        lambda u: 1 if u <= 0.3 else math.nan,
    ],
)
def test_the_search_ends_just_below_the_root(margin):
    probes = []

    class Curve(Outlook):
        def margin(self, lead, command):
            probes.append(command)
            return margin(command) + RESERVE

    outlook, leads = Curve(-5), [Lead(Bounds(AccConfig()), 50, 0)]
    outlook.judge(leads)
    assert 0.3 - RESOLUTION <= outlook.ceiling(leads, 5) <= 0.3 + 1e-15 and len(probes) < 40
    assert outlook.ceiling(leads, 0.25) == 0.25
    assert outlook.ceiling(leads, 0.3 + RESERVE / 10) <= 0.3 + 1e-15
    probes.clear()
    outlook.ceiling(leads, 5)
    assert len(probes) <= 4 or margin(-2) != 0.3 + 2  # on a line, the first secant hits
