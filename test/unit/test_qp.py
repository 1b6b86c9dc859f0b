import math
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from support.optional import needs_osqp

from rtlc_ros.core import ConfigError, nnls_solver
from rtlc_ros.core.nnls_solver import NnlsSolver
from rtlc_ros.core.osqp_solver import OSQP_SETTINGS, OsqpSolver
from rtlc_ros.core.qp import BoxQp


def vectors(low, high, size=3):
    return st.tuples(*[st.floats(low, high)] * size).map(np.array)


@pytest.fixture(params=["exact", pytest.param("osqp", marks=needs_osqp), "scipy"])
def solve(request):
    qp = BoxQp([-2], [2], [1], always_osqp=request.param == "osqp")

    def solve(nominal, rows):
        if request.param == "scipy":
            gains, bounds = zip(*rows, strict=True)
            answer = NnlsSolver([1]).solve([nominal], np.transpose([gains]), bounds, [-2], [2])
            return None if answer is None else answer[0]
        answer = qp.nearest([nominal], [([-gain], -bound) for gain, bound in rows])
        return answer and answer[0]

    return solve


@pytest.mark.parametrize(
    ("nominal", "rows", "expected"),
    [
        (0.5, [(1, 9)], 0.5),
        (5, [(1, 9)], 2),
        (-5, [(1, 9)], -2),
        (1.5, [(2, 1)], 0.5),
        (-1.5, [(-2, 1)], -0.5),
        (1.5, [(0.5, 0.5), (0.5, 0.25), (1, 3)], 0.5),
        (-3, [(-0.5, 0.25), (-1, 3)], -0.5),
        (1.5, [(0, 0)], 1.5),
    ],
)
def test_the_nearest_admissible_command(solve, nominal, rows, expected):
    assert solve(nominal, rows) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    "rows",
    [[(1, -2.005)], [(1, 0), (-1, -0.005)], [(0, -1e-9)], [(math.nan, 1)], [(1, math.nan)]],
)
def test_no_solution_is_reported_and_spoils_no_later_one(solve, rows):
    assert solve(1.0, rows) is None
    assert solve(1.0, [(1, 0.25)]) == pytest.approx(0.25, abs=1e-5)


@needs_osqp
def test_an_answer_that_osqp_wrongly_calls_solved_is_not_used(monkeypatch):
    for tolerance in ("eps_abs", "eps_rel"):
        monkeypatch.setitem(OSQP_SETTINGS, tolerance, 0.1)
    assert OsqpSolver([1]).solve([1], [[1], [-1]], [0, -0.005], [-2], [2]) is None


@pytest.mark.parametrize("kind", [pytest.param(OsqpSolver, marks=needs_osqp), NnlsSolver])
@given(
    constraints=st.lists(st.tuples(vectors(-3, 3), st.floats(0.05, 1)), min_size=1, max_size=8),
    nominal=vectors(-6, 6),
)
def test_a_solver_meets_its_rows_exactly_and_matches_another(kind, constraints, nominal):
    rows, bounds = map(np.array, zip(*constraints, strict=True))
    answer = kind([1, 1, 1]).solve(nominal, rows, bounds, [-1] * 3, [1] * 3)
    reference = minimize(
        lambda u: ((u - nominal) ** 2).sum(),
        np.zeros(3),
        bounds=[(-1, 1)] * 3,
        constraints={"type": "ineq", "fun": lambda u: bounds - rows @ u},
        tol=1e-12,
    )
    assert (rows @ answer <= bounds).all()
    assert answer == pytest.approx(reference.x, abs=1e-3)


@needs_osqp
@pytest.mark.parametrize("inputs", [1, 2, 4])
def test_the_closed_form_agrees_with_osqp(inputs):
    rng = np.random.default_rng(inputs)
    box = [-1] * inputs, [1] * inputs, rng.uniform(0.2, 3, inputs)
    exact, osqp, solved, missed = BoxQp(*box, False), BoxQp(*box, True), 0, 0
    for _ in range(200):
        gains = rng.normal(size=(rng.integers(1, 4), inputs)) * rng.choice([0, 1, 1, 1], inputs)
        rows = list(zip(gains.tolist(), rng.uniform(-1, 1, len(gains)), strict=True))
        nominal = list(rng.normal(size=inputs))
        expected = osqp.nearest(nominal, rows)
        answer = exact.nearest(nominal, rows)
        assert expected is None or answer == pytest.approx(expected, abs=1e-3)
        solved, missed = solved + bool(expected), missed + bool(answer and not expected)
    assert 50 < solved < 200 and missed <= 1  # OSQP can stall on rows that are nearly the same


def test_the_least_violating_point_splits_a_conflict_and_leaves_other_inputs_alone():
    qp = BoxQp([-1, -1], [1, 1], [1, 1], False)
    conflict = [([-1, 0], 0.2), ([1, 0], 0.6)]
    assert qp.least_violating([0, 0.3], conflict) == pytest.approx([0.2, 0.3])
    assert qp.least_violating([0, 0], [([-1, 2], 9)]) == [-1, 1]
    creeping = [([-1, 0], 0.5), ([-9, 0], -50), ([math.nan, 0], 0)]
    assert -0.5 <= qp.least_violating([0, 0], creeping[:2])[0] < 0
    assert qp.least_violating([0, 0], creeping) == [0, 0]


@pytest.fixture(params=[None, SimpleNamespace(__version__="0.6.7")], ids=["missing", "too_old"])
def no_osqp(request, monkeypatch):
    monkeypatch.setitem(sys.modules, "osqp", request.param)


def test_without_osqp_several_rows_still_decide_together(no_osqp):
    qp = BoxQp([-1, -1], [1, 1], [1, 4], always_osqp=False)
    assert qp.nearest([0, 0], [([1, 0], 0.5), ([0, 1], 0.25)]) == pytest.approx([0.5, 0.25], 1e-4)
    assert qp.nearest([0, 0], [([1, 1], 0.5), ([-1, -1], 0.0)]) is None


def test_asking_for_a_missing_osqp_says_what_to_install(no_osqp):
    with pytest.raises(ConfigError, match="pip install 'osqp>=1,<2'"):
        BoxQp([-1], [1], [1], always_osqp=True)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e4])
@given(
    log_weights=vectors(-2, 2),
    place=vectors(-0.5, 0.5),
    tilts=st.tuples(*[vectors(-0.3, 0.3)] * 4),
    multipliers=vectors(0.1, 1, size=2),
)
def test_scipy_finds_the_optimum_at_any_scale_and_weight(
    scale, log_weights, place, tilts, multipliers
):
    # Built from the optimality conditions: the first two rows hold the answer in place.
    weights, best = 10**log_weights, place * scale
    rows = np.eye(3)[[0, 1, 2, 0]] + tilts
    nominal = best + multipliers @ rows[:2] / weights * scale
    bounds = rows @ best + np.array([0, 0, 1, 1]) * scale
    box = [-scale] * 3, [scale, scale, math.inf]
    answer = NnlsSolver(weights).solve(nominal, rows * 1e3, bounds * 1e3, *box)
    assert answer == pytest.approx(best, abs=1e-4 + 1e-6 * scale)


def test_a_wrong_answer_of_scipy_or_its_failure_is_not_used(monkeypatch):
    def gives_up(*_):
        raise RuntimeError("too many iterations")

    for broken in (lambda matrix, _: (np.zeros(matrix.shape[1]), 0.0), gives_up):
        monkeypatch.setattr(nnls_solver, "nnls", broken)
        assert NnlsSolver([1]).solve([1], [[1]], [0], [-2], [2]) is None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("size", [1e-300, 1e-30, 1e30, 1e300])
def test_scipy_answers_extreme_rows_soundly_or_not_at_all(size):
    for nominal, rows in ([size, 1], np.eye(2)), ([1, 1], np.eye(2) * size):
        answer = NnlsSolver([1, 1]).solve(nominal, rows, [0, 0], [-2, -2], [2, 2])
        assert answer is None or ((answer >= -2) & (answer <= 0)).all()
