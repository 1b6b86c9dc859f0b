"""`rtlc sim MODEL`: hostile runs of any model file."""

from argparse import Namespace
from pathlib import Path

from rtlc_ros.cli.model_arguments import in_words, load, numbers, settings_of
from rtlc_ros.cli.output import draw, print_table, progress, step_counts
from rtlc_ros.core import ConfigError
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.sim.model import Trial, method_of, pace_of, try_model
from rtlc_ros.sim.run import steps_by_name
from rtlc_ros.sim.scenario import NAMED
from rtlc_ros.symbolic import ModelFilter
from rtlc_ros.symbolic.verify.starts import admitted_state

DURATION = 10.0  # s
MORE_RUNS = 4  # beyond one for each constraint
MOST_ROWS = 10


def run(arguments: Namespace) -> int:
    guard, name = load(arguments.scenario, arguments, others=list(NAMED))
    model, method = guard.model, arguments.method or "rtlc"
    if arguments.gains and method != "hocbf":
        raise ConfigError("--gains is for --method hocbf")
    decide = method_of(guard, method, arguments.gains)
    start = _start(guard, numbers("--start", arguments.start, model.states))
    notes = _notes(guard, method, start)
    runs, duration = (
        arguments.runs or len(model.constraints) + MORE_RUNS,
        arguments.duration or DURATION,
    )
    with progress("Simulating") as advance:
        trial = try_model(guard, decide, start, runs, duration, advance)
    if trial.cut_short:
        notes.append(f"{trial.cut_short} runs ended where the model is undefined, or too fast")

    title = f"{name}, {'unfiltered' if method == 'none' else f'under {method}'}: {_verdict(trial)}."
    settings, first = settings_of(guard.config), dict(zip(model.states, start, strict=True))
    if arguments.json:
        result = {
            "held": trial.held,
            "method": method,
            "runs": trial.runs,
            "violated_runs": trial.violated,
            "least": trial.least,
            "steps": steps_by_name(trial.steps),
            "start": first,
            "duration": duration,
            "settings": settings,
            "notes": notes,
        }
        print(to_json(result))
    else:
        lowest = sorted(trial.least.items(), key=lambda item: item[1])[:MOST_ROWS]
        rows = [(f"Least {constraint}", f"{value:.4g}") for constraint, value in lowest]
        rows += [
            ("Start", in_words(first)),
            ("Each run", f"{duration:g} s, checked every {1000 * pace_of(guard).tick:.3g} ms"),
            ("Settings", in_words(settings, " s")),
            ("Steps", step_counts(steps_by_name(trial.steps))),
        ]
        print(title)
        print_table(["", ""], rows + [("Note", note) for note in notes])

    def plot(path: Path) -> None:
        from rtlc_ros.tools.model_plots import plot_model_run

        plot_model_run(model, trial.worst_run, f"{title}\nThe worst run", path)

    draw(arguments, plot)
    return 0 if trial.held else 1


def _start(guard: ModelFilter, given: dict[str, float]) -> list[float]:
    names = guard.model.states
    if len(given) == len(names):
        start = [given[name] for name in names]
        if not guard.least_value(start, guard.backup(start)) >= 0.0:
            raise ConfigError("--start: a constraint is already broken there, or undefined")
        return start
    if found := admitted_state(guard, given):
        return found
    example = " ".join(f"{name}={given.get(name, 0):g}" for name in names[:6])
    raise ConfigError(f"found no start that the filter admits. Give every state: --start {example}")


def _notes(guard: ModelFilter, method: str, start: list[float]) -> list[str]:
    notes = [guard.caution] if guard.caution and method == "rtlc" else []
    if not guard.admits(start):
        notes.append("the filter does not admit the start, so nothing is promised")
    if guard.model.varying:
        notes.append(f"{', '.join(guard.model.varying)} did not vary")
    return notes


def _verdict(trial: Trial) -> str:
    runs = f"{trial.runs} hostile run{'s' * (trial.runs > 1)}"
    if trial.violated:
        worst = min(trial.least, key=trial.least.__getitem__)
        return f"a constraint was VIOLATED in {trial.violated} of {runs}, '{worst}' the most"
    if trial.cut_short:
        return f"{trial.cut_short} of {runs} could NOT be finished"
    return f"every constraint held in {runs}"
