"""`rtlc check`: a configuration against the test grids."""

from argparse import Namespace
from collections import Counter
from dataclasses import asdict
from pathlib import Path

from rtlc_ros.cli.output import draw, print_table, progress
from rtlc_ros.core import ConfigError
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.formats.shipped import find_config
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.tools.grids import Outcome, Verdict, cases, judge
from rtlc_ros.tools.model_files import is_a_model, is_for_a_model

HEADER = ["Grid, modelled on", "Kept the gap", "Unavoidable, braked at once", "Violated"]
WORST_SHOWN = 10


def run(arguments: Namespace) -> int:
    path = find_config(arguments.config or arguments.file or "safety_filter")
    _refuse_models(path)
    config = FilterConfig.from_file(path)
    grid, outcomes = list(cases()), []
    with progress(f"Running {len(grid)} cases") as advance:
        for case in grid:
            outcomes.append(judge(config, case))
            advance(len(outcomes) / len(grid))
    totals = Counter(outcome.verdict for outcome in outcomes)
    if arguments.json:
        rows = [
            {**asdict(o.case), "verdict": o.verdict.value, "min_gap": o.least_gap} for o in outcomes
        ]
        print(to_json({**{verdict.value: totals[verdict] for verdict in Verdict}, "cases": rows}))
    else:
        _print(outcomes, totals, path, config.acc.min_gap)

    def plot(target: Path) -> None:
        from rtlc_ros.tools.plots import plot_grids

        plot_grids(outcomes, config.acc.min_gap, path.name, target)

    draw(arguments, plot)
    return 1 if totals[Verdict.VIOLATED] else 0


def _refuse_models(path: Path) -> None:
    if is_a_model(path):
        raise ConfigError(f"the grids are for safety_filter. For a model, run rtlc verify {path}")
    if is_for_a_model(path):
        raise ConfigError(f"the grids are for safety_filter. Run rtlc verify --config {path}")


def _print(outcomes: list[Outcome], totals: Counter[Verdict], path: Path, min_gap: float) -> None:
    counts = Counter((outcome.case.grid, outcome.verdict) for outcome in outcomes)
    grids = dict.fromkeys(outcome.case.grid for outcome in outcomes)
    print_table(HEADER, ([grid, *(counts[grid, verdict] for verdict in Verdict)] for grid in grids))
    violated = [outcome for outcome in outcomes if outcome.verdict == Verdict.VIOLATED]
    verdicts = ", ".join(f"{totals[verdict]} {verdict.value}" for verdict in Verdict)
    print(f"{path}, with {min_gap:g} m to keep: {verdicts}.")
    if worst := sorted(violated, key=lambda outcome: outcome.least_gap)[:WORST_SHOWN]:
        rows = ([o.case.grid, o.case, f"{o.least_gap:.2f} m", f"{o.best_gap:.2f} m"] for o in worst)
        print_table(["The worst", "", "Least gap", "With full braking"], rows)
