"""Single steps near the boundary of the safe set, judged by an independent oracle."""

from types import SimpleNamespace

import numpy as np
import pytest
from support.oracle import least_room

from rtlc_ros.acc import AccConfig, AccFilter, Status

CONFIGS, STATES_EACH = 240, 100
DRAGS = [(0, 0, 0), (0.1, 5, 0.25), (200, 0, 0), (150, 12, 0.6)]


def random_config(rng):
    period = rng.choice([0.01, 0.02, 0.05, 0.1, 0.25, 0.5])
    decel = rng.uniform(3, 9)
    return AccConfig(
        period=period,
        horizon=period * rng.choice([1, 2, 2]),
        min_gap=rng.uniform(0, 10),
        max_accel=rng.uniform(1, 4),
        max_decel=decel,
        lead_max_decel=decel * rng.choice([0, 0.3, 0.8, 0.97, 1, 1.02, 1.5]),
        drag=DRAGS[rng.integers(len(DRAGS))],
    )


@pytest.fixture(scope="module")
def sweep():
    rng = np.random.default_rng(1)
    configs = [config for _ in range(CONFIGS) for config in [random_config(rng)] * STATES_EACH]
    count = len(configs)

    def column(name):
        return np.array([getattr(config, name) for config in configs])

    def speeds():
        return rng.uniform(0, 40, count) * rng.choice([0, 0.02, 1, 1, 1, 1], count)

    speed = speeds()
    lead_speed = np.where(rng.random(count) < 0.3, abs(speed + rng.normal(0, 1, count)), speeds())
    decel, accel, horizon = column("max_decel"), column("max_accel"), column("horizon")
    vehicle = (horizon, decel, column("lead_max_decel"), column("drag").T / column("mass"))

    def truth(room, command):
        return least_room(room, speed, lead_speed, command, *vehicle)

    # Each state is one where some command, or none by a little, uses up exactly all the room.
    critical = np.clip(rng.uniform(-1.1 * decel, 1.1 * accel), -decel, accel)
    room = -truth(np.zeros(count), critical) + rng.choice([0, 1e-3, 0.05], count) * rng.normal(
        size=count
    )
    nominal = np.where(rng.random(count) < 0.5, accel, rng.uniform(-decel, accel))
    gap = room + column("min_gap")
    room = gap - column("min_gap")
    results = []
    for index, config in enumerate(configs):
        if index % STATES_EACH == 0:
            acc = AccFilter(config)
        results.append(acc.step(speed[index], gap[index], lead_speed[index], nominal[index]))
    output = np.array([result.accel for result in results])
    return SimpleNamespace(
        status=np.array([result.status for result in results]),
        reported=np.array([result.margin for result in results]),
        output=output,
        nominal=nominal,
        full_braking=-decel,
        after_output=truth(room, output),
        after_more=truth(room, np.minimum(output + 0.05, nominal)),
        after_braking=truth(room, -decel),
        room=room,
    )


def test_the_sweep_reaches_every_outcome(sweep):
    for status in (Status.PASSED, Status.LIMITED, Status.INFEASIBLE):
        assert (sweep.status == status).sum() > 2000


def test_no_accepted_command_is_unsafe(sweep):
    assert sweep.after_output[sweep.status != Status.INFEASIBLE].min() >= -1e-9


def test_a_limited_command_wastes_at_most_five_centimetres(sweep):
    assert sweep.after_output[sweep.status == Status.LIMITED].max() <= 0.05


def test_a_limited_command_is_near_the_largest_safe_one(sweep):
    could_give_more = (sweep.status == Status.LIMITED) & (sweep.after_more > 0.03)
    assert not could_give_more.any()


def test_infeasible_means_full_braking_and_no_room_to_speak_of(sweep):
    infeasible = sweep.status == Status.INFEASIBLE
    assert (sweep.output == sweep.full_braking)[infeasible].all()
    assert sweep.after_braking[infeasible].max() < 0.02


def test_the_reported_margin_is_a_tight_lower_bound(sweep):
    error = sweep.after_braking - sweep.reported
    assert error.min() >= -1e-6 and error.max() <= 0.02


def test_a_passed_command_is_the_nominal(sweep):
    assert ((sweep.output == sweep.nominal) >= (sweep.status == Status.PASSED)).all()
