import itertools
import math

import numpy as np
import pytest
from support.optional import SOLVERS, needs_osqp

from rtlc_ros.acc import AccConfig, AccFilter, ConfigError, Status

NAN, INF = math.nan, math.inf
CRUISING = {"speed": 20.0, "gap": 200.0, "lead_speed": 20.0, "nominal": 0.3}


def step(config=None, **changes):
    return AccFilter(config).step(**{**CRUISING, **changes})


def test_a_safe_nominal_passes_bit_for_bit():
    result = step(nominal=0.1 + 0.2)
    assert (result.accel, result.status, result.reason) == (0.1 + 0.2, Status.PASSED, "")


@pytest.mark.parametrize(("nominal", "limit"), [(50, 3.924), (-50, -6.867)])
def test_a_nominal_beyond_the_limits_is_clamped(nominal, limit):
    result = step(nominal=nominal)
    assert (result.accel, result.status) == (limit, Status.LIMITED)
    assert "limits" in result.reason


@pytest.mark.parametrize("limit", [3.924, -6.867])
def test_a_nominal_at_a_limit_passes(limit):
    assert step(nominal=limit).status == Status.PASSED


def test_the_margin_is_what_full_braking_leaves():
    config = AccConfig(min_gap=2, max_decel=5, lead_max_decel=10)
    assert step(config, gap=50).margin == pytest.approx(50 - 2 + 20 - 40)


def test_a_close_cut_in_gives_full_braking():
    result = step(gap=12, lead_speed=5)
    assert (result.accel, result.status) == (-6.867, Status.INFEASIBLE)
    assert result.margin < 0


@pytest.mark.parametrize("lead_speed", [NAN, INF, -30, 0])
def test_an_infinite_gap_is_a_clear_road_whatever_the_lead_speed(lead_speed):
    assert step(gap=INF, lead_speed=lead_speed).status == Status.PASSED


def test_too_close_to_measure_is_infeasible():
    assert step(gap=-INF).status == Status.INFEASIBLE


@pytest.mark.parametrize(
    ("name", "value", "word"),
    [
        *((name, NAN, name) for name in ("speed", "gap", "lead_speed", "nominal", "age")),
        *((name, v, name) for name in ("speed", "lead_speed", "nominal") for v in (INF, -INF)),
        *(("elapsed", value, "elapsed") for value in (NAN, INF, -0.01)),
        ("age", -0.01, "age"),
        ("speed", -0.51, "reversing"),
        ("lead_speed", -0.51, "toward"),
        ("speed", 1001, "range"),
        ("lead_speed", 1001, "range"),
        pytest.param("gap", 10**400, "large", id="huge"),
    ],
)
def test_an_unusable_input_brakes_and_says_why(name, value, word):
    result = step(**{name: value})
    assert (result.accel, result.status) == (-6.867, Status.INVALID)
    assert word in result.reason


def test_a_state_past_its_timeout_is_stale():
    assert step(age=0.5).status == Status.PASSED
    result = step(age=0.501)
    assert (result.accel, result.status) == (-6.867, Status.STALE)


def test_speeds_slightly_below_zero_count_as_standing():
    near = {"gap": 10.01, "nominal": 3.0}
    assert step(speed=-0.3, lead_speed=-0.3, **near) == step(speed=0, lead_speed=0, **near)


def test_standing_exactly_at_min_gap_may_stay_but_not_move():
    at_the_line = {"speed": 0, "gap": 10, "lead_speed": 0}
    assert step(**at_the_line, nominal=0).status == Status.PASSED
    result = step(**at_the_line, nominal=1)
    assert result.status == Status.LIMITED and -0.01 < result.accel <= 0


def test_float32_inputs_are_computed_in_double_precision():
    inputs = np.array([30.1, 45.3, 29.9, 3.0], dtype=np.float32)
    assert AccFilter().step(*inputs) == AccFilter().step(*inputs.tolist())


@pytest.mark.parametrize(
    "settings",
    [{}, {"lead_max_decel": 0, "drag": (0.1, 5, 0.25), "actuator_delay": 0.1, "actuator_lag": 0.1}],
)
def test_no_number_makes_a_step_raise_or_leave_the_limits(settings):
    acc = AccFilter(AccConfig(**settings))
    numbers = [NAN, INF, -INF, 1e308, -1e308, 1000, 10, 10.0001, 5e-324, 0, -0.1]
    for *inputs, age in itertools.product(*[numbers] * 4, [0, 5e-324, 0.3]):
        assert -6.867 <= acc.step(*inputs, age=age).accel <= 3.924


@needs_osqp
def test_osqp_agrees_with_the_exact_solution():
    rng = np.random.default_rng(2)
    exact, osqp = AccFilter(), AccFilter(AccConfig(solver="osqp"))
    limited = 0
    for _ in range(1500):
        speed, lead_speed = rng.uniform(0, 40, 2)
        gap = 1000 - exact.step(speed, 1000, lead_speed, 0).margin + rng.uniform(-0.2, 3)
        inputs = (speed, gap, lead_speed, rng.uniform(-8, 5))
        expected, result = exact.step(*inputs), osqp.step(*inputs)
        assert result.status == expected.status
        assert expected.accel - 1e-4 <= result.accel <= expected.accel
        limited += "gap" in expected.reason
    assert limited > 100


@needs_osqp
def test_when_osqp_has_no_answer_the_filter_brakes():
    """Only full braking is admissible here, which leaves OSQP no room for its tolerance."""
    config = AccConfig(solver="osqp", max_decel=8, lead_max_decel=0)
    result = AccFilter(config).step(8, 14, 0, 1)
    assert (result.accel, result.status, result.margin) == (-8, Status.LIMITED, 0)


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"max_decel": -1}, "max_decel"),
        ({"max_decel": 0}, "max_decel"),
        ({"min_gap": NAN}, "min_gap"),
        ({"min_gap": "10"}, "min_gap"),
        ({"min_gap": True}, "min_gap"),
        ({"min_gap": None}, "min_gap"),
        ({"mass": INF}, "mass"),
        ({"period": 0.1, "horizon": 0.05}, "horizon"),
        ({"method": "cbf"}, "method"),
        ({"solver": 3}, "solver"),
        ({"drag": (1, 2)}, "drag"),
        ({"drag": 3}, "drag"),
        ({"drag": (1, -2, 3)}, "drag"),
        ({"accel_error": 6.867}, "accel_error"),
        ({"max_jerk": 1e-300}, "max_jerk"),
    ],
)
def test_an_impossible_configuration_is_refused_by_name(settings, name):
    with pytest.raises(ConfigError, match=name):
        AccConfig(**settings)


@pytest.mark.parametrize(("period", "horizon"), [(0.01, 0.1), (0.1, 0.2), (0.5, 1.0)])
def test_the_default_horizon_is_at_least_twice_the_period(period, horizon):
    assert AccConfig(period=period).horizon == horizon


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("limit", "gap", "nominal", "output", "status"),
    [
        (0, 500, -9, -7, Status.LIMITED),
        (5, 500, -9, -7, Status.LIMITED),
        (10, 500, -9, -9, Status.PASSED),
        (10, 500, -12, -10, Status.LIMITED),
        (10, 5, -9, -9, Status.INFEASIBLE),
        (10, 5, 1, -7, Status.INFEASIBLE),
        (10, math.nan, -9, -9, Status.INVALID),
        (10, math.nan, -math.inf, -7, Status.INVALID),
    ],
)
def test_the_planners_harder_braking_passes_by_a_setting(
    limit, gap, nominal, output, status, solver
):
    acc = AccFilter(AccConfig(max_decel=7, max_planner_decel=limit, solver=solver))
    result = acc.step(20, gap, 0, nominal)
    assert (result.accel, result.status) == (output, status)


def test_harder_braking_is_not_counted_on():
    def margin_after(nominal):
        acc = AccFilter(AccConfig(max_decel=7, max_planner_decel=10, actuator_delay=0.3))
        return [acc.step(20, 100, 0, nominal) for _ in range(10)][-1].margin

    assert margin_after(-10) == margin_after(-7)


@pytest.mark.parametrize("fault", [{"elapsed": -1}, {"nominal": NAN}, {"speed": NAN}])
def test_a_fault_has_no_margin(fault):
    assert math.isnan(step(**fault).margin)


def test_no_time_need_pass_between_steps_and_a_list_may_be_as_long_as_its_limit():
    assert step(elapsed=0).status == step(others=[(500, 0)] * 1000).status == Status.PASSED
    assert step(others=itertools.repeat((500, 0))).status == Status.INVALID


@pytest.mark.parametrize("unknown", [NAN, INF, -INF])
def test_an_unknown_command_counts_as_full_throttle(unknown):
    acc = AccFilter(AccConfig(actuator_delay=0.2))
    first = acc.step(20, 200, 20, -6).margin
    acc.note_sent(unknown)
    assert acc.step(20, 200, 20, -6).margin == first


def test_a_step_that_lacks_a_number_still_counts_its_time():
    def margin(speed):
        acc = AccFilter(AccConfig(actuator_delay=0.2))
        acc.step(speed, 200, 20, 0, elapsed=0.15)
        acc.step(speed, 200, 20, 0, elapsed=0.15)
        return acc.step(20, 200, 20, 0).margin

    assert margin(None) == margin(NAN)


def test_the_solver_has_the_last_word():
    class Timid(AccFilter):
        def _solver(self):
            return lambda nominal, ceiling: min(nominal, ceiling) - 1

    assert Timid().step(20, 200, 20, 0.5).accel == -0.5


def test_brakes_may_be_feeble():
    assert AccConfig(max_decel=0.01).assured_decel == 0.01
