"""`rtlc paper`: the paper's Table II beside our runs of it, and its figure."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from rtlc_ros.cli.output import draw, print_table
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.sim.run import Run
from rtlc_ros.tools.paper import CASES, Case, run_case

HEADER = ["Method", "min h, paper", "min h", "No solution", "Step, paper", "Step"]
FOOTNOTE = """\
h = gap - 10 m, in continuous time. With no solution the vehicle brakes at its limit.
rtlc is this project's repaired method. The paper timed MATLAB's quadprog on its own machine.
Several of the paper's figures do not follow from its printed formulas: see docs/paper.md."""


def run(arguments: Namespace) -> int:
    results = {case: run_case(case, arguments.problem1) for case in CASES}
    rows = [_row(case, *result) for case, result in results.items()]
    if arguments.json:
        print(to_json({"problem1": arguments.problem1, "rows": rows}))
    else:
        print_table(HEADER, map(_cells, CASES, rows))
        print(FOOTNOTE)

    def plot(path: Path) -> None:
        from rtlc_ros.tools.plots import plot_comparison

        runs = {case.label: results[case][0] for case in CASES if case.in_figure}
        plot_comparison(runs, "The paper's cruise-control case", path)

    draw(arguments, plot)
    return 0


def _row(case: Case, result: Run, step_time: float) -> dict[str, Any]:
    return {
        "method": case.method,
        "horizon": case.horizon,
        "period": case.period,
        "min_h": result.least_gap - result.required_gap,
        "paper_min_h": case.printed_min_h,
        "infeasible_steps": result.summary()["steps"]["INFEASIBLE"],
        "step_time": step_time,
        "paper_step_time": case.printed_step_time,
    }


def _cells(case: Case, row: dict[str, Any]) -> list[str]:
    return [
        case.label,
        f"{case.printed_min_h:.5g}" if case.printed_min_h else "",
        f"{row['min_h']:.5g}" if abs(row["min_h"]) > 0.01 else f"{row['min_h']:.1e}",
        row["infeasible_steps"],
        f"{case.printed_step_time * 1e6:.0f} µs" if case.printed_step_time else "",
        f"{row['step_time'] * 1e6:.0f} µs",
    ]
