import copy
import itertools
import math

import numpy as np
import pytest
from support import CONFIG
from support.model_oracle import TWINS

from rtlc_ros.acc import AccConfig, AccFilter
from rtlc_ros.acc.rtlc import RESERVE
from rtlc_ros.formats.yaml_file import read_yaml
from rtlc_ros.symbolic import ConfigError, Model, ModelFilter, Status
from rtlc_ros.tools.examples import run_acc, run_robot

CART = {
    "states": ["x", "v"],
    "inputs": {"u": [-1, 1]},
    "dynamics": {"x": "v", "v": "u"},
    "constraints": {"wall": "1 - x"},
}


def cart(**changes):
    return ModelFilter(Model(**{**CART, **changes}), period=0.05, horizon=0.2)


def test_a_safe_nominal_passes_and_an_unsafe_one_is_limited_to_the_boundary():
    assert cart().step([0, 0.5], [0.1 + 0.2]).control == [0.1 + 0.2]
    assert cart().step([1, 0], [0]).status == Status.PASSED
    result = cart().step([0.89, 0.5], [1])
    assert (result.control, result.status) == ([pytest.approx(0.5, abs=1e-3)], Status.LIMITED)
    assert "wall" in result.reason
    assert cart().step([0, 0], [7]).control == [1]


@pytest.mark.parametrize("state", [[0.99, 2], [1.5, 0]])
def test_with_no_solution_the_fallback_or_the_least_violating_input_goes_out(state):
    for model, control in (({}, -1), ({"fallback": {"u": -0.5}}, -0.5)):
        result = cart(**model).step(state, [1])
        assert (result.control, result.status) == ([control], Status.INFEASIBLE)


def test_unusable_inputs_give_the_fallback_and_an_unusable_nominal_has_it_filtered():
    guard = cart(fallback={"u": 0.25})
    assert guard.step([math.nan, 0], [1]).control == [0.25]
    assert guard.step([0, 0], [1], age=9).status == Status.STALE
    result = guard.step([0.91, 0.5], [math.nan])
    assert result.status == Status.INVALID and result.control[0] < -0.49


def test_no_number_makes_a_step_raise_or_leave_the_limits():
    guard = ModelFilter(Model(**TWINS["every_function"].description))
    numbers = [math.nan, math.inf, -1e308, 1e11, -3, 3, 0, 5e-324, 10**400]
    for x, y, u, age in itertools.product(numbers, numbers, numbers, [0, 0.1]):
        assert all(-1 <= value <= 1 for value in guard.step([x, y], [u, 0.5], age).control)


def test_a_constraint_that_leaves_room_to_brake_always_has_a_solution():
    guard, x, v = cart(constraints={"wall": "1 - x", "room": "1 - x - 2*v"}), -3.0, 0.0
    for _ in range(400):
        result = guard.step([x, v], [1])
        x, v = x + v * 0.05 + result.control[0] * 0.05**2 / 2, v + result.control[0] * 0.05
        assert result.status <= Status.LIMITED and x <= 1
    assert x > 0.99


def test_the_wrong_number_of_values_is_an_error():
    with pytest.raises(ConfigError, match="one number each for x, v"):
        cart().step([0], [0])


def test_a_state_that_escapes_in_finite_time_is_never_certified():
    guard = cart(dynamics={"x": "x**2 + u", "v": 0}, constraints={"far": "1e9 - x"})
    assert guard.step([1, 0], [0]).status == Status.PASSED
    assert guard.step([6, 0], [0]).status == Status.INFEASIBLE


@pytest.mark.parametrize(
    ("dynamics", "constraint", "state", "age"),
    [
        ({"x": "v", "v": "u"}, "0.3 - sqrt(x**2)", [-0.05, 3], 0),
        ({"x": "u", "v": 0}, "0.1 - sqrt(x**2)", [-0.05, 0], 0),
        ({"x": "u * sqrt(x)", "v": 0}, "0.001 - x", [0, 0], 0),
        ({"x": "-u", "v": 0}, "exp(x) - exp(v)", [400, 399.99], 0),
        ({"x": "u", "v": 0}, "5000000.3 - x", [5000000.24, 0], np.float32(0.05)),
    ],
    ids=["kink", "kink of degree 1", "several solutions", "overflow", "float32"],
)
def test_what_could_fool_the_arithmetic_does_not_pass(dynamics, constraint, state, age):
    guard = cart(dynamics=dynamics, constraints={"c": constraint})
    assert guard.step(state, [1], age).status != Status.PASSED


@pytest.mark.parametrize("name", ["unicycle", "cart"])
def test_an_old_state_and_a_delay_are_covered(name):
    twin, rng = TWINS[name], np.random.default_rng(8)
    model = Model(**twin.description)
    guard, cases = ModelFilter(model, horizon=0.2, actuator_delay=0.04), []
    for _ in range(3000):
        before, nominal = rng.uniform(model.lower, model.upper, (2, len(model.inputs)))
        state = rng.uniform(-1, 1, len(model.states))
        guard.note_sent(before)
        result = guard.step(state, nominal, age=0.05, elapsed=0.1)
        if result.status <= Status.LIMITED and min(twin.constraints(*state)) >= 0:
            cases.append((state, before, result.control))
    states, before, control = map(np.array, zip(*cases, strict=True))
    for drift in (0.05, 0.09):
        moved = states
        for _ in range(500):
            moved = moved + np.transpose(twin.rates(*moved.T, *before.T)) * drift / 500
        assert -1e-5 < twin.least(moved, control, 0.2).min() < 0.02


def test_the_symbolic_and_the_hand_derived_cruise_control_agree():
    """Where the closest approach falls within the horizon, both solve the same problem."""
    description = read_yaml(CONFIG / "models/acc.yaml")
    del description["backup"]
    general = ModelFilter(Model(**description), period=0.1, horizon=0.5)
    paper = {"period": 0.1, "horizon": 0.5, "lead_max_decel": 0, "drag": (0.1, 5, 0.25)}
    special, rng, equal = AccFilter(AccConfig(**paper)), np.random.default_rng(9), 0
    for speed, closing, room in rng.uniform([5, -1, 0], [35, 3, 1], (2000, 3)):
        state = speed, 10 + room, speed - closing
        ours = special.step(speed, state[1] + RESERVE, state[2], 3.9)
        theirs = general.step(state, [3.9])
        # The hand-derived filter also keeps a stop possible, so it is never the bolder one.
        assert ours.accel <= theirs.control[0] + 0.01
        if ours.status == Status.LIMITED and closing + (ours.accel * 0.5) < 0:
            assert ours.accel == pytest.approx(theirs.control[0], abs=0.03)
            equal += 1
    assert equal > 200


def test_the_shipped_robot_reaches_its_goal_without_touching():
    run = run_robot()
    assert run.least_clearance > 0 and run.poses[-1].x > 8.9
    assert {pose.status for pose in run.poses} == {Status.PASSED, Status.LIMITED}


@pytest.mark.long
def test_the_shipped_cruise_control_model_always_has_a_solution():
    summary = run_acc().summary()
    assert 10 <= summary["min_gap"] < 10.15 and summary["steps"]["INFEASIBLE"] == 0


def slider(settings=None, **changes):
    keys = {"states": ["x"], "dynamics": {"x": "u"}, **changes}
    return ModelFilter(Model(**{**CART, **keys}), **{"horizon": 0.2, **(settings or {})})


def test_the_last_command_acts_through_the_age_and_the_delay():
    guard = slider({"actuator_delay": 0.03})
    assert guard.step([0], [0.5]).control == [0.5]
    limited = guard.step([0.9], [1], age=0.02, elapsed=0.05).control
    assert limited == [pytest.approx((0.1 - 0.5 * 0.05) / 0.2, abs=1e-3)]
    guard.step([0], [-1], elapsed=0)
    assert guard.step([0.9], [1], elapsed=0.03).control == [pytest.approx(0.5, abs=1e-3)]


def test_a_drift_along_the_edge_costs_only_the_rate_of_the_constraint():
    def fastest(before):
        keys = {"states": ["x", "v"], "dynamics": {"x": "1 + u", "v": 1}}
        guard = slider(
            **keys, constraints={"wall": "k + v - x"}, parameters={"k": 1}, varying=["k"]
        )
        guard.note_sent([before])
        return guard.step([0.9, 0], [1], age=0.1, elapsed=1).control[0]

    assert (fastest(0.5), fastest(-0.5)) == pytest.approx((0.25, 0.5), abs=1e-3)


def test_errors_that_straddle_the_edge_forbid_only_going_further():
    guard = slider(state_errors={"x": 0.1})
    assert guard.step([0.95], [0]).status == Status.PASSED
    assert guard.step([0.95], [1]).control[0] <= 0


def test_a_broken_constraint_must_rise_and_the_reason_says_what_fails():
    guard = slider()
    mended = guard.step([1.1], [-5])
    assert (mended.control, mended.status, mended.reason) == (
        [-1],
        Status.LIMITED,
        "mending 'wall'",
    )
    assert "it is broken" in guard.step([1.1], [0]).reason and not guard.admits([1.1])
    assert cart().step([0.99, 2], [1]).reason == "no command is proved to keep 'wall'"
    runaway = slider(dynamics={"x": "x**2 + u"}, constraints={"far": "1e9 - x"})
    assert "cannot be bounded" in runaway.step([60], [0], age=0.1).reason
    assert not runaway.admits([60]) and not runaway.admits([math.nan])


@pytest.mark.parametrize(
    ("state", "age", "parameters", "status", "word"),
    [
        (0, -1, {}, Status.INVALID, "age"),
        (0, 9, {}, Status.STALE, "older"),
        (math.inf, 0, {}, Status.INVALID, "state is NaN"),
        (0, 0, {"a": math.nan, "b": 0.5}, Status.INVALID, "parameter 'a'"),
    ],
)
def test_unusable_input_is_named_and_loses_no_other(state, age, parameters, status, word):
    values = {"parameters": {"a": 0, "b": 1}, "varying": ["a", "b"]}
    guard = slider(constraints={"wall": "a + b - x"}, **values)
    result = guard.step([state], [1], age, parameters=parameters)
    assert result.status == status and word in result.reason
    guard.step([0], [0], parameters={"a": 0})
    assert guard.least_value([0], [0]) == pytest.approx(parameters.get("b", 1))


def test_asking_and_copying_change_nothing():
    guard = slider({"actuator_delay": 0.1})
    guard.step([0], [-1])
    guard.step([0], [0.5], elapsed=1)
    twin = copy.deepcopy(guard)
    assert guard.admits([0]) and twin.config == guard.config
    results = [each.step([0.9], [1]).control for each in (guard, twin)]
    assert results == [[pytest.approx(0.25, abs=1e-3)]] * 2


def test_settings_come_with_a_file_and_an_unknown_one_is_named():
    assert ModelFilter.from_file(CONFIG / "models/cart.yaml", period=0.2).config.period == 0.2
    with pytest.raises(ConfigError, match=r"unknown setting 'perod'\. There are period, "):
        slider({"perod": 1})


def test_every_command_within_a_window_counts_and_no_older_one():
    start = slider()._start
    for command in (-0.9, 0.7, -0.2, 0.1):
        start.record([command], 0.125)
    found = [start.commands_within(window)[0] for window in (0.125, 0.2, 0.3, 0.6)]
    assert [(side.low, side.high) for side in found] == [
        (0.1, 0.1),
        (-0.2, 0.1),
        (-0.2, 0.7),
        (-1, 1),
    ]


def test_the_room_after_a_drift_allows_for_rounding():
    guard = slider()
    guard.note_sent([0.5])
    guard.step([0.75], [1], age=0.25, elapsed=1)
    certificate = guard._guard.certificate
    room = certificate.constraints[0]._room(certificate, -math.inf)
    assert 0.125 - room == pytest.approx(1e-12 * (0.25 + 0.125), rel=0.05, abs=0)
