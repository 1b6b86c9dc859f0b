"""Delay, lag, errors and age."""

import math

import pytest
from campaign import COMPENSATIONS, LATE_DRAG, run
from hypothesis import given, settings
from hypothesis import strategies as st
from support.drive_oracle import Car, RoughWorld
from support.plants import DraggedCar
from support.range_oracle import AnyWorld

from rtlc_ros.acc import AccConfig, AccFilter, Status
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.native.loader import why_plain
from rtlc_ros.sim.lead import Lead
from rtlc_ros.sim.loop import simulate, worst_plant
from rtlc_ros.sim.scenario import Scenario

TICK = 0.01
SLOW = {"min_gap": 2, "max_accel": 3, "max_decel": 7, "lead_max_decel": 8}
SLOW |= {"actuator_delay": 0.3, "actuator_lag": 0.2}


@pytest.mark.parametrize("first", range(0, 120, 60))
@pytest.mark.long
def test_hostile_runs_keep_the_gap_and_raise_no_false_warning(first):
    rooms, warnings = zip(*map(run, range(first, first + 60)), strict=True)
    assert 0 <= min(rooms) < 0.01 and not any(warnings)


@pytest.mark.long
def test_hostile_runs_with_a_rough_actuator_keep_the_gap_and_raise_no_false_alarm():
    rooms, warnings = zip(*(run(seed, kind=RoughWorld) for seed in range(30)), strict=True)
    assert 0 <= min(rooms) < 0.05 and not any(warnings)


@pytest.mark.parametrize("compensation", COMPENSATIONS)
@pytest.mark.long
def test_each_compensation_is_needed(compensation):
    assert any(run(seed, without=compensation)[0] < 0 for seed in range(60))


@pytest.mark.parametrize("first", [0, 60])
@pytest.mark.long
def test_hostile_runs_keep_the_gap_at_any_scale(first):
    assert 0 <= min(run(seed, kind=AnyWorld)[0] for seed in range(first, first + 60)) < 0.001


@pytest.mark.skipif(not why_plain("acc"), reason="compiled code takes no patch; set RTLC_PLAIN=1")
@pytest.mark.parametrize("seed", [324, 1699])
def test_the_campaign_finds_a_lemma_2_that_forgets_a_late_candidate(seed):
    assert run(seed, LATE_DRAG, AnyWorld)[0] < 0 <= run(seed, None, AnyWorld)[0]


@pytest.mark.parametrize(("delay", "age"), [(0.5, 0), (0, 0.4), (0.2, 0.2)])
@pytest.mark.parametrize("gap", [14.3, 14.59, 15.2])
def test_strong_drag_is_not_counted_on_for_a_command_that_acts_late(delay, age, gap):
    boat = {"mass": 100, "drag": (0, 0, 10), "max_decel": 1, "max_accel": 5, "min_gap": 2}
    config = AccConfig(**boat, actuator_delay=delay, period=0.1, horizon=0.1)
    acc = AccFilter(config)
    for _ in range(7):
        acc.step(10, math.inf, 0, -1)
    result = acc.step(10, gap, 0, 5, age)
    car = DraggedCar(10, -1, 0, 0, (0, 0, 0.1))
    for car.target, time in ((-1, delay + age), (result.accel, 0.1), (-1, 20)):
        car.move(time)
    assert result.margin > 0 and gap - car.x >= 2


def follow(values, plant=None):
    config = FilterConfig.from_values(values)
    scenario = Scenario(25, 60, Lead.braking(25), 60)
    return simulate(config, scenario, lambda _: 3.0, worst_plant(config, plant)).summary()


def test_steady_following_is_as_close_as_physics_allows_and_still():
    summary = follow(SLOW, {"period": 0.05})
    assert summary["final_gap"] == pytest.approx(2 + 25 * 0.6 + 625 / 14 - 625 / 16, rel=0.01)
    assert summary["final_swing"] < 0.01


def test_a_slow_sensor_does_not_make_the_output_saw():
    assert follow(SLOW, {"period": 0.12})["final_swing"] < 0.05


def test_after_a_close_cut_in_control_is_handed_back():
    config = FilterConfig.from_values(SLOW)
    samples = simulate(config, Scenario(25, 14, Lead.braking(22), 10, 1), lambda _: 0.0).samples
    statuses = [sample.status for sample in samples]
    assert statuses[20] == Status.INFEASIBLE and statuses[-1] == Status.PASSED
    assert {sample.output for sample in samples if sample.status == Status.INFEASIBLE} == {-7}


def stopping_distance(speed, commands, measured_at, delay, lag, config):
    """Of a car that is measured after `measured_at` ticks of a list of commands, one a tick."""
    drag = [force / config.mass for force in config.drag]
    car = Car(speed, commands[0], lag, config.accel_error, drag)
    delayed = [commands[0]] * round(delay / TICK) + commands
    for tick, command in enumerate(delayed + [-config.max_decel] * 10_000):
        if tick == measured_at:
            car.x, car.v = 0.0, speed
        if (
            tick > len(delayed)
            and not car.v
            and (car.drive if lag else command) < -config.accel_error
        ):
            return car.x
        car.target = command
        car.move(TICK)


def room_left_after_stopping(config, earlier_commands, age, speed, slack):
    """The least over several actuators, from a gap that is `slack` of the way beyond braking."""
    acc, sent, elapsed = AccFilter(config), [config.max_accel] * 200, None
    for ticks, nominal in earlier_commands:
        sent += [acc.step(10, math.inf, 0, nominal, elapsed=elapsed).accel] * ticks
        elapsed = ticks * TICK
    probe = AccFilter(config)
    probe.continue_from(acc)
    braking = 1000 - probe.step(speed, 1000, 0, 0, age * TICK, elapsed).margin
    gap = braking + 0.001 + slack * (0.199 + speed / 8)
    result = acc.step(speed, gap, 0, 9, age * TICK, elapsed)
    assert result.margin == pytest.approx(gap - braking)
    plan = [*sent, *[result.accel] * 10]
    return gap - max(
        stopping_distance(speed, plan, len(sent) - age, share * config.actuator_delay, lag, config)
        for share in (0, 0.5, 1)
        for lag in (0, config.actuator_lag / 3, config.actuator_lag)
    )


@settings(max_examples=max(240, settings().max_examples))
@given(
    config=st.builds(
        AccConfig,
        min_gap=st.just(0),
        actuator_delay=st.sampled_from([0, 0.1, 0.4]),
        actuator_lag=st.sampled_from([0, 0.1, 0.3]),
        accel_error=st.sampled_from([0, 0.8]),
        drag=st.sampled_from([(0, 0, 0), (100, 10, 0.5), (0, 300, 30)]),
    ),
    earlier_commands=st.lists(
        st.tuples(st.sampled_from([1, 5, 10]), st.sampled_from([-9, -3, 0, 9])), max_size=30
    ),
    age=st.sampled_from([0, 3, 20]),
    speed=st.sampled_from([0, 0.5, 5, 30]),
    slack=st.floats(0, 1),
)
def test_the_stop_is_never_longer_than_predicted_whatever_was_sent_before(
    config, earlier_commands, age, speed, slack
):
    assert room_left_after_stopping(config, earlier_commands, age, speed, slack) > -1e-5


def test_with_a_prompt_actuator_the_stop_wastes_less_than_a_millimetre():
    config = AccConfig(min_gap=0)
    assert -1e-5 < room_left_after_stopping(config, [], age=0, speed=5, slack=0.5) < 0.001


def test_each_error_bound_moves_the_state_to_its_worst_corner():
    bounded = AccConfig(gap_error=1, speed_error=0.5, lead_speed_error=0.25, accel_error=0.867)
    margin = AccFilter(bounded).step(20, 50, 15, 0).margin
    assert margin == pytest.approx(49 - 10 - 20.5**2 / 12 + 14.75**2 / 19.62)


def test_noise_below_zero_is_allowed_on_top_of_the_error_bound():
    acc = AccFilter(AccConfig(speed_error=0.25, lead_speed_error=0.25))
    assert acc.step(-0.75, 50, -0.75, 0).margin == 40
    assert acc.step(-0.76, 50, 0, 0).status == acc.step(0, 50, -0.76, 0).status == Status.INVALID


def margin_after(prepare):
    acc = AccFilter(AccConfig(**SLOW))
    for _ in range(60):
        acc.step(20, 500, 0, -7)
    prepare(acc)
    return acc.step(20, 500, 0, 0).margin


def test_commands_that_something_else_sent_count_as_in_flight():
    braked, fresh = margin_after(lambda acc: None), AccFilter(AccConfig(**SLOW)).step(20, 500, 0, 0)
    assert braked == pytest.approx(498 - 400 / 14, abs=1e-3)
    assert margin_after(lambda acc: acc.note_sent(-50)) == braked
    assert fresh.margin < margin_after(lambda acc: acc.note_sent(3)) < braked - 1
    assert margin_after(AccFilter.reset) == pytest.approx(fresh.margin)
    assert margin_after(lambda acc: acc.note_sent(math.nan)) == pytest.approx(fresh.margin)


def test_a_bad_elapsed_time_forgets_the_history():
    forgot = margin_after(lambda acc: acc.step(20, 500, 0, -7, elapsed=math.nan))
    assert forgot < margin_after(lambda acc: None) - 5


def test_new_settings_keep_the_commands_in_flight():
    old, new = AccFilter(AccConfig(**SLOW)), AccFilter(AccConfig(**{**SLOW, "max_accel": 1}))
    new.continue_from(old)
    assert new.step(20, 500, 0, 0).margin == pytest.approx(old.step(20, 500, 0, 0).margin)
