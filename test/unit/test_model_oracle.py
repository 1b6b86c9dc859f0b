"""The general filter against fine integration of independently written dynamics."""

from types import SimpleNamespace

import numpy as np
import pytest
from support.model_oracle import TWINS
from support.optional import needs_osqp

from rtlc_ros.symbolic import Model, ModelFilter, Status

STATES, HORIZON = 3000, 0.2


def cases(twin, model, count, horizon):
    """Safe states of order 1. Half are those where the command decides most."""
    rng = np.random.default_rng(4)
    states = rng.uniform(-1, 1, (12 * count, len(model.states)))
    states = states[np.min(twin.constraints(*states.T), axis=0) >= 0]
    nominal = rng.uniform(model.lower, model.upper, (len(states), len(model.inputs)))
    closest = np.argsort(abs(twin.least(states, nominal, horizon, steps=10)))
    chosen = [*range(count // 2), *closest[: count // 2]]
    return states[chosen], nominal[chosen]


def sweep_of(twin, count, horizon, **settings):
    model = Model(**twin.description)
    states, nominal = cases(twin, model, count, horizon)
    step = ModelFilter(model, period=0.05, horizon=horizon, **settings).step
    results = list(map(step, states, nominal))
    control = np.array([result.control for result in results])
    return SimpleNamespace(
        twin=twin,
        model=model,
        states=states,
        nominal=nominal,
        control=control,
        status=np.array([result.status for result in results]),
        after_control=twin.least(states, control, horizon),
        after_nominal=twin.least(states, nominal, horizon),
    )


@pytest.fixture(scope="module", params=TWINS)
def sweep(request):
    return sweep_of(TWINS[request.param], STATES, HORIZON)


def test_the_relative_degrees_are_found(sweep):
    assert list(sweep.model.relative_degrees.values()) == sweep.twin.degrees


def test_no_accepted_command_lets_a_constraint_go_below_zero(sweep):
    assert (sweep.after_nominal < 0).sum() > 300 and (sweep.status == Status.LIMITED).sum() > 50
    assert sweep.after_control[sweep.status != Status.INFEASIBLE].min() >= -1e-10
    assert ((sweep.model.lower <= sweep.control) & (sweep.control <= sweep.model.upper)).all()


def test_most_commands_with_room_to_spare_pass_unchanged(sweep):
    roomy = sweep.after_nominal > 0.1
    assert roomy.sum() > 300
    assert (sweep.control == sweep.nominal).all(axis=1)[roomy].mean() > 0.9


def test_infeasible_is_rare_where_a_safe_command_exists(sweep):
    rng, states = np.random.default_rng(5), sweep.states[sweep.status == Status.INFEASIBLE]
    for _ in range(10):
        command = rng.uniform(sweep.model.lower, sweep.model.upper)
        least = sweep.twin.least(states, np.tile(command, (len(states), 1)), HORIZON, steps=20)
        assert (least > 0.05).sum() <= STATES / 200


@pytest.mark.parametrize("name", TWINS)
@pytest.mark.parametrize(
    "settings",
    [{"horizon": 0.6}, pytest.param({"horizon": 0.2, "solver": "osqp"}, marks=needs_osqp)],
)
def test_it_is_sound_at_a_long_horizon_and_through_osqp(name, settings):
    sweep = sweep_of(TWINS[name], 150, **settings)
    assert sweep.after_control[sweep.status != Status.INFEASIBLE].min() >= -1e-10
