"""The formulas of docs/model-proof.md, term by term, where slack would hide a slip from a run."""

import numpy as np
import pytest

from rtlc_ros.symbolic import Model, ModelFilter
from rtlc_ros.symbolic.backup.conditions import Conditions
from rtlc_ros.symbolic.backup.cover import Cover
from rtlc_ros.symbolic.backup.flow import Flow, Stretch
from rtlc_ros.symbolic.backup.linear import Linear, Linearised, Region
from rtlc_ros.symbolic.backup.matrix import vector_of
from rtlc_ros.symbolic.backup.plan import Plan
from rtlc_ros.symbolic.backup.sampling import LawBounds, acting_command
from rtlc_ros.symbolic.backup.step import Step, _speeds, stiffness
from rtlc_ros.symbolic.backup.zonotope import Zonotope, from_box
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.interval import Interval
from rtlc_ros.symbolic.start import Start, given_values

ROUNDING = 2.0**-40


def vector(*values):
    return vector_of([float(value) for value in values])


def items(found):
    return np.array([found.at(index) for index in range(found.size)])


def ends(side):
    return pytest.approx((side.low, side.high), abs=1e-9)


def box(*sides):
    return [Interval(float(low), float(high)) for low, high in sides]


def slider(law="-2*x", rate="u", rest="1 - x", error=0.0, duration=0):
    backup = {"control": {"u": law}, "duration": duration, "rest": {"rest": rest}}
    return Model(
        states=["x"],
        inputs={"u": [-9, 8]},
        parameters={"k": 2},
        varying=["k"],
        dynamics={"x": rate},
        state_errors={"x": error},
        constraints={"far": "99 - x"},
        backup=backup,
    )


def test_lemma_1_adds_the_doubt_of_each_slope_and_an_allowance_for_rounding():
    model = slider(rate="u + 3*x + k*x + x**2")

    def bound(k, side):
        region = Region(model, {model.varying["k"]: Interval(*k)})
        region.put(0, box(side, (5, 5)))
        command = Linear(5.0, vector(0), 0.0)
        return Linearised(model.backup.rates, region).bounds([command])[0]

    found = bound((1.0, 3.0), (-0.5, 0.5))
    assert (found.constant, found.slopes.at(0)) == pytest.approx((5 + 0.125, 5))
    assert found.error == pytest.approx(0.125 + 0.5)
    sizes = (5 + 20 + 16) + 13 * 4 + 5
    assert bound((2.0, 2.0), (4, 4)).error == pytest.approx(ROUNDING * sizes, rel=0.02, abs=0)


def test_lemma_2_is_its_formula():
    a, b, noise, t = np.array([[-1, 2], [-3, 0.5]]), np.array([0.3, -1]), np.array([0.2, 0.1]), 0.1
    start = Zonotope(vector(1, 2), [vector(0.1, -0.2)], vector(0, 0))
    rates = [Linear(float(b[i]), vector(*a[i]), float(noise[i])) for i in range(2)]
    step, velocity, size = Step(start, rates, t), b + a @ (1, 2), abs(a)
    slopes = [rate.slopes for rate in rates]
    speeds = items(_speeds(slopes, vector(*velocity), start.radii, vector(*noise), t))
    assert (abs(velocity) + size @ (0.1, 0.2) + noise + t * size @ speeds <= speeds).all()

    response = t * np.eye(2) + t**2 * a / 2 + t**3 * a @ a / 6
    uneven = (t**2 * size / 4 + 0.13 * t**3 * size @ size) @ noise
    remainder = t**4 * size @ size @ size @ speeds / 24
    assert items(step.end.centre) == pytest.approx(response @ velocity + (1, 2))
    assert items(step.end.padding) == pytest.approx(uneven + remainder)
    bend = t**2 * size @ speeds / 8 + uneven + 2 * remainder
    assert items(step.bend) == pytest.approx(bend)
    for index, side in enumerate(step.box()):
        low = min(start.low(index), step.end.low(index)) - bend[index]
        high = max(start.high(index), step.end.high(index)) + bend[index]
        along = step.range_of(Linear(0.0, vector(*np.eye(2)[index]), 0.0))
        assert (low, high) == ends(side) and (low, high) == ends(along)
    assert (
        stiffness(rates) == pytest.approx(7**0.5) and stiffness([Linear(0.0, vector(0), 0.0)]) == 0
    )


def test_the_allowances_for_rounding_grow_with_every_term():
    def is_rounding(found, size):
        return found == pytest.approx(ROUNDING * size, rel=0.01, abs=0)

    start = Zonotope(vector(-3), [], vector(2))
    assert is_rounding(start.high(0) + 1, 5)
    assert is_rounding(Step(start, [Linear(40.0, vector(0), 0.0)], 0.5).end.padding.at(0), 28)
    past = LawBounds(Interval(-3.0, 1.0), Interval(), 2.0)
    sent = past.commands(Interval(-9.0, 9.0))
    assert is_rounding(sent.high - 3, 5) and is_rounding(-5 - sent.low, 5)
    acting = acting_command(Linear(0.0, vector(1), 0.0), past.value, past, 1.0, Interval(-9.0, 9.0))
    assert is_rounding(acting.error - 2, 3 + 9 + 4)


def test_lemma_3_a_law_that_cannot_move_gives_its_own_value():
    still = LawBounds(Interval(1.0, 1.0), Interval(), 0.0)
    found = acting_command(Linear(0.0, vector(1), 0.0), still.value, still, 0.1, still.value)
    assert (found.constant, found.slopes.at(0)) == (1, 0)


def test_the_error_of_a_law_is_its_slope_near_the_state_times_the_states_error():
    model = slider(law="x**2", error=0.1)
    flow = Flow(model, model.backup, given_values(model))
    last = Stretch(None, 0.0, from_box(box((-1, -1))))
    found = flow._supposing(box((-1, -1)), box((0, 0)), last, 1e-9, [], True)
    assert found.laws[0].error == pytest.approx(2 * 1.1 * 0.1)


@pytest.mark.parametrize(("lag", "oldest"), [(0.0, (-4.1, -1.7)), (0.15, (-6, 0)), (0.25, (-7, 1))])
def test_lemma_4_the_backup_may_act_on_any_measurement_within_its_lag(lag, oldest):
    model, last = slider(error=0.05), None
    for end, law in ((0.1, (-9, 9)), (0.2, (-7, 1)), (0.3, (-6, 0)), (0.4, (-5, -1))):
        last = Stretch(last, end, from_box(box((1, 2))))
        last.laws = [LawBounds(*box(law, (0, 0)), 0.0)]
    flow = Flow(model, model.backup, given_values(model))
    flow.lag = lag
    stretch = flow._supposing(box((0, 3)), box((-1, 3)), last, 0.5, [], True)
    assert (oldest[0] - 0.1, oldest[1] + 0.1) == ends(stretch.commands[0])


@pytest.mark.parametrize("time", [0.02, 0.1, 0.3, 2.0])
def test_lemma_4_a_guess_counts_only_once_the_step_stays_inside_it(time):
    model = slider(law="0", rate="u + x**2")
    flow = Flow(model, model.backup, given_values(model))
    last = Stretch(None, 0.0, from_box(box((1, 1))))
    for _ in range(2):
        earlier, last = last, flow.advance(last, last.end + time, [], True)
        assert min(time, 0.05) <= last.end - earlier.end + 1e-9 <= time + 2e-9
        assert last.reached.low(0) <= 1 / (1 - last.end) <= last.reached.high(0)


def leaning(*constraints):
    """Its x and y are known to be equal, which their box does not show."""
    named = {f"c{index}": constraint for index, constraint in enumerate(constraints)}
    backup = {"control": {"u": -1}, "duration": 1, "rest": {} if "u" in constraints[0] else named}
    keys = {"dynamics": {"x": "u", "y": "2*u"}, "constraints": named, "backup": backup}
    model = Model(states=["x", "y"], inputs={"u": [-1, 1]}, **keys)
    start = Stretch(None, 0.0, Zonotope(vector(0, 0), [vector(1, 1)], vector(0, 0)))
    stretch = Flow(model, model.backup, {}).advance(start, 0.01, [], True)
    return Conditions(model, model.backup, {}), stretch


@pytest.mark.parametrize(
    ("constraints", "broken", "restless"),
    [
        (("0.1 + y - x", "9 + x"), None, None),
        (("0.1 + y - x", "0.5 + x"), ("c1", 0.51), ("c1", 0.51)),
        (("0.9 + x", "0.5 + x", "0.7 + x"), ("c1", 0.51), ("c0", 0.11)),
        (("0.25 - x/2",), None, ("c0", 0.245)),  # it rises
        (("u - x/4 + 1.2",), ("c0", 0.05), None),  # so would this, but it jumps with the input
    ],
)
def test_lemma_5_names_the_worst_constraint_and_the_first_unrest(constraints, broken, restless):
    conditions, stretch = leaning(*constraints)
    found = conditions.restless(stretch), conditions.broken(stretch, [])
    for miss, expected in zip(found, (restless, broken), strict=True):
        assert (miss and (miss.name, round(miss.amount, 6))) == expected
    assert conditions.broken(stretch, ["c0", "c1", "c2"]) is None


def covering(law, *cycles):
    """Each cycle is (elapsed, age, x). The plan has x within 0 to 1 for 0.1 s, then 1 to 2."""
    model, config = slider(law=law, rest="log(k*x) - log(6)"), ModelConfig(horizon=0.1)
    start, plan = Start(model, config), Stretch(None, 0.0, from_box(box((0, 0))))
    for index in range(2):
        plan = Stretch(plan, 0.1 * (index + 1), plan.reached)
        plan.states = box((index, index + 1))
    cover, answers = Cover(model, model.backup, config, start), []
    cover.note_cycle(0.05)
    start.measure([0.0], 0.02)
    cover.renew(plan, 0.12)
    for elapsed, age, x in cycles:
        cover.note_cycle(elapsed)
        start.measure([float(x)], float(age))
        answers.append(cover.follow_backup())
    return answers


@pytest.mark.parametrize(
    ("cycles", "if_constant", "if_it_uses_the_state"),
    [
        ([(0.05, 0, 1), (0.05, 0, 1), (0.1, 0, 3.01)], True, True),
        ([(0.05, 0, 1.5)], False, False),
        ([(0.1, 0, 0.5)], False, False),
        ([(0.1, 0.05, 0.5)], True, True),
        ([(0.101, 0, 1.5)], False, False),
        ([(0.1, 0, 1.5), (0.1, 0, 2.99)], False, False),
        ([(0.1, 0, 1.5), (0.1, 0, -1)], False, False),
        ([(0.05, 0.08, 9)], True, False),
        ([(0.1, 0.05, 0.5), (0.08, 0.05, 1.5)], True, False),
        ([(0.1, 0, 1.5), (0.05, 0.13, 0.5)], True, False),
    ],
)
def test_lemma_6_a_plan_covers_only_what_it_foresaw(cycles, if_constant, if_it_uses_the_state):
    for law, is_covered in (("1", if_constant), ("-2*x", if_it_uses_the_state)):
        assert covering(law, *cycles) == [True] * (len(cycles) - 1) + [is_covered]


@pytest.mark.parametrize(
    ("law", "age", "end"),
    [("1", 0.02, 0.15), ("-2*x", 0.02, 0.15 + 3 * 0.17), ("-2*x", 0.2, 0.33 + 3 * 0.28)],
)
def test_rest_counts_after_the_candidate_and_three_lags(law, age, end):
    settings = {"horizon": 0.1, "actuator_delay": 0.03, "max_age": 0.04}
    guard = ModelFilter(slider(law=law, rest="9 - x"), **settings)
    guard.note_sent([0.5])
    guard.step([0], [0.25], age, elapsed=1)
    stretch = guard._guard._plan.proved
    assert stretch.end == pytest.approx(end) and guard.config.backup_lag == pytest.approx(0.17)
    while stretch.before.before:
        stretch = stretch.before
    assert ends(stretch.commands[0]) == (0.5, 0.5)


@pytest.mark.parametrize(("speed", "wall", "name"), [(1, 0.6, "wall"), (2.9, 99, "leaving")])
def test_a_shortfall_tells_newtons_method_how_the_miss_moves(speed, wall, name):
    backup = {"control": {"u": -1}, "duration": 2, "rest": {"leaving": "-v"}}
    keys = {"dynamics": {"x": "v", "v": "u"}, "constraints": {"wall": f"{wall} - x"}}
    model, config = (
        Model(states=["x", "v"], inputs={"u": [-1, 1]}, backup=backup, **keys),
        ModelConfig(),
    )
    plan = Plan(model, model.backup, config, start := Start(model, config))
    start.measure([0.0, float(speed)], 0.0)
    plan.begin(0.1, [])
    (low,), (high,) = plan.shortfalls([0.7]), plan.shortfalls([0.8])
    deepest = {"wall": 0.1035 + 1.07**2 / 2 - 0.6, "leaving": 0.97}[name]
    assert (low.name, low.amount) == (name, pytest.approx(deepest, abs=0.005))
    assert low.gains == [pytest.approx((low.amount - high.amount) / 0.1, rel=0.1)]
