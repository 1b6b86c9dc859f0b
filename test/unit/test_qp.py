import math

import numpy as np
import pytest
from scipy.optimize import minimize

from rtlc_ros.core.osqp_solver import OSQP_SETTINGS, OsqpSolver
from rtlc_ros.core.qp import BoxQp
from rtlc_ros.core.search import RESOLUTION, largest_admissible


@pytest.fixture(params=["exact", "osqp"])
def solve(request):
    qp = BoxQp([-2], [2], [1], always_osqp=request.param == "osqp")

    def solve(nominal, rows):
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


def test_an_answer_that_osqp_wrongly_calls_solved_is_not_used(monkeypatch):
    for tolerance in ("eps_abs", "eps_rel"):
        monkeypatch.setitem(OSQP_SETTINGS, tolerance, 0.1)
    assert OsqpSolver([1]).solve([1], [[1], [-1]], [0, -0.005], [-2], [2]) is None


def test_osqp_meets_its_rows_exactly_and_matches_another_solver():
    rng = np.random.default_rng(3)
    solver = OsqpSolver([1, 1, 1])
    for _ in range(60):
        rows = rng.normal(size=(rng.integers(1, 9), 3))
        bounds, nominal = rng.uniform(0.05, 1, len(rows)), rng.normal(size=3) * 2
        answer = solver.solve(nominal, rows, bounds, [-1] * 3, [1] * 3)
        reference = minimize(
            lambda u, nominal=nominal: ((u - nominal) ** 2).sum(),
            np.zeros(3),
            bounds=[(-1, 1)] * 3,
            constraints={"type": "ineq", "fun": lambda u, a=rows, b=bounds: b - a @ u},
            tol=1e-12,
        )
        assert (rows @ answer <= bounds).all()
        assert answer == pytest.approx(reference.x, abs=1e-3)


@pytest.mark.parametrize("guess", [math.nan, -math.inf, -9, 0.3, 0.31, 4, 99])
@pytest.mark.parametrize(
    "margin",
    [lambda u: 0.3 - u, lambda u: math.exp(1.5) - math.exp(5 * u), lambda u: 1 - 2 * (u > 0.3)],
)
def test_the_search_ends_just_below_the_root_whatever_the_guess(margin, guess):
    found = largest_admissible(lambda u, _: margin(u), None, -5, 5, guess, slope=1)
    assert margin(found) >= 0
    assert found > 0.3 - 2 * RESOLUTION


@pytest.mark.parametrize("guess", [math.nan, -9, 0.29, 0.3, 99])
def test_the_search_returns_the_top_itself_whenever_that_passes(guess):
    assert largest_admissible(lambda u, root: root - u, 0.3, -5, 0.3, guess, slope=1) == 0.3


def test_the_search_keeps_the_known_command_if_no_other_passes():
    assert largest_admissible(lambda u, _: math.nan, None, -1e30, 5, 0, 1) == -1e30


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
