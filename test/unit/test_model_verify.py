"""`verify` must never say "proved" of a claim that is false."""

from math import inf, sqrt

import pytest
import sympy
from support.rest_oracle import deepest_escape, draw_case

from rtlc_ros.symbolic import ConfigError, Model, ModelFilter
from rtlc_ros.symbolic.verify import verify
from rtlc_ros.symbolic.verify.extent import extent
from rtlc_ros.symbolic.verify.invariance import RestSet
from rtlc_ros.symbolic.verify.verdict import Budget
from rtlc_ros.tools.admitted_set import admitted_slice

X, Y = sympy.symbols("x y")
PATIENT = 600  # s


def cart(control=-1, rest="-v", **changes):
    keys = {
        "states": ["x", "v"],
        "inputs": {"u": [-1, 1]},
        "disturbances": {"d": [-0.1, 0.1]},
        "dynamics": {"x": "v", "v": "u + d"},
        "constraints": {"wall": "1 - x"},
        "backup": {"control": {"u": control}, "duration": 3, "rest": {"leaving": rest}},
    }
    return Model(**keys | changes)


def slider(push, **changes):
    keys = {
        "states": ["x"],
        "inputs": {"u": [-1, 1]},
        "disturbances": {"d": [-push, push]},
        "dynamics": {"x": "u + d"},
        "constraints": {"right": "1 - x", "left": "1 + x"},
    }
    return Model(**keys | changes)


def outcome(model, ranges=None, **settings):
    return verify(model, settings, PATIENT, ranges=ranges).outcome


def is_kept(model, **settings):
    """By the proof alone, with no search for a run to save it from a wrong answer."""
    guard = ModelFilter(model, **settings)
    return not RestSet(guard, model.backup, {}, Budget(PATIENT, None)).unproved()


@pytest.mark.long
def test_no_set_that_an_oracle_escapes_from_is_proved():
    answers = set()
    for seed in range(8):
        case = draw_case(seed)
        timing = {"period": case.horizon, "horizon": case.horizon, "actuator_delay": case.delay}
        escapes = deepest_escape(case, seed, count=1000) > 0
        answers.add((is_kept(Model(**case.model()), **timing), escapes))
    assert (True, True) not in answers and answers >= {(True, False), (False, True)}


def test_the_backup_must_beat_the_disturbance():
    verdict = verify(cart(control=-0.101), {}, PATIENT)
    assert verdict.outcome == "proved" and "keeps the rest set" in verdict.reason
    assert not is_kept(cart(control=-0.0999999))
    assert outcome(cart(control=-0.099)) == "refuted"


def test_a_rest_set_must_keep_the_constraints_too():
    verdict = verify(cart(rest="0.01 - v"))
    assert verdict.outcome == "refuted" and "constraints.wall" in verdict.reason
    assert verdict.run[0].state[0] <= 1 < max(sample.state[0] for sample in verdict.run)


@pytest.mark.parametrize("setting", ["horizon", "actuator_delay", "max_age"])
def test_a_law_that_is_too_quick_for_its_lag_is_refuted(setting):
    backup = {"control": {"u": "-5 * x"}, "duration": 3, "rest": {"r": "0.1 - x", "l": "0.1 + x"}}
    model = slider(0.05, backup=backup)
    assert outcome(model, period=0.02, horizon=0.02) == "proved"
    late = {"period": 0.02, "horizon": 0.02, setting: 0.45}
    assert not is_kept(model, **late) and outcome(model, **late) == "refuted"


@pytest.mark.parametrize("error, kept", [(0.06, True), (0.091, False)])
def test_errors_in_the_state_count(error, kept):
    backup = {"control": {"u": "-5 * x"}, "duration": 3, "rest": {"r": "0.1 - x", "l": "0.1 + x"}}
    model = slider(0.05, backup=backup, state_errors={"x": error})
    assert is_kept(model, period=0.01, horizon=0.01) == kept


@pytest.mark.parametrize(
    "changes",
    [
        {"dynamics": {"x": "v", "v": "u + d + 1e-30 * x**2"}},  # only far away
        {"dynamics": {"x": "v", "v": "u + d + 2 * exp(-1e8 * (x + 0.377)**2)"}},  # in 0.2 mm
        {"dynamics": {"x": "v", "v": "u + d - 1 / (x + 5)"}},
        {"constraints": {"wall": "1 - x", "gentle": "u + 0.5"}},
    ],
    ids=["far", "narrow", "pole", "input"],
)
def test_a_flaw_that_sampling_would_miss_is_not_proved(changes):
    assert not is_kept(cart(**changes))


def test_an_empty_rest_set_is_not_proved():
    verdict = verify(cart(rest="x - 2"), {}, PATIENT)
    assert verdict.outcome == "undecided" and "no state was found" in verdict.reason


def test_a_varying_parameter_is_proved_for_every_value_or_for_its_range():
    wall = {"parameters": {"w": 1}, "varying": ["w"], "constraints": {"wall": "w - x"}}
    assert outcome(cart(**wall)) == "proved"
    hill = cart(parameters={"g": 0}, varying=["g"], dynamics={"x": "v", "v": "u + d + g"})
    assert "A range for g" in verify(hill).reason
    assert outcome(hill, {"g": (-5, 0.89)}) == "proved"
    assert outcome(hill, {"g": (-5, 0.91)}) == "undecided"
    with pytest.raises(ConfigError, match="must hold its value"):
        outcome(hill, {"g": (1, 2)})


def test_with_no_backup_a_command_must_exist_everywhere():
    assert outcome(slider(0.9)) == "proved"
    assert outcome(slider(1.1)) == "refuted"
    narrow = {"x": "u + d + 2 * exp(-1e8 * (y - 0.377)**2)", "y": 0}
    assert outcome(slider(0.5, states=["x", "y"], dynamics=narrow)) != "proved"


def test_progress_is_reported():
    reports = []
    verify(cart(), progress=lambda *report: reports.append(report))
    assert reports and all(0 <= share <= 1 and task for share, task in reports)


@pytest.mark.parametrize(
    "faces, low, high",
    [
        ([1 - X - Y, 1 - X + Y, 3 + X], -3, 1),
        ([4 - (X - 1) ** 2 - (X - Y) ** 2 / 1e6], -1, 3),
        ([1 - X**2 - X * Y - Y**2], -2 / sqrt(3), 2 / sqrt(3)),
        ([1 - X + 1e-12 * Y], -inf, inf),  # a solver takes this slope for zero
        ([sympy.sqrt((X - 1) ** 2) - 0.5], -inf, inf),  # its second derivative is zero
        ([1 - X**2 + Y**2], -inf, inf),
    ],
)
def test_the_box_holds_the_set_closely(faces, low, high):
    side = extent(faces, [X, Y], Budget(PATIENT, None))[0]
    assert low - 0.05 <= side.low <= low and high <= side.high <= high + 0.05


def test_the_plotted_set_is_the_one_that_can_stop():
    guard, windows = ModelFilter(cart()), {0: (-1, 1.5), 1: (-0.5, 2)}
    cut = admitted_slice(guard, [0, 0], [1, 0], windows, [], lambda _: None)
    room = 1 - cut.ys[:, None] - cut.xs.clip(0) ** 2 / 1.8
    assert cut.admitted[room > 0.1].all() and not cut.admitted[room < 0].any()


def test_a_face_is_examined_just_outside_where_a_run_may_slip_out():
    backup = {"control": {"u": 0}, "duration": 1, "rest": {}}
    edge = {"constraints": {"edge": "x"}, "backup": backup, "disturbances": None}
    assert is_kept(slider(0, dynamics={"x": "u + sqrt(-x)"}, **edge))
    assert not is_kept(slider(0, dynamics={"x": "u - sqrt(-x)"}, **edge))


@pytest.mark.parametrize(("error", "expected"), [(0.45, "proved"), (0.55, "undecided")])
def test_one_command_must_serve_every_state_behind_a_measurement(error, expected):
    verdict = verify(slider(0.05, state_errors={"x": error}), {}, PATIENT)
    assert verdict.outcome == expected and "safe command" in verdict.reason


def test_the_commands_that_are_tried_lie_within_the_limits():
    """Only the middle one keeps the band, which the limits would rush through."""
    band = {"constraints": {"right": "0.01 - x", "left": "0.01 + x"}, "disturbances": None}
    model = slider(0, inputs={"u": [1, 5]}, dynamics={"x": "u - 3"}, **band)
    assert outcome(model) == "proved"


def test_standing_still_is_a_safe_command_and_an_empty_set_proves_nothing():
    verdict = verify(slider(0, disturbances=None, dynamics={"x": "u"}))
    assert verdict.outcome == "proved" and "standing still" in verdict.reason
    verdict = verify(slider(0.1, constraints={"right": "-2 - x", "left": "1 + x"}))
    assert verdict.outcome == "undecided" and "no state was found" in verdict.reason


def test_a_range_is_of_a_varying_parameter_and_may_end_at_its_value():
    hill = slider(0.1, parameters={"hill": 0}, varying=["hill"], dynamics={"x": "u + d + hill"})
    assert outcome(hill, {"hill": (0, 0)}) == "proved"
    with pytest.raises(ConfigError, match=r"'hil' has no range.*Did you mean 'hill'"):
        outcome(hill, {"hil": (0, 1)})


def test_a_face_leans_only_on_faces_that_are_proved_whatever_their_order():
    def unproved(model):
        return list(RestSet(ModelFilter(model), model.backup, {}, Budget(PATIENT, None)).unproved())

    assert unproved(cart(control=-0.05)) == ["rest.leaving", "constraints.wall"]
    backup = {"control": {"u": -1}, "duration": 3, "rest": {"near": "2 - 2*x", "leaving": "-v"}}
    assert not unproved(cart(backup=backup))


def test_a_parameter_with_no_range_may_be_far_below_its_value():
    rates = {"x": "v", "v": "u + d + exp(-9 - g)"}
    assert not is_kept(cart(parameters={"g": 0}, varying=["g"], dynamics=rates))
