"""The lemmas of docs/model-proof.md, each against a calculation that shares no code with it."""

import random
from fractions import Fraction
from itertools import product
from math import exp, sin

import numpy as np
import pytest
from scipy.linalg import expm
from support.backup_oracle import advance

from rtlc_ros.symbolic import Model
from rtlc_ros.symbolic.backup.linear import Linear, Linearised, Region, anywhere_in
from rtlc_ros.symbolic.backup.matrix import vector_of
from rtlc_ros.symbolic.backup.plan import Plan
from rtlc_ros.symbolic.backup.sampling import LawBounds, acting_command
from rtlc_ros.symbolic.backup.step import Step
from rtlc_ros.symbolic.backup.zonotope import Zonotope, from_box
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.interval import UNDEFINED, Interval
from rtlc_ros.symbolic.start import Start, given_values

CURVED = {
    "states": ["x", "v"],
    "inputs": {"u": [-2, 2]},
    "disturbances": {"d": [-0.05, 0.15]},
    "state_errors": {"x": 0.02, "v": 0.01},
    "dynamics": {"x": "v + d*x", "v": "sin(2*x) + u*exp(v/4) + d"},
    "constraints": {"far": "9 - x"},
    "backup": {"control": {"u": "-sin(2*x) - x - 2*v"}, "duration": 1, "rest": {}},
}


def curved(x, v, u, d):
    return v + d * x, sin(2 * x) + u * exp(v / 4) + d


def vector(values):
    return vector_of([float(value) for value in values])


def along(direction):
    return Linear(0.0, vector(direction), 0.0)


def value_of(bound, state):
    return bound.constant + bound.slopes.dot(vector(state))


def linearised(model):
    region = Region(model, given_values(model))
    return region, Linearised(model.backup.rates, region)


def test_lemma_1_a_linear_bound_holds_throughout_its_box_and_is_tight():
    (region, rates), r, closest = linearised(Model(**CURVED)), random.Random(0), 0
    for _ in range(150):
        centres, width = (r.uniform(-1, 1), r.uniform(-1, 1)), r.choice([0.0, 0.05, 0.5])
        sides = [(centre - width, centre + width) for centre in centres]
        command = Linear(r.uniform(-1, 1), vector([0.5, -1]), r.choice([0.0, 0.3]))
        middle, reach = value_of(command, centres), 1.5 * width + command.error
        region.put(0, [Interval(*side) for side in sides])
        region.put(2, [Interval(middle - reach, middle + reach)])
        bounds = rates.bounds([command])
        for x, v, slip, d in product(*sides, (-command.error, command.error), (-0.05, 0.15)):
            exact = curved(x, v, value_of(command, (x, v)) + slip, d)
            for bound, rate in zip(bounds, exact, strict=True):
                assert abs(rate - value_of(bound, (x, v))) <= bound.error
            closest = max(closest, abs(exact[1] - value_of(bounds[1], (x, v))) / bounds[1].error)
    assert closest > 0.99


def test_lemma_1_is_not_applied_across_a_kink():
    region, rates = linearised(Model(**{**CURVED, "dynamics": {"x": "v", "v": "u + sqrt(x**2)"}}))
    region.put(0, [Interval(-0.1, 0.3), Interval(), Interval()])
    with pytest.raises(UNDEFINED):
        rates.bounds([anywhere_in(Interval(), 2)])


def test_rounding_is_covered_far_from_the_origin():
    model = Model(**{**CURVED, "disturbances": None, "dynamics": {"x": "v", "v": "u + 3*x - v"}})
    (region, rates), r = linearised(model), random.Random(1)
    for _ in range(50):
        x, u, time = r.uniform(1e8, 1e9), r.uniform(-1, 1), r.uniform(0.01, 0.1)
        box = [Interval(x, x), Interval(3 * x, 3 * x)]
        region.put(0, [*box, Interval(u, u)])
        bound = rates.bounds([anywhere_in(Interval(u, u), 2)])[1]
        found = from_box(box).range_of(bound)
        assert found.low <= Fraction(u) + 3 * Fraction(x) - Fraction(3 * x) <= found.high
        for start in (x, 0.0):
            point = Zonotope(vector([start]), [], vector([0]))
            end = Step(point, [Linear(u, vector([0]), 0.0)], time).end.range_of(along([1]))
            assert end.low <= Fraction(start) + Fraction(u) * Fraction(time) <= end.high
        side = Interval(u, x)
        for held in (from_box([side]).range_of(along([1])), from_box([side]).box()[0]):
            assert held.low <= u and x <= held.high
        bound = anywhere_in(side, 1)
        assert max(abs(Fraction(bound.constant) - Fraction(end)) for end in (u, x)) <= bound.error


def furthest(a, b, noise, centre, generators, directions, time, count=60):
    """How far x' = b + A x ± noise can go in each direction, at `count` + 1 moments."""
    size, dt = len(a), time / count
    flow = expm(np.block([[a, np.eye(size)], [np.zeros((size, 2 * size))]]) * dt)
    pushed, reach = 0.0, []
    for _ in range(count + 1):
        reach.append(directions @ centre + abs(directions @ generators.T).sum(axis=1) + pushed)
        response = directions @ flow[:size, size:]
        pushed = pushed + response @ b + abs(response) @ noise
        directions = directions @ flow[:size, :size]
    return np.array(reach)


@pytest.mark.parametrize("size", [1, 2, 3, 6, 8])
def test_lemma_2_a_step_holds_every_solution_at_every_instant_and_little_more(size):
    rng, spare = np.random.default_rng(size), []
    for _ in range(60):
        a = rng.normal(size=(size, size)) * (rng.random((size, size)) < 0.7) * 1.5 / size
        if rng.random() < 0.3:  # a chain of integrators, for which the bounds are nearly exact
            a = np.eye(size, k=1) * rng.uniform(-3, 3)
        b, centre = rng.normal(size=(2, size)) * rng.choice([0, 1], (2, 1))
        noise = rng.random(size) * rng.choice([0, 1e-5, 1], size)
        generators = rng.normal(size=(3, size)) * rng.choice([0, 0.3])
        padding, time = rng.random(size) * rng.choice([0, 0.1]), rng.uniform(0.02, 0.2)
        start = Zonotope(vector(centre), list(map(vector, generators)), vector(padding))
        rates = [Linear(float(b[i]), vector(a[i]), float(noise[i])) for i in range(size)]
        step = Step(start, rates, time)

        # Some directions are square to what steady noise does, so only uneven noise moves there.
        across = np.linalg.inv(np.eye(size) + a * time / 2)
        directions = np.vstack([np.eye(size), across, rng.normal(size=(4, size))])
        problem = a, b, noise, centre, np.vstack([generators, np.diag(padding)])
        high = furthest(*problem, directions, time) - 1e-13
        low = -furthest(*problem, -directions, time) + 1e-13
        for index, direction in enumerate(directions):
            end, within = step.end.range_of(along(direction)), step.range_of(along(direction))
            assert end.low <= low[-1, index] and high[-1, index] <= end.high
            assert within.low <= low[:, index].min() and high[:, index].max() <= within.high
            spare.append(end.high - high[-1, index])
        for index, side in enumerate(step.box()):
            assert side.low <= low[:, index].min() and high[:, index].max() <= side.high
    assert np.median(spare) < 0.01


def test_lemma_2_refuses_a_step_that_is_too_long():
    with pytest.raises(ArithmeticError):
        Step(from_box([Interval(1.0, 2.0)]), [Linear(0.0, vector([11]), 0.0)], 0.1)


@pytest.mark.parametrize("size", [2, 7])
def test_dropping_generators_only_enlarges_a_set(size):
    rng = np.random.default_rng(0)
    centre, generators = rng.normal(size=size), rng.normal(size=(12, size))
    zonotope = Zonotope(vector(centre), list(map(vector, generators)), vector([0.1] * size))
    zonotope.reduce(5)
    assert len(zonotope.generators) == 5
    for direction in [*rng.normal(size=(50, size)), *np.eye(size)]:
        reach = direction @ centre + abs(generators @ direction).sum() + 0.1 * abs(direction).sum()
        assert zonotope.range_of(along(direction)).high >= reach - 1e-12
    assert zonotope.high(size - 1) == pytest.approx(reach)


def test_lemma_3_covers_every_late_noisy_and_clipped_command_and_is_tight():
    r, limits, used = random.Random(0), Interval(-1.0, 1.5), []
    for _ in range(600):
        law = Linear(r.uniform(-1, 1), vector([2]), r.choice([0.0, 0.1]))
        now = Interval(*sorted(r.uniform(-3, 3) for _ in range(2)))
        rate, error = Interval(-r.uniform(0, 4), r.uniform(0, 4)), r.choice([0.0, 0.2])
        past = LawBounds(now.copy(), Interval(), 0.0)
        ago = Interval(now.low - 0.1 * rate.high, now.high - 0.1 * rate.low)
        past.include(LawBounds(ago, rate, error))
        sent = past.commands(limits)
        bound, worst = acting_command(law, now, past, 0.1, sent), 0.0
        for value, moved, noise, slip in product(
            np.linspace(now.low, now.high, 15),
            (0.1 * rate.low, 0.1 * rate.high),
            (-error, error),
            (-law.error, law.error),
        ):
            command = min(max(value - moved + noise, -1), 1.5)
            assert sent.low <= command <= sent.high
            worst = max(worst, abs(command - value_of(bound, [(value + slip - law.constant) / 2])))
        assert worst <= bound.error
        used.append((worst + 1e-9) / (bound.error + 1e-9))
    assert np.median(used) > 0.95


def stretches_of(plan):
    stretches = [plan.proved]
    while stretches[0].before.before is not None:
        stretches.insert(0, stretches[0].before)
    return stretches


@pytest.mark.parametrize(
    ("horizon", "delay", "age"), [(0.1, 0, 0), (0.05, 0.07, 0), (0.05, 0.02, 0.04), (0.17, 0, 0)]
)
def test_lemma_4_the_flow_holds_every_run_of_the_sampled_backup(horizon, delay, age):
    """Time is counted in ticks of 10 ms. Each run keeps to one extreme of each uncertainty."""
    model, r, used = Model(**CURVED), random.Random(0), 0.0
    config = ModelConfig(period=0.05, horizon=horizon, actuator_delay=delay, max_age=age)
    start = Start(model, config)
    plan = Plan(model, model.backup, config, start)
    hold, dead, old = (round(100 * time) for time in (horizon, delay, age))
    for _ in range(8):
        measured = [r.uniform(-0.6, 0.6), r.uniform(-0.6, 0.6)]
        before, candidate = r.uniform(-2, 2), r.uniform(-2, 2)
        start.replace_history([before])
        start.measure(measured, float(age))
        plan.begin(config.backup_lag, [])
        if not plan.proves([candidate]):
            continue
        stretches = stretches_of(plan)
        assert stretches[-1].end >= age + delay + horizon + 3 * config.backup_lag - 1e-9
        for ex, ev, d, every, late in product(
            (-0.02, 0.02), (-0.01, 0.01), (-0.05, 0.15), (1, hold), {0, dead}
        ):
            states, sent = [[measured[0] + ex, measured[1] + ev]], {old + late: candidate}
            command, later = before, iter(stretches)
            stretch, flip = next(later), r.choice([-1, 1])
            for tick in range(int(100 * stretches[-1].end - 1e-6)):
                if tick > old and (tick - old) % every == 0:
                    x, v = states[tick - old]
                    x, v = x + flip * ex, v + flip * ev
                    sent[tick + late] = min(max(-sin(2 * x) - x - 2 * v, -2), 2)
                command = sent.get(tick, command)
                states.append(advance(curved, states[-1], [command, d], 0.01))
                while stretch.end < (tick + 1) / 100 - 1e-9:
                    stretch = next(later)
                for side, value in zip(stretch.states, states[-1], strict=True):
                    assert side.low <= value <= side.high
                if abs(stretch.end - (tick + 1) / 100) < 1e-9:
                    assert stretch.commands[0].low <= command <= stretch.commands[0].high
                    for direction in ((1, 0), (0, 1), (1, 1), (1, -8)):
                        side = stretch.reached.range_of(along(direction))
                        offset = abs(np.dot(direction, states[-1]) - side.middle())
                        assert offset <= side.radius()
                        used = max(used, offset / side.radius())
    assert used > 0.9
