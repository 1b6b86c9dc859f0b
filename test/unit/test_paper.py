"""The paper's methods and its Problem 1."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from support.optional import SOLVERS

from rtlc_ros.acc import AccConfig, AccController, AccFilter, ConfigError, Status
from rtlc_ros.tools.paper import CASES, DRAG, Case, run_case

PAPER = AccConfig(period=0.1, horizon=0.85, lead_max_decel=0, drag=DRAG)


def drag(speed):
    return (0.1 + 5 * speed + 0.25 * speed**2) / 1650


@pytest.mark.parametrize(
    ("method", "horizon", "period", "least", "has_no_solution"),
    [
        ("hocbf", 0.1, 0.1, 0.0, False),
        ("tlc", 1, 0.1, -0.645, False),
        ("tlc", 0.1, 0.1, -7.18, True),
        ("rtlc_paper", 0.85, 0.1, 10.87, False),
        ("rtlc_paper", 0.5, 0.5, -3.13, True),
        ("rtlc_paper", 0.1, 0.1, -7.18, True),
    ],
)
def test_the_baselines_match_an_independent_simulation(
    method, horizon, period, least, has_no_solution
):
    run, _ = run_case(Case(method, horizon, period))
    assert run.least_gap - 10 == pytest.approx(least, abs=0.005)
    failed = [sample.output for sample in run.samples if sample.status == Status.INFEASIBLE]
    assert set(failed) == ({-6.867} if has_no_solution else set())


@pytest.mark.parametrize("problem1", [False, True])
@pytest.mark.parametrize("case", [case for case in CASES if case.method == "rtlc"], ids=str)
def test_the_repaired_method_holds_the_gap_at_every_step_size(case, problem1):
    summary = run_case(case, problem1)[0].summary()
    assert summary["min_gap"] >= 10 and summary["steps"]["INFEASIBLE"] == 0


def test_event_tlc_keeps_its_row_until_the_state_leaves_the_box():
    acc = AccFilter(replace(PAPER, method="event_tlc", horizon=1))
    first = acc.step(16, 13, 14, 3).accel
    assert first == pytest.approx(drag(15.5) + 2 * (14 - 16.5) + 2 * (3 - 1))
    assert acc.step(16.4, 12.1, 14, 3).accel == first
    moved = [
        acc.step(*state, 3).accel for state in ((16, 11.9, 14), (16.6, 12, 14), (16.6, 12, 13.4))
    ]
    assert first > moved[0] > moved[1] > moved[2]


@pytest.mark.parametrize("method", ["rtlc_paper", "tlc", "event_tlc", "hocbf"])
def test_a_baseline_passes_on_a_clear_road(method):
    assert AccFilter(AccConfig(method=method)).step(20, np.inf, np.nan, 1).status == Status.PASSED


@pytest.mark.parametrize("solver", SOLVERS)
def test_problem_1_is_the_solution_of_one_qp(solver):
    rng = np.random.default_rng(7)
    controller = AccController(replace(PAPER, method="tlc", solver=solver), 24, slack_weight=0.5)
    statuses = set()
    for speed, gap in rng.uniform([22, 13], [26, 16], (40, 2)):
        ceiling = drag(speed) + 2 * (20 - speed) / 0.85 + 2 * (gap - 10) / 0.85**2
        result, error = controller.drive(speed, gap, 20), speed - 24
        reference = minimize(
            lambda z, v=speed: (z[0] - drag(v)) ** 2 + 0.5 * z[1] ** 2,
            [0, 0],
            bounds=[(-6.867, min(3.924, ceiling)), (None, None)],
            constraints={
                "type": "ineq",
                "fun": lambda z, e=error, v=speed: z[1] - e**2 - 0.85 * 2 * e * (z[0] - drag(v)),
            },
            tol=1e-12,
        )
        assert result.accel == pytest.approx(reference.x[0], abs=1e-4)
        statuses.add(result.status)
    assert statuses == {Status.PASSED, Status.LIMITED}


@pytest.mark.parametrize("solver", SOLVERS)
def test_problem_1_obeys_a_safety_row_that_demands_braking(solver):
    config = replace(PAPER, solver=solver)
    safe = AccFilter(config).step(20, 15, 14, 3).accel
    assert safe < -2 and AccController(config, 24).drive(20, 15, 14).accel == pytest.approx(
        safe, abs=0.01
    )


def test_problem_1_refuses_a_bad_target_and_brakes_on_nan():
    with pytest.raises(ConfigError, match="target_speed"):
        AccController(PAPER, -1)
    assert AccController(PAPER, 24).drive(np.nan, 90, 14).status == Status.INVALID
