"""Filters for models with a backup, as their users drive them."""

import copy
import gc
from math import cos, nan, sin

import pytest
from support import CONFIG, ROOT
from support.backup_oracle import PLANTS, advance
from support.model_runs import cart_approach, cart_share, pendulum_share, run, shipped

from rtlc_ros.formats.yaml_file import read_yaml
from rtlc_ros.symbolic import ConfigError, Model, ModelFilter, Status

CART = read_yaml(CONFIG / "models/cart.yaml")
MOVABLE = {"parameters": {"end": 1}, "varying": ["end"], "constraints": {"wall": "end - x"}}
SWELLING = "*".join(f"sin(x+{n})" for n in range(30))
RELEASED = ROOT / "test/release/v1/config/models"


def cart(settings=None, **changes):
    return ModelFilter(Model(**{**CART, **changes}), **(settings or {}))


def backup(**changes):
    return {"backup": {**CART["backup"], **changes}}


@pytest.mark.parametrize(
    ("name", "runs", "duration"),
    [("cart", 6, 3), ("pendulum", 3, 1), ("quadrotor", 2, 0.6), ("acc", 4, 6), ("robot", 9, 4)],
)
def test_hostile_runs_break_no_constraint(name, runs, duration):
    for seed in range(runs):
        least, statuses = run(name, seed, duration=duration)
        assert least >= 0 and not statuses[Status.INFEASIBLE]


@pytest.mark.parametrize("without", ["backup", "disturbances", "state_errors", "late_cycles"])
def test_the_hostile_runs_do_catch_a_filter_that_lacks_a_compensation(without):
    assert any(run("cart", seed, without, duration=3)[0] < 0 for seed in range(10))


def test_the_cart_comes_close_to_its_wall():
    assert 0 <= cart_approach(0.1) < 0.02


@pytest.mark.parametrize(("share_of", "least"), [(cart_share, 0.95), (pendulum_share, 0.9)])
def test_nearly_all_of_the_exact_safe_set_is_admitted_and_nothing_else(share_of, least):
    share, unsafe = share_of(14)
    assert share >= least and unsafe == 0


def room_needed(speed, command, hold):
    """By the cart, under its worst disturbance and errors."""
    speed, accel = speed + 0.005, command + 0.1
    return 0.005 + speed * hold + accel * hold**2 / 2 + (speed + accel * hold) ** 2 / 1.8


@pytest.mark.parametrize(("delay", "age"), [(0, 0), (0.15, 0), (0, 0.15), (0.1, 0.2)])
@pytest.mark.parametrize("speed", [0.3, 1.7])
def test_the_edge_of_what_passes_is_where_the_worst_case_just_stops(speed, delay, age):
    def status(spare):
        guard = cart({"actuator_delay": delay})
        guard.note_sent([0.5])
        x = 1 - room_needed(speed, 0.5, 0.1 + delay + age) - spare
        return guard.step([x, speed], [0.5], age, elapsed=0.5).status

    assert status(-1e-6) == Status.LIMITED and status(0.02) == Status.PASSED


def test_a_limited_command_is_safe_and_near_the_largest_that_is():
    for largest in (-0.9, -0.3, 0.4, 0.9):
        result = cart().step([1 - room_needed(1, largest, 0.1), 1], [1])
        assert (result.status, result.reason) == (Status.LIMITED, "keeping 'wall'")
        assert largest - 0.1 < result.control[0] <= largest


def test_a_command_sent_before_the_first_step_counts_as_the_worst():
    state = [1 - room_needed(1, -1, 0.3) - 0.01, 1]
    guard = cart({"actuator_delay": 0.2})
    assert guard.admits(state)
    assert guard.step(state, [-1]).status == Status.INFEASIBLE


def test_a_plan_that_does_not_come_to_rest_in_time_is_refused():
    assert cart().step([-50, 2.5], [1]).status == Status.PASSED
    assert cart().step([-50, 2.68], [1]).reason == "keeping 'leaving'"
    assert cart().step([-50, 2.8], [-1]).status == Status.INFEASIBLE


@pytest.mark.parametrize("rate", ["u - 1e6*v", "u - 1e3*v", "u / x"])
def test_dynamics_that_cannot_be_followed_give_the_backup_and_say_so(rate):
    guard = cart(dynamics={"x": "v", "v": rate}, **backup(rest={"gone": "-1 - x"}))
    result = guard.step([0, 0], [1])
    assert (result.control, result.status) == ([-1], Status.INFEASIBLE)
    assert "no plan can be bounded" in result.reason


def test_every_constraint_and_every_condition_of_rest_counts():
    others = {"near": "9 - x", "slow": "3 - v"}
    assert not cart(constraints={**others, "wall": "1 - x"}).admits([0.9, 1])
    assert not cart(**backup(rest={"near": "99 - x", "leaving": "-v"})).admits([0.5, 1])
    assert cart(constraints=others).admits([0.9, 1])


def test_a_constraint_on_the_input_holds_for_the_command_and_for_the_backup():
    guard = cart(constraints={"wall": "1 - x", "power": "0.5 - u*v"})
    assert 0.35 < guard.step([-9, 1], [1]).control[0] <= 0.5 / 1.05
    assert guard.admits([0, -0.3]) and not guard.admits([0, -0.6])


def test_a_constraint_is_kept_between_the_ends_of_a_step():
    guard = cart(constraints={"post": "(x - 0.05)**2 - 0.01**2"}, state_errors=None)
    assert guard.admits([0.2, 1]) and not guard.admits([0, 1])


def on_the_edge(settings=None, **changes):
    """A cart whose last plan was proved, and a measurement that it foresaw but cannot prove."""
    guard, x = cart(settings, **changes), 1 - room_needed(1, 1, 0.1) - 0.007
    assert guard.step([x, 1], [1]).status == Status.PASSED
    return guard, [x + 0.115, 1.119]


def test_where_no_plan_is_proved_the_last_one_covers_the_backup():
    guard, state = on_the_edge()
    for each in (copy.deepcopy(guard), guard):
        result = each.step(state, [1], elapsed=0.1)
        assert (result.control, result.status) == ([-1], Status.LIMITED)
        assert result.reason == "keeping 'wall', by the backup"


@pytest.mark.parametrize(
    "fault", ["late", "pushed", "held back", "overridden", "reset", "parameter"]
)
def test_a_broken_assumption_is_reported_and_the_backup_goes_out(fault):
    guard, (x, v) = on_the_edge(**MOVABLE)
    if fault == "overridden":
        guard.note_sent([0.9])
    if fault == "reset":
        guard.reset()
    result = guard.step(
        {"pushed": [x + 0.1, v], "held back": [x - 0.15, v + 0.5]}.get(fault, [x, v]),
        [1],
        elapsed=0.101 if fault == "late" else 0.1,
        parameters={"end": 0.9999 if fault == "parameter" else 1},
    )
    assert (result.control, result.status) == ([-1], Status.INFEASIBLE)


def test_a_lost_state_gives_a_constant_backup_which_stays_covered():
    guard, state = on_the_edge()
    lost = guard.step([nan, 0], [1], elapsed=0.09)
    assert (lost.control, lost.status) == ([-1], Status.INVALID)
    assert guard.step(state, [1], elapsed=0.01).status == Status.LIMITED


@pytest.mark.parametrize(
    ("fault", "status"),
    [
        (None, Status.LIMITED),
        ("lost", Status.INFEASIBLE),
        ("held too long", Status.INFEASIBLE),
        ("from before the plan", Status.INFEASIBLE),
    ],
)
def test_a_backup_that_uses_the_state_is_covered_only_while_states_are_fresh(fault, status):
    guard = cart(**backup(control={"u": "-9 - v/10"}))
    x = 1 - room_needed(1, 1, 0.1) - 0.007
    assert guard.step([x, 1], [1]).status == Status.PASSED
    state, age = [x + 0.115, 1.119], 0.0
    if fault == "lost":
        assert guard.step([nan, 0], [1], elapsed=0.1).control == [0]
    elif fault == "from before the plan":
        state, age = [x + 0.009, 1.009], 0.11
    else:
        assert (
            guard.step(state, [1], elapsed=0.1, age=0.04 if fault else 0).status == Status.LIMITED
        )
    elapsed = {None: 0.001, "lost": 0.001, "held too long": 0.07}.get(fault, 0.1)
    state = [x + 0.2, 1.1] if fault == "held too long" else state
    assert guard.step(state, [1], age, elapsed).status == status


def test_a_lost_planner_gives_the_backup():
    guard = ModelFilter(shipped("pendulum"))
    result = guard.step([0.2, 0.1], [nan])
    assert result.status == Status.INVALID
    assert result.control == [pytest.approx(-1.962 * sin(0.2) - 0.3 - 0.25)]
    assert guard.backup([0.9, 1]) == [-2] and guard.backup([nan, 0]) == guard.backup() == [0]


def test_states_older_than_the_settings_allow_for_bring_a_caution():
    guard = ModelFilter(shipped("pendulum"))
    guard.step([0, 0], [0], age=0.05)
    assert not guard.caution
    guard.step([0, 0], [0], age=0.06)
    assert "max_age" in guard.caution
    patient = ModelFilter(shipped("pendulum"), max_age=0.02)
    patient.step([0, 0], [0], age=0.06)
    assert not patient.caution


def test_a_model_with_no_backup_says_what_is_not_promised():
    assert "a constraint may break" in ModelFilter(shipped("cart", "backup")).caution


def test_disturbances_and_errors_also_serve_a_model_with_no_backup():
    guard = ModelFilter(shipped("cart", "backup"))
    exact = (1 - 0.005 - 0.894 - 1.005 * 0.1) / 0.005 - 0.1
    assert exact - 0.01 < guard.step([0.894, 1], [1]).control[0] <= exact


def test_with_no_backup_a_disturbance_may_act_sooner_than_the_input():
    slipping = {"x": "v + d", "v": "u + d"}
    guard = cart(backup=None, state_errors=None, dynamics=slipping)
    exact = (1 - 0.89 - 1.1 * 0.1) / 0.005 - 0.1
    assert exact - 0.01 < guard.step([0.89, 1], [1]).control[0] <= exact


def test_a_step_leaves_the_garbage_collector_as_it_was():
    for switch, enabled in ((gc.disable, False), (gc.enable, True)):
        switch()
        cart().step([0, 0], [0])
        assert gc.isenabled() == enabled


def test_parameters_change_with_a_step_and_keep_their_value():
    guard = cart(**MOVABLE)
    assert guard.step([0, 0.5], [1]).status == Status.PASSED
    assert guard.step([0, 0.5], [1], parameters={"end": 0.2}).status == Status.LIMITED
    assert guard.step([0, 0.5], [1]).status == Status.LIMITED
    for parameters in ({"end": nan}, None):
        result = guard.step([0, 0.5], [1], parameters=parameters)
        assert (result.control, result.status) == ([-1], Status.INVALID)
    assert guard.step([0, 0.5], [1], parameters={"end": 5}).status == Status.PASSED
    with pytest.raises(ConfigError, match="'ned' cannot change"):
        guard.step([0, 0], [1], parameters={"ned": 1})


@pytest.mark.parametrize("folder", [CONFIG / "models", RELEASED], ids=["shipped", "released"])
def test_a_robot_that_finds_itself_inside_an_obstacle_may_leave_but_not_go_deeper(folder):
    guard, plant = ModelFilter.from_file(folder / "robot.yaml"), PLANTS["robot"]
    state = [2 - 0.95 + 0.0035 - 0.2 * cos(0.1), 0.1 - 0.2 * sin(0.1), 0.1]
    result = guard.step(state, [0.5, 0])
    assert (result.control, result.status) == ([0, 0], Status.INFEASIBLE)
    assert guard.step(state, [-0.2, 0]).reason == "mending 'barrel'"
    for _ in range(5):
        result = guard.step(state, [-0.2, 0])
        assert result.status == Status.PASSED
        state = advance(plant.rates, state, result.control, 0.05)
    assert min(plant.constraints(*state)) > 0


def test_a_robot_allows_for_a_prompt_command_that_is_followed_by_a_late_one():
    guard = ModelFilter(shipped("robot"), actuator_delay=0.2)
    guard.note_sent([0, 0])
    speed = guard.step([2 - 0.95 - 0.2 - 0.15, 0.1, 0], [1, 0], elapsed=1).control[0]
    assert 0.12 < speed * (0.1 + 0.2) <= 0.15


def test_past_its_wall_the_cart_may_only_do_what_mends_that_and_keeps_the_rest():
    mended = cart().step([1.1, -0.2], [-0.5])
    assert (mended.status, mended.reason) == (Status.PASSED, "mending 'wall'")
    refused = cart(**backup(control={"u": "-v - 0.5"})).step([1.1, 0.1], [1])
    assert refused.control == [pytest.approx(-0.6)] and "it is broken" in refused.reason
    for guard, speed in ((cart(), 0.1), (cart(constraints={"a": "1 - x", "b": "x - 1.08"}), -0.2)):
        result = guard.step([1.1, speed], [-0.5])
        assert (result.control, result.status) == ([-1], Status.INFEASIBLE)


def test_the_cruise_model_stops_from_full_throttle_at_400_m():
    guard, state = ModelFilter(shipped("acc"), period=0.25), [20.0, 400.0, 0.0]
    while state[0] > 0.1:
        result = guard.step(state, [9])
        state = advance(PLANTS["acc"].rates, state, result.control, 0.25)
        assert result.status == Status.LIMITED and state[1] >= 10
    assert state[1] < 11


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"backup": [1]}, "backup must hold"),
        ({"backup": {}}, "backup: 'control' is missing"),
        (backup(duraton=1), "backup: unknown key 'duraton'. Did you mean 'duration'"),
        (backup(duration=-1), "backup.duration: -1 is outside"),
        (backup(duration=601), "backup.duration: 601 is outside"),
        (backup(duration="x"), "backup.duration: cannot depend on .* 'x'"),
        (backup(control=-1), "backup.control must hold"),
        (backup(control={"w": 1}), "backup.control: 'w' is none of u"),
        (backup(control={"u": "-vv"}), "backup.control.u: unknown name 'vv'"),
        (backup(control={"u": "u"}), "backup.control.u: cannot depend on the input 'u'"),
        (backup(control={"u": "-d"}), "backup.control.u: cannot depend on the disturbance 'd'"),
        (backup(control={"u": SWELLING}), "backup.control.u: .*limit of"),
        (backup(rest=None), "backup.rest is empty"),
        (backup(rest=["-v"]), "backup.rest must hold"),
        (backup(rest={"slow": "v <= 0"}), "backup.rest.slow: .*must stay >= 0"),
        (backup(rest={"slow": -1}), "backup.rest.slow: is negative"),
        (backup(rest={"slow": SWELLING}), "backup.rest.slow: .*limit of"),
        (backup(rest={f"r{n}": "-v" for n in range(101)}), "backup.rest: .*limit of 100"),
        ({"disturbances": {"d": 0.1}}, r"disturbances.d: needs its limits"),
        ({"disturbances": {"d": [1, -1]}}, "disturbances.d: the lower limit"),
        ({"disturbances": {"x": [0, 1]}}, "disturbances: 'x' is declared twice"),
        ({"disturbances": {f"d{n}": [0, 1] for n in range(51)}}, "disturbances: .*limit of 50"),
        ({"constraints": {"wall": "1 - x - d"}}, "constraints.wall: cannot depend on the dist"),
        ({"state_errors": {"y": 1}}, "state_errors: 'y' is none of x, v"),
        ({"state_errors": {"x": -1}}, "state_errors.x: -1 is outside"),
        ({"state_errors": [1, 1]}, "state_errors must hold"),
        ({"varying": ["end"]}, "varying: 'end' is no parameter"),
        ({**MOVABLE, "varying": "end"}, "varying must be a list"),
        ({**MOVABLE, "inputs": {"u": [-1, "end"]}}, "inputs.u: cannot depend on .* 'end'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_in_the_keys_for_a_backup_is_named_with_its_place(change, message):
    with pytest.raises(ConfigError, match=message):
        Model(**{**CART, **change})
