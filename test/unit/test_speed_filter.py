"""Speed commands. Whole runs against a speed-controlled plant are in the campaign."""

import math
from itertools import cycle, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.plants import SpeedCar

from rtlc_ros.acc import AccConfig, Status
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.setpoints import SetpointHistory, SetpointOutlook
from rtlc_ros.acc.speed_filter import SpeedFilter

CAR = {"min_gap": 1, "max_decel": 4, "actuator_delay": 0.1, "actuator_lag": 0.2}


def settled(speed, gap, nominal, ramp=0.0, reverse=False, lead_speed=0, **settings):
    guard = SpeedFilter(AccConfig(**{**CAR, **settings}), reverse)
    for _ in range(10):
        result = guard.step((speed, gap, lead_speed), nominal, 0, 0.05, ramp)
        assert bool(result.reason) == (result.status != Status.PASSED)
        assert math.isnan(result.margin) == (result.status == Status.INVALID)
    return result


def test_the_setpoint_is_the_speed_that_can_still_stop():
    assert settled(2, 50, 4) == (4, Status.PASSED, pytest.approx(49 - 4 * 0.3 - 2), "")
    result = settled(2, 1 + 4 * 0.4 + 2, 30)
    assert (result.speed, result.status) == (pytest.approx(4, abs=0.003), Status.LIMITED)


@pytest.mark.parametrize(
    ("speed", "gap", "nominal", "status"),
    [
        (5, 2, 5, Status.INFEASIBLE),
        (math.nan, 50, 5, Status.INVALID),
        (5, 50, math.nan, Status.INVALID),
        (5, 50, 1e9, Status.INVALID),
        (5, 50, -1e9, Status.INVALID),
        (0, 50, -1, Status.LIMITED),
    ],
)
def test_when_in_doubt_the_setpoint_is_zero(speed, gap, nominal, status):
    assert settled(speed, gap, nominal)[:2] == (0, status)


def test_reversing_may_leave_min_gap_but_not_while_rolling_forward():
    assert settled(0, 0.5, -1, reverse=True)[:2] == (-1, Status.PASSED)
    assert settled(3, 50, -1, reverse=True)[:2] == (-1, Status.PASSED)
    assert settled(0, 0.5, 0.5, reverse=True)[:2] == (0, Status.INFEASIBLE)
    assert settled(0, 0.5, -0.5, reverse=True)[:2] == (-0.5, Status.PASSED)
    assert settled(0, 50, -0.5)[:2] == (0, Status.LIMITED)
    assert settled(3, 1.5, -1, reverse=True)[:2] == (0, Status.INFEASIBLE)
    assert settled(0, 0.5, 1, reverse=True)[:2] == (0, Status.INFEASIBLE)


def test_a_soft_reverse_command_does_not_let_a_creeping_vehicle_roll_on():
    def backing(gap, speed_error):
        return settled(0, gap, -1, ramp=0.05, reverse=True, speed_error=speed_error)[:2]

    assert backing(1.01, speed_error=0.1) == (pytest.approx(-0.02), Status.LIMITED)
    assert backing(1.035, speed_error=0.1)[1] == Status.LIMITED  # a stop would fit, rolling not
    assert backing(1.05, speed_error=0.1) == backing(0.5, speed_error=0) == (-1, Status.PASSED)


def test_a_command_that_limits_its_own_braking_counts_as_not_slowing():
    def first(ramp):
        return SpeedFilter(AccConfig(**CAR)).step((4, 4.4, 0), 0, 0, 0.05, ramp)[:2]

    assert first(ramp=0) == (0, Status.PASSED)
    assert first(ramp=0.5) == (0, Status.LIMITED)


def test_lifting_a_limit_does_not_make_the_vehicle_leap():
    for speed in (0.1, 1):
        assert settled(speed, 10, 30, ramp=0.5)[:2] == (pytest.approx(speed + 0.2), Status.LIMITED)
    assert settled(1, 10, 2, ramp=0.5)[:2] == (2, Status.PASSED)


@given(
    speed_error=st.sampled_from([0, 0.2]),
    pattern=st.lists(
        st.tuples(st.sampled_from([0, 3, 20]), st.sampled_from([0, 0.1])), min_size=1, max_size=60
    ),
)
@pytest.mark.long
def test_the_gap_holds_when_the_car_obeys_soft_limits(speed_error, pattern):
    config = AccConfig(**CAR, horizon=0.05, speed_error=speed_error)
    guard, car = SpeedFilter(config), SpeedCar(0, 0.2, 1000, 4)
    in_flight = [(0, 4)] * 2
    close_up = [(20, 0)] * 150  # a pattern may never ask to move
    for nominal, ramp in [*islice(cycle(pattern), 500), *close_up]:
        result = guard.step((car.v - config.speed_error, 15 - car.x, 0), nominal, 0, 0.05, ramp)
        reached = result.speed and result.speed + config.speed_error
        in_flight.append((reached, ramp if ramp and result.status == Status.PASSED else 4))
        car.target, car.decel = in_flight.pop(0)
        car.move(0.05)
    assert 1 <= 15 - car.x < 1.3


@pytest.mark.parametrize(
    ("sent", "envelope"),
    [
        ([], (1, 1 + 4 * 0.3)),
        ([(0, False, 0.1)], (1, 1 + 4 * 0.2)),
        ([(9, True, 1), (0, False, 0.5)], (1, 1)),
        ([(0, False, 1), (0.1, False, 0.1)], (1, 0.35 + 4 * 0.3)),
        ([(5, False, 1), (4.5, False, 0.2)], (5.25, 4.75 + 4 * 0.3)),
        ([(5, False, 1), (0, False, 0.25)], (5.25, 5.25 + 4 * 0.05)),
        ([(5, False, 1), (0, True, 0.1), (0, True, 0.05), (0, False, 0.1)], (5.25, 5.25 + 4 * 0.2)),
    ],
)
def test_the_envelope_of_the_setpoints_in_flight(sent, envelope):
    history = SetpointHistory(Bounds(AccConfig(**CAR, speed_error=0.25)))
    for entry in sent:
        history.record(*entry)
    assert history.envelope(speed=1, age=0.2) == pytest.approx(envelope)


@pytest.mark.parametrize(("ramp", "gap", "held"), [(0, 50, 0), (0.5, 50, 0.1), (0.5, 4.5, 0)])
def test_only_a_passed_command_stays_soft_while_in_flight(ramp, gap, held):
    guard = SpeedFilter(AccConfig(**CAR))
    for _ in range(5):
        guard.step((4, gap, 0), 0, 0, 0.05, ramp)
    assert guard.step((4, 50, 0), 0, 0, 0.05).margin == pytest.approx(49 - 2 - 4 * (0.2 + held))


def test_a_slow_setpoint_needs_room_too_and_an_old_state_needs_more():
    def limited(age):
        guard = SpeedFilter(AccConfig(**CAR, speed_error=0.05))
        return [guard.step((-0.05, 1.1, 0), 0.9, age, 0.05) for _ in range(20)][-1].speed + 0.05

    for age in (0, 0.1):
        reached = limited(age)
        assert 0.099 < reached * (0.4 + age) + reached**2 / 8 <= 0.1 - 1e-4


def test_new_settings_keep_the_setpoints_in_flight():
    old, new = SpeedFilter(AccConfig(**CAR)), SpeedFilter(AccConfig(**CAR))
    for nominal in (9, 5):
        old.step((0, 100, 0), nominal, 0, 0.05)
    new.continue_from(old)
    margin = new.step((0, 100, 0), 0, 0, 0.05).margin
    assert margin == old.step((0, 100, 0), 0, 0, 0.05).margin < 90


def test_comfort_keeps_a_headway_and_brakes_gently():
    assert settled(2, 5, 9, lead_speed=3, time_headway=2)[:2] == (2, Status.LIMITED)
    assert settled(2, math.inf, 9, time_headway=2).status == Status.PASSED
    gentle = settled(2, 21, 20, comfort_decel=1)
    assert (
        gentle.speed < math.sqrt(2 * 20) < settled(2, 21, 20).speed and "comfort" in gentle.reason
    )


@pytest.mark.parametrize(
    ("speed", "gap", "nominal", "ramp", "status"),
    [
        (0.02, 0.98, 1, 0, Status.LIMITED),
        (0.02, 0.98, 0, 1, Status.LIMITED),
        (0.02, 0.98, 0, 0, Status.PASSED),
        (0.03, 0.98, 1, 0, Status.INFEASIBLE),
        (0.02, 0.96, 1, 0, Status.INFEASIBLE),
    ],
)
def test_doubt_alone_is_no_emergency(speed, gap, nominal, ramp, status):
    result = settled(speed, gap, nominal, ramp, speed_error=0.02, gap_error=0.03)
    assert result[:2] == (0, status) and result.margin < 0
    assert bool(result.reason) == (status != Status.PASSED)


def test_a_vehicle_does_not_inch_forward_by_less_than_its_speed_error():
    assert settled(0, 1.01, 1, speed_error=0.02)[:2] == (0, Status.LIMITED)
    assert settled(0, 1.02, 1, speed_error=0.02).speed > 0.01
    assert settled(0, 50, 0.005, speed_error=0.02)[:2] == (0.005, Status.PASSED)


@pytest.mark.parametrize(
    ("settings", "sent", "line"),
    [
        ({"brake_rate": 8}, [(0, False, 1), (5, False, 0.1)], 5 + 4 * (0.1 + 0.5)),
        ({"actuator_varies": True}, [(0, False, 1), (5, False, 0.1)], 5 + 4 * (0.1 + 0.4)),
        ({"actuator_varies": True}, [(0, False, 1), (5, False, 0.1), (0, False, 0.3)], 5 + 4 * 0.2),
        ({"actuator_varies": True}, [(0, False, 0.2)], 1 + 4 * 0.4),
    ],
    ids=["builds up", "may outlast the next", "has outlasted it", "an unknown one may"],
)
def test_with_a_rough_actuator_a_setpoint_acts_for_longer(settings, sent, line):
    history = SetpointHistory(Bounds(AccConfig(**CAR, **settings, horizon=0.5)))
    for entry in sent:
        history.record(*entry)
    assert history.envelope(speed=1, age=0)[1] == pytest.approx(line)


def test_the_history_reaches_as_far_back_as_a_setpoint_can_act():
    config = AccConfig(**CAR, actuator_varies=True, horizon=5)
    history = SetpointHistory(Bounds(config))
    for count in range(3000):
        history.record(0, False, config.period / 8)
        assert count < 900 or count % 100 or history.envelope(1, config.state_timeout) == (1, 1)
    assert len(history.sent) < 2000


@pytest.mark.parametrize("speed", [0.3, 6])
def test_what_comes_has_until_a_lagging_vehicle_is_at_rest(speed):
    bounds = Bounds(AccConfig(**CAR, oncoming_speed=1))
    outlook = SetpointOutlook(bounds, SetpointHistory(bounds), speed, 0)
    allowed = outlook.margin(Lead(bounds, 50, 0), 0) - outlook.margin(Lead(bounds, 50, -1), 0)
    car, time = SpeedCar(speed, 0.2, 1, 4), 0.1
    car.target = 0
    while car.v > 0.01:
        car.move(0.01)
        time += 0.01
    assert time <= allowed <= time + 0.2


def test_before_the_first_setpoint_and_after_a_soft_one_nothing_has_slowed_the_vehicle():
    def margin(guard):
        return guard.step((4, 50, 0), 0, 0, 0.05, 0.5).margin

    old, new = SpeedFilter(AccConfig(**CAR)), SpeedFilter(AccConfig(**CAR))
    assert [margin(old) for _ in range(5)] == pytest.approx([49 - 2 - 4 * 0.3] * 5)
    old.step((4, 50, 0), 0, 0, 0.05)
    new.continue_from(old)
    assert margin(new) == pytest.approx(49 - 2 - 4 * 0.25)


def test_a_setpoint_eases_up_by_a_share_of_what_is_left():
    guard = SpeedFilter(AccConfig(min_gap=1, max_decel=4, smoothing=0.5))
    limited = guard.step((0, 2, 0), 5, 0, 0.05)
    eased = guard.step((0, 100, 0), 5, 0, 0.05)
    assert eased.speed - limited.speed == pytest.approx(0.1 * (5 - limited.speed), rel=0.1)
    assert eased[1:] == (Status.LIMITED, 99, "keeping to the comfort settings")


def test_the_reason_names_what_had_the_last_word():
    assert settled(2, 3, 9, time_headway=0.3, horizon=1).reason == "keeping the gap"
    assert settled(0, 50, -1).reason == "reversing is not allowed"
    assert settled(0, 1, 1)[:3] == (0, Status.LIMITED, 0)
    assert settled(0, 1, 0, ramp=1)[:3] == (0, Status.PASSED, 0)
    slow = settled(0, 50, 9, speed_error=0.02, time_headway=10, lead_speed=0, min_gap=49.9)
    assert 0 < slow.speed < 0.02 and "comfort" in slow.reason
