"""Noise, rough brakes and traffic, with the shipped files."""

import copy
import math
import pickle
from dataclasses import replace
from functools import partial

import long_campaign
import numpy as np
import pytest
from support.following import follow, rms_jerk, shipped, wave_gain
from support.plants import DraggedCar

from rtlc_ros.acc import AccConfig, AccFilter, Status
from rtlc_ros.acc.speed_filter import SpeedFilter

CAR = shipped("safety_filter.yaml")
BARE = shipped("safety_filter.yaml", smoothing=0)


@pytest.mark.parametrize(("speed", "gap"), [(25, 33.7), (10, 11.7), (2, 5.4), (0, 4.2)])
@pytest.mark.long
def test_noise_raises_no_alarm_and_the_output_is_calm(speed, gap):
    run = follow(CAR, [speed] * 1600, 8 + 1.6 * speed)
    assert run.status.max() == Status.LIMITED
    assert rms_jerk(run.command[600:], CAR.period) < 2.5 and run.gap[600:].mean() < gap


@pytest.mark.parametrize("gap", [2.7, 3.5, 4.5])
def test_a_parked_car_holds_still_and_moves_off_with_its_lead(gap):
    run = follow(CAR, [0] * 600 + np.minimum(np.arange(200) * 0.05, 5).tolist(), gap)
    assert run.status.max() == Status.LIMITED and not run.speed[200:600].any()
    assert np.count_nonzero(np.diff(run.command[200:600])) <= 2
    assert run.speed[640] > 0.3 and run.speed[-1] == pytest.approx(5, abs=0.3)


def test_without_the_cross_check_noise_alone_is_an_alarm():
    run = follow(shipped("safety_filter.yaml", cross_check=False), [0] * 200, 2.7)
    assert (run.status == Status.INFEASIBLE).mean() > 0.1


def test_rough_bounds_cost_little_in_steady_following():
    rough = {
        "actuator_varies": True,
        "brake_rate": 20,
        "actuator_delay": 0.15,
        "actuator_lag": 0.15,
    }
    config = AccConfig(**rough, min_gap=2, max_accel=3, max_decel=7, lead_max_decel=10)
    run = follow(config, [25] * 1200, 40)
    assert 26.5 < run.gap[-1] < 27.5 and np.ptp(run.command[-200:]) < 0.01


@pytest.mark.parametrize("wave", [(8, 2, 30), (25, 2, 60)])
@pytest.mark.long
def test_a_platoon_damps_a_wave(wave):
    assert wave_gain(shipped("highway.yaml"), *wave, cars=2) < 1
    assert wave_gain(shipped("highway.yaml", smoothing=0), *wave, cars=2) > 1


def least_gap_under_a_pulsing_planner(config, fault, brakes_at):
    acc, car = AccFilter(config), DraggedCar(25, 0, 0.15, 0.5, (0, 0, 0))
    car.throttle_is_instant = fault == "quick throttle"
    car.brake_rate = 20 if fault == "slow build-up" else 0
    lead_x, lead_v, due, least, last, is_lost = 40.0, 25.0, {}, math.inf, 3, False
    for cycle in range(brakes_at + 140):
        nominal = -7 if cycle % 16 < 3 and fault != "lost command" else 3
        command = acc.step(car.v - 0.1, lead_x - car.x + 0.5, lead_v + 0.3, nominal).accel
        if fault == "lost command" and cycle > brakes_at and command < -6 and not is_lost:
            is_lost = True
        elif fault == "jitter" and command > last:
            due = {cycle: command}  # it overtakes those on their way
        else:
            due[cycle + 3] = command
        car.target, last = due.pop(cycle, car.target), command
        car.move(0.05)
        slower = max(lead_v - 0.5 * (cycle >= brakes_at), 0)
        lead_x, lead_v = lead_x + (lead_v + slower) / 2 * 0.05, slower
        least = min(least, lead_x - car.x)
    return least


@pytest.mark.parametrize("fault", ["jitter", "quick throttle", "slow build-up", "lost command"])
@pytest.mark.long
def test_a_rough_actuator_is_covered_by_its_settings(fault):
    plain = {"smoothing": 0, "oncoming_speed": 0, "horizon": 0.1}
    steady = shipped("safety_filter.yaml", **plain, actuator_varies=False, brake_rate=0)
    rough = shipped("safety_filter.yaml", **plain, brake_rate=20 * (fault == "slow build-up"))
    gaps = [
        min(least_gap_under_a_pulsing_planner(config, fault, at) for at in range(160, 176, 3))
        for config in (steady, rough)
    ]
    assert gaps[0] < 2 <= gaps[1]


@pytest.mark.parametrize("swerves_before", [15, 25])
def test_a_standing_car_beyond_the_lead_is_kept_clear_of(swerves_before):
    def least_gap(is_reported):
        acc, car, lead_x = AccFilter(CAR), DraggedCar(30, 0, 0.15, 0, (0, 0, 0)), 45.0
        for _ in range(400):
            lead_x += 30 * 0.05
            hidden = (300 - car.x, 0)
            if lead_x > 300 - swerves_before:
                car.target = acc.step(car.v, *hidden, 3).accel
            else:
                car.target = acc.step(
                    car.v, lead_x - car.x, 30, 3, others=[hidden] * is_reported
                ).accel
            car.move(0.05)
        return 300 - car.x

    assert least_gap(is_reported=False) < 0 and 2 < least_gap(is_reported=True) < 4.5


@pytest.mark.parametrize(
    ("others", "word"),
    [
        ([(math.nan, 0)], "among the others, gap"),
        ([(50, math.inf)], "among the others, lead_speed"),
        ([(50, -15)], "oncoming_speed"),
        ([(50,)], "pairs"),
        ([("near", 1)], "pairs"),
        (7, "pairs"),
        ([(10**400, 0)], "large"),
        ([(500, 0)] * 1001, "limit of 1000"),
    ],
)
def test_unusable_others_brake_and_say_why(others, word):
    result = AccFilter(CAR).step(20, 200, 20, 0, others=others)
    assert (result.accel, result.status) == (-7, Status.INVALID) and word in result.reason


def test_the_order_of_the_vehicles_does_not_matter():
    near, far = (52, 10), (60, 0)
    first = AccFilter(BARE).step(20, *near, 3, others=np.array([far, (math.inf, math.nan)]))
    assert first == AccFilter(BARE).step(20, *far, 3, others=iter([near]))
    assert first.margin == min(AccFilter(BARE).step(20, *one, 3).margin for one in (near, far))


def test_a_lead_speed_that_contradicts_the_gap_is_reported_and_not_trusted():
    def approach(config):
        return follow(config, [15] + [0] * 400, 120, lie=8)

    assert approach(shipped("safety_filter.yaml", cross_check=False, smoothing=0)).gap.min() < 2
    for run in (approach(CAR), approach(BARE)):
        assert run.gap.min() > 2 and any("contradicts the gap" in reason for reason in run.reason)


def test_a_cut_in_is_an_alarm_and_no_lie_and_distrust_ends():
    acc = AccFilter(BARE)
    for _ in range(20):
        assert acc.step(20, 60, 20, 0).status == Status.PASSED
    assert acc.step(20, 59.6, 20, 0).status == Status.PASSED  # noise
    assert acc.step(20, 58.3, 20, 9).reason == "the nominal is beyond the limits"  # another lead
    for gap in (22, 21.9):  # full braking might do at best, but that was never proved
        result = acc.step(20, gap, 20, 0)
        assert result.status == Status.INFEASIBLE and "contradicts" not in result.reason
    reasons = [acc.step(20, max(60 - n / 2, 50), 20, 9).reason for n in range(80)]
    assert "contradicts" in reasons[15] and "contradicts" not in reasons[-1]


def test_noise_after_a_proved_cycle_is_no_alarm_unless_something_else_has_driven():
    def after(interlude):
        acc = AccFilter(BARE)
        edge = 1000 - [acc.step(20, 1000, 20, 0) for _ in range(30)][-1].margin
        assert acc.step(20, edge + 0.05, 20, 0).status == Status.LIMITED
        interlude(acc)
        return acc.step(20, edge - 0.85, 19.2, 0, age=0.06 * (interlude is id))

    for interlude in (repr, id):  # the second sample is older than the first
        assert (after(interlude).accel, after(interlude).status) == (-7, Status.LIMITED)
    assert after(lambda acc: acc.note_sent(0)).status == Status.INFEASIBLE
    assert after(lambda acc: acc.reset()).status == Status.INFEASIBLE
    assert after(partial(hand_over, BARE)).status == Status.LIMITED
    assert after(partial(hand_over, replace(BARE, max_accel=2))).status == Status.INFEASIBLE


def hand_over(config, acc):
    """To another filter, and back."""
    (other := AccFilter(config)).continue_from(acc)
    acc.reset()
    acc.continue_from(other)


def test_the_vehicle_stands_before_an_oncoming_one_arrives():
    acc, car, other, statuses = AccFilter(CAR), DraggedCar(10, 0, 0.15, 0, (0, 0, 0)), 400.0, []
    while other - car.x > 2:
        result = acc.step(car.v, other - car.x, -5, 0)
        car.target, other = result.accel, other - 5 * 0.05
        car.move(0.05)
        statuses.append(result.status)
    assert car.v == 0 and set(statuses[:300]) == {Status.PASSED} and max(statuses) == Status.LIMITED
    assert AccFilter().step(10, 400, -5, 0).status == Status.INVALID  # the default has no bound


def test_an_oncoming_car_that_is_seen_too_late_is_an_alarm_at_once():
    acc = AccFilter(CAR)
    assert acc.step(25, 100, 25, 0).status == Status.PASSED
    assert acc.step(25, 99, -14, 0).status == Status.INFEASIBLE
    acc = AccFilter(CAR)
    acc.step(25, math.inf, 0, 0)
    assert acc.step(25, 99, -14, 0).status == Status.INFEASIBLE


def test_an_oncoming_car_that_stops_inside_min_gap_is_no_alarm():
    acc, gap, speed = AccFilter(CAR), 26.0, -10.0
    for _ in range(200):
        assert acc.step(0, gap, speed + 0.3, -1).status <= Status.LIMITED
        slower = min(speed + 0.1, 0)
        gap, speed = gap + (speed + slower) / 2 * 0.05, slower
    assert gap == pytest.approx(1)


def test_vehicles_in_any_order_are_no_lie():
    acc, rng = AccFilter(BARE), np.random.default_rng(1)
    for cycle in range(100):
        leads = rng.permutation([(45, 25), (47 - 0.05 * cycle, 24)]) + rng.uniform(
            -0.3, 0.3, (2, 2)
        )
        result = acc.step(25, *leads[0], 9, others=leads[1:])
        assert result.status == Status.LIMITED and "contradicts" not in result.reason


def test_a_long_pause_does_not_make_the_smoothing_brake():
    acc = AccFilter(CAR)
    for cycle in range(20):
        acc.step(10, 40, 11 - 0.05 * cycle, 0)
    assert acc.step(10, 40, 10, 0, elapsed=60).accel == 0


def test_none_is_an_unusable_number():
    assert AccFilter().step(math.nan, None, None, 0).status == Status.INVALID
    assert AccFilter().step(10, None, 0, None, age=math.inf).status == Status.STALE
    with pytest.raises(TypeError):
        AccFilter().step([10], 50, 0, 0)


def test_smoothing_only_ever_lowers_the_command():
    rng = np.random.default_rng(3)
    for config in (CAR, shipped("safety_filter.yaml", lead_max_decel=3, brake_rate=0)):
        smooth = AccFilter(config)
        for _ in range(300):
            bare = AccFilter(AccConfig(**{**vars(config), "smoothing": 0}))
            bare.continue_from(smooth)
            speed, gap, lead_speed, nominal = rng.uniform([0, 2, 0, -8], [20, 80, 20, 4])
            inputs = speed, rng.choice([gap, gap, math.inf]), lead_speed, nominal
            assert smooth.step(*inputs).accel <= bare.step(*inputs).accel + 1e-6


def test_a_limited_setpoint_falls_at_once_and_rises_gently():
    guard = SpeedFilter(AccConfig(min_gap=1, max_decel=4, smoothing=0.5, cross_check=True))
    assert guard.step((0, 100, 0), 2, 0, 0.05).status == Status.PASSED
    limited = guard.step((0, 1.0, 0), 2, 0, 0.05)
    speeds = [guard.step((0, 100, 0), 2, 0, 0.05) for _ in range(60)]
    assert (
        limited.speed == 0 and 0.1 < speeds[0].speed < 0.25 and speeds[-1][:2] == (2, Status.PASSED)
    )
    guard.note_sent(5)
    guard.reset()
    assert guard.step((3, 2, 0), 0, 0, 0.05).status == Status.INFEASIBLE


def test_a_filter_can_be_copied_in_full_flight():
    for config in (shipped("highway.yaml"), AccConfig(method="hocbf", drag=(0.1, 5, 0.25))):
        acc = AccFilter(config)
        for gap in range(60, 50, -1):
            acc.step(20, gap, 18, 1)
        twins = copy.deepcopy(acc), pickle.loads(pickle.dumps(acc)), acc
        assert len({repr(twin.step(20, 50, 18, 1)) for twin in twins}) == 1


@pytest.mark.long
def test_hostile_runs_with_rough_actuators_and_several_leads():
    found = long_campaign.batch(0, count=120)
    assert not found["violations"] and not found["false_alarms"] and found["close"] > 40


@pytest.mark.parametrize(
    "seed", [16253, 231922, 65156], ids=["two cut-ins", "one seen late", "oncoming at a crawl"]
)
def test_rare_runs_raise_no_false_alarm(seed):
    assert not long_campaign.batch(seed, count=1)["false_alarms"]


@pytest.mark.parametrize("without", long_campaign.ROUGHNESS)
@pytest.mark.long
def test_each_setting_for_the_road_is_needed(without):
    found = (long_campaign.batch(seed, 1, without) for seed in range(200))
    assert any(one["false_alarms" if without == "cross_check" else "violations"] for one in found)
