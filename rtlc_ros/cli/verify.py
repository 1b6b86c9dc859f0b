"""`rtlc verify`: checks a model before it is used."""

from argparse import Namespace
from pathlib import Path
from time import monotonic

from rtlc_ros.cli.model_arguments import in_words, load, numbers, settings_of, spans
from rtlc_ros.cli.output import draw, print_table, progress
from rtlc_ros.core import ConfigError
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.symbolic import Model, ModelFilter
from rtlc_ros.symbolic.verify import Verdict, verify
from rtlc_ros.symbolic.verify.starts import admitted_state

NO_BACKUP = (
    "with no backup, the filter's search can still miss a safe command that exists, and then a "
    "constraint may break"
)


def run(arguments: Namespace) -> int:
    guard, name = load(arguments.model, arguments)
    model, settings = guard.model, settings_of(guard.config)
    ranges = _ranges(model, arguments)
    over = spans("--over", arguments.over, model.states)
    over = over or dict.fromkeys(model.states[:2])
    at = numbers("--at", arguments.at, model.states)
    for axis in at.keys() & over.keys():
        raise ConfigError(f"--at: '{axis}' is an axis of the plot. Choose others with --over")

    began = monotonic()
    with progress("Verifying") as advance:

        def report(share: float, task: str) -> None:
            advance(share, f"Now {task}. Budget spent")

        verdict = verify(model, settings, arguments.budget, report, ranges)
    seconds = monotonic() - began
    state = verdict.state and dict(zip(model.states, verdict.state, strict=True))
    notes = [NO_BACKUP] if verdict.outcome == "proved" and not model.backup else []
    title = f"{name}: {verdict.outcome}: {verdict.reason}."

    if arguments.json:
        keys = ("time", "state", "command")
        result = {
            "outcome": verdict.outcome,
            "reason": verdict.reason,
            "state": state,
            "run": [{key: getattr(sample, key) for key in keys} for sample in verdict.run],
            "settings": settings,
            "ranges": {name: ranges.get(name) for name in model.varying},
            "seconds": seconds,
            "budget": arguments.budget,
            "notes": notes,
        }
        print(to_json(result))
    else:
        rows = [("Fails from" if verdict.run else "Stuck at", in_words(state))] if state else []
        rows.append(("Settings", in_words(settings, " s")))
        for varying in model.varying:
            span = (
                "from {:g} to {:g}".format(*ranges[varying]) if varying in ranges else "any value"
            )
            rows.append((f"Parameter {varying}", span))
        rows.append(("Time", f"{seconds:.1f} s of a budget of {arguments.budget:g} s"))
        print(title)
        print_table(["", ""], rows + [("Note", note) for note in notes])

    draw(arguments, lambda path: _plot(guard, verdict, over, at, title, path))
    return 0 if verdict.outcome == "proved" else 1


def _ranges(model: Model, arguments: Namespace) -> dict[str, tuple[float, float]]:
    if arguments.range and not model.varying:
        raise ConfigError("--range is for parameters that the model lists in varying. It has none")
    given = spans("--range", arguments.range, model.varying)
    ranges = {name: span for name, span in given.items() if span}
    for name in given.keys() - ranges.keys():
        raise ConfigError(f"--range: write {name}=LOW:HIGH")
    return ranges


def _plot(
    guard: ModelFilter,
    verdict: Verdict,
    over: dict[str, tuple[float, float] | None],
    at: dict[str, float],
    title: str,
    path: Path,
) -> None:
    from rtlc_ros.tools.admitted_set import admitted_slice
    from rtlc_ros.tools.model_plots import plot_verdict

    names = guard.model.states
    base = admitted_state(guard, at) or [at.get(name, 0.0) for name in names]
    axes = [names.index(name) for name in over]
    windows = {names.index(name): span for name, span in over.items() if span}
    seen = [sample.state for sample in verdict.run] + ([verdict.state] if verdict.state else [])
    with progress("Drawing the admitted set") as advance:
        cut = admitted_slice(guard, base, axes, windows, seen, advance)
    plot_verdict(guard.model, verdict, cut, title, path)
