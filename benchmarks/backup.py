"""A step of the filters for models with a backup, beside run-time-assurance's implicit filter."""

import random
from contextlib import ExitStack
from typing import Any

import problems as p
from filters.ours import backup_filter
from libraries import Worker
from report import table

from rtlc_ros.symbolic.plant import Plant
from rtlc_ros.tools.timing import Spread

STARTS = {"cart": [-2.0, 0.0], "pendulum": [0.0, 0.0], "quadrotor": [0.0, 2.5, 0.0, 0.0, 0.0]}
TURNS, DRIVES, CYCLES = 5, 5, 100
WITH_A_BACKUP = ("rtlc_ros", "run-time-assurance")


def reckless_cases(model: str) -> tuple[list[Any], list[bool]]:
    """(States and nominals from closed loops at full input, whether we limit each)."""
    r, guard, cases, limited = random.Random(0), backup_filter(model), [], []
    limits, plant = list(zip(guard.model.lower, guard.model.upper, strict=True)), Plant(guard.model)
    for _ in range(DRIVES):
        state = STARTS[model]
        nominal = [1.0] if model == "cart" else [r.choice(pair) for pair in limits]
        for _ in range(CYCLES):
            control = guard.step(state, nominal).control
            cases.append((state, nominal))
            limited.append(control != nominal)
            pushes = [r.uniform(*pair) for pair in guard.model.disturbances.values()]
            state = plant.advance(state, control, pushes, p.PERIOD)
    return cases, limited


def backup(libraries: list[str]) -> None:
    names, rows = [name for name in WITH_A_BACKUP if name in libraries], []
    with ExitStack() as stack:
        workers = {name: stack.enter_context(Worker(name)) for name in names}
        for model in STARTS:
            cases, limited = reckless_cases(model)
            times: dict[str, list[float]] = {name: [] for name in names}
            for turn in range(TURNS + 1):
                for name, worker in workers.items():
                    spent = worker.ask(f"backup_{model}", cases)["times"]
                    times[name] += spent if turn else []  # the first turn compiles, and warms up
            spreads = [Spread.of(times[name]) for name in names]
            cells = [" / ".join(f"{time * 1e3:.2f}" for time in spread) for spread in spreads]
            rows.append([model, f"{sum(limited) / len(limited):.0%}", *cells])
    table("A step with a backup: median / p99 / maximum, ms", ["Model", "Limited", *names], rows)
