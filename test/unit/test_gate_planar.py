"""What the footprint filter is told by the cycle, and what the cycle makes of its answer."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from support import CONFIG

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.commands.twist import UNKNOWN_MOTION, Motion
from rtlc_ros.core import ConfigError, Status
from rtlc_ros.gate.planar import PlanarFilterConfig
from rtlc_ros.gate.planar.guard import PlanarGuard
from rtlc_ros.sensing.planar import PlanarState

ROUND = {"footprint": "[]", "robot_radius": 0.5, "min_gap": 0.04, "gap_error": 0, "max_decel": 1}
ROUND |= {"actuator_delay": 0.1, "actuator_lag": 0, "speed_error": 0, "turn_error": 0}
SETTINGS = PlanarFilterConfig.from_file(CONFIG / "planar.yaml").values() | ROUND
SETTINGS |= {"horizon": 0.1, "base": "holonomic", "stop_decel": 2, "bypass_speed": 0.1}
CAR = {"base": "car", "min_turn_radius": 0.6, "command.wheelbase": 0.3}
CAR |= {"command.type": "ackermann_msgs/AckermannDrive"}
SECOND = 10**9


def config_of(values=(), **more):
    return PlanarFilterConfig.from_values({**SETTINGS, **dict(values), **more})


def state(velocity=(0, 0, 0), place=9.0, radius=0.0, age=0.0, footprint=(), blindness=""):
    places = np.array([place], complex)
    seen = SimpleNamespace(places=places, describe=lambda index: "a post")
    return PlanarState(velocity, age, places, np.array([radius]), None, seen, footprint, blindness)


def step(guard, seen, *wanted, elapsed=0.05, now=0, **limits):
    return guard.step(seen, Nominal(Motion(*wanted), **limits), elapsed, now)


@pytest.mark.parametrize("between", [state(), None], ids=["seen", "lost"])
def test_the_margin_counts_each_cycles_time_and_each_points_radius(between):
    guard = PlanarGuard(config_of())
    step(guard, state(), 1)
    step(guard, state())
    assert guard.seen.places == [9]
    step(guard, between, elapsed=0.01)
    margin = step(guard, state(radius=0.25), elapsed=0.02).margin
    assert margin == pytest.approx(9 - 0.25 - 0.54 - (0.07 + 0.5))
    assert step(guard, state(place=0.6), 1).reason.endswith("min_gap [a post]")


def test_the_filter_takes_any_age_that_the_speed_may_have():
    guard = PlanarGuard(config_of({"speed.timeout": 2}))
    assert step(guard, state(age=1.9)).status == Status.PASSED


def test_only_a_car_that_is_told_its_steering_keeps_a_curvature_at_rest():
    twisting = {**CAR, "command.type": "geometry_msgs/Twist"}
    for values, curvature in ((CAR, 0.5), (twisting, 0)):
        guard = PlanarGuard(config_of(values))
        assert step(guard, state(), 0, 0, 0, 0.5).output == (0, 0, 0, curvature) == guard.backup()
        guard.note_sent(Nominal(Motion(0.0, 0.0, 0.0, -1.0)))
        assert guard.filter._last == ((0, 0, 0), -2 * curvature)
        guard.reset()
        assert guard.backup() == (0, 0, 0, curvature) and guard.filter._last is guard.seen is None


@pytest.mark.parametrize(("wanted", "ahead"), [(3, 1.1), (0, 0.9), (0.95, 0.95)])
def test_a_soft_limit_is_replaced_by_a_setpoint_that_does_its_work(wanted, ahead):
    guard = PlanarGuard(config_of(CAR))
    decision = step(guard, state((1, 0, 0)), wanted, 0, wanted / 4, 0.25, accel_limit=0.5)
    assert decision.output == pytest.approx((ahead, 0, ahead / 4, 0.25))
    assert decision.reason == "its own limits could slow a stop"
    assert step(guard, state((-0.1, 0, 0)), 3, 0, 0, 1.0, accel_limit=0.5).output.curvature == 1


def test_a_gentle_stop_keeps_the_path_and_goes_by_the_fastest_point():
    guard, last = PlanarGuard(config_of()), Nominal(Motion())
    guard.note_sent(Nominal(Motion(0.3, 0.4, -1.0, 0.7)))
    stop = guard.gentle_stop(state((0, 0.6, -0.2)), last, 0.1).value
    assert stop == pytest.approx((0.15, 0.2, -0.5, 0.7))
    for seen, nominal in ((None, last), (state((1, 0, 0)), None), (state((0.1, 0, 0)), last)):
        assert guard.gentle_stop(seen, nominal, 0.1).value == (0, 0, 0, 0)
    monitors = guard._monitors
    guard.note_sent(Nominal(UNKNOWN_MOTION))
    assert guard._monitors is not monitors


@pytest.mark.parametrize(("speed", "share"), [(1, 0.08), (0.04, 1)])
def test_the_bypass_creeps_even_when_blind_but_never_without_a_speed(speed, share):
    guard, blind = PlanarGuard(config_of(CAR, bypass_time=2)), state(place=0.51, blindness="blind")
    guard.bypass(True, SECOND)
    assert [guard.bypass_left(now) for now in (SECOND, 5 * SECOND // 2)] == [2, 0.5]
    decision = step(guard, blind, speed, 0, speed / 2, 0.5, now=SECOND)
    assert decision.output == pytest.approx((speed * share, 0, speed * share / 2, 0.5))
    assert decision.margin < 0 and guard.filter._last == (decision.output[:3], 0.5)
    step(guard, blind, 0, 0, 0, -1.0, now=SECOND)
    assert guard.filter._last == ((0, 0, 0), -1)
    assert step(guard, state((math.nan, 0, 0)), 1, now=SECOND).status == Status.INVALID
    assert guard.bypass_left(3 * SECOND) == guard.bypass_left(SECOND) == 0


@pytest.mark.parametrize(
    ("speed", "values", "refusal"),
    [
        (1, {"gap_error": 0.09}, ""),
        (1, {"gap_error": 0.11}, "make the margin -0.01 m"),
        (1, {"gap_error": 9, "shadow": True}, ""),
        (1, {"min_gap": 9}, ""),
        (0, {"gap_error": 9}, ""),
        (2, {"unseen_speed": 0.1}, ""),
    ],
)
def test_a_change_is_refused_only_if_it_loses_a_margin(speed, values, refusal):
    """The next cycle may come in 0.6 s, and its stop then takes 0.1 s more and half a metre."""
    settings = {"horizon": 0.6, "state_timeout": 0.01, "speed.timeout": 0.01}
    guard = PlanarGuard(config_of(settings))
    step(guard, state(), speed)
    step(guard, state((speed, 0, 0), 0.54 + 0.7 + 0.5 + 0.3 + 1e-3, 0.2), speed)
    changed = config_of(settings, **values)
    if refusal:
        with pytest.raises(ConfigError, match=refusal):
            guard.configure(changed)
    else:
        guard.configure(changed)
        assert guard.filter.config == changed.planar


def test_a_footprint_from_a_topic_outlasts_a_change_of_settings():
    guard, footprint = PlanarGuard(config_of()), ((1.0, 0.0), (0.0, 1.0), (0.0, -1.0))
    step(guard, state(footprint=footprint))
    guard.configure(config_of(min_gap=0.1))
    assert (guard.filter.config.footprint, guard.filter.config.min_gap) == (footprint, 0.1)
