"""Lemma 5, against a car whose actuator does the worst that it may."""

import math
from itertools import pairwise
from random import Random

import pytest
from support.plants import DraggedCar

from rtlc_ros.acc import AccConfig, AccFilter
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.braking import BrakingCurve
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.envelope import Envelope
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.margin import Prediction
from rtlc_ros.acc.rough import MAX_STAIRS, RoughActuator, Stair, _merged

CAR = {"max_accel": 3, "max_decel": 7, "min_gap": 0, "actuator_varies": True}
HORIZON = 0.1


def drive(car, commands, start, end):
    """It obeys the highest of the `commands` that can act. Each is (from, until, how much)."""
    edges = {time for command in commands for time in command[:2] if start < time < end}
    for now, then in pairwise(sorted({start, end, *edges})):
        car.target = max((u for begins, ends, u in commands if begins <= now < ends), default=-7)
        car.move(then - now)


@pytest.mark.parametrize("seed", range(60))
def test_the_pulses_give_the_envelopes_whole_push_and_give_it_no_later(seed):
    r = Random(seed)
    rate, lag, delay = r.choice([0, 6, 20]), r.choice([0, 0.15, 0.3]), r.choice([0, 0.03, 0.15])
    bounds = Bounds(AccConfig(**CAR, actuator_delay=delay, actuator_lag=lag, brake_rate=rate))
    actuator, now, sent = RoughActuator(bounds, 3), 0.0, [(-1, HORIZON + delay, 3)]
    for _ in range(r.choice([0, 1, 2, 4, 7, 7])):
        command, duration = r.choice([-7, -7, -6.5, r.uniform(-7, 3)]), r.uniform(0.02, 0.25)
        actuator.record(command, duration)
        sent.append((now, now + max(duration, HORIZON) + delay, command))
        now += duration
    age, candidate = r.choice([0, 1, 1]) * r.uniform(0, 0.3), r.choice([-7, -6.5, r.uniform(-7, 3)])
    prediction = actuator.outlook(40, age).predict(Lead(bounds, 0, 0), candidate + 7)

    car = DraggedCar(40, 3, lag, 0, (0, 0, 0))
    car.brake_rate, car.throttle_is_instant = rate, True
    drive(car, sent, -1, now - age)
    car.x, car.v = 0.0, 40.0
    sent += [(now, now + HORIZON + delay, candidate)]
    drive(car, [(-1, until, u) for _, until, u in sent], now - age, now - age + 5)
    assert prediction.impulse == pytest.approx(car.v - (40 - 7 * 5), abs=1e-4)
    way = car.x + car.v**2 / 14
    earlier = 10 * lag**2 / 2 + (10**3 / 24 / rate**2 if rate else 0)  # a pulse for a tail, a ramp
    assert way - 1e-4 <= -prediction.stop() <= way + earlier + 1e-4


@pytest.mark.parametrize(("rate", "lag"), [(0, 0.2), (20, 0), (3, 0.1)])
@pytest.mark.parametrize(("level", "floor"), [(9, 2), (2.5, 2), (2, 2)])
def test_two_pulses_stand_for_a_fall(rate, lag, level, floor):
    car = DraggedCar(20, level - 7, lag, 0, (0, 0, 0))
    car.target, car.brake_rate = floor - 7, rate
    car.move(0.3)
    prediction = Prediction(BrakingCurve(7, Drag(), 0), 0, 20, 0)
    left = Envelope(rate, lag).descend(prediction, level, floor, 0.3)
    assert left == pytest.approx(car.drive + 7)
    assert prediction.speed == pytest.approx(car.v, abs=1e-6)
    assert car.x - 1e-6 <= -prediction.room <= car.x + 0.004 * (level - floor) + 1e-6


@pytest.mark.parametrize("count", [1, 8, 9, 10, 16, 17, 35])
def test_merged_stairs_are_few_and_nowhere_lower(count):
    merged = _merged([Stair(count - index, index + 1) for index in range(count)])
    width = 2 ** max(math.ceil(math.log2(count / MAX_STAIRS)), 0)
    assert [(stair.excess, stair.until) for stair in merged] == [
        (count - first, min(first + width, count)) for first in range(0, count, width)
    ]


def test_drag_counts_up_to_the_speed_that_the_highest_command_could_make_too_high():
    """r'(z) z <= b holds up to z = 35 m/s, and a push of 10 m/s² can last for 0.5 s."""

    def margin(speed, drag):
        bounds = Bounds(AccConfig(**CAR, horizon=0.5, mass=1, drag=(0, drag, 0)))
        actuator = RoughActuator(bounds, 3)
        actuator.record(-7, 1)
        return actuator.outlook(speed, 0).margin(Lead(bounds, 200, 0), -7)

    assert margin(29.99, 0.2) > margin(29.99, 0) + 10 and margin(30.01, 0.2) == margin(30.01, 0)


def test_brakes_that_build_up_slowly_are_rough_by_themselves():
    def margin(**settings):
        return AccFilter(AccConfig(brake_rate=0.5, **settings)).step(1, 500, 0, 0).margin

    assert margin() == margin(actuator_varies=True) < 400
