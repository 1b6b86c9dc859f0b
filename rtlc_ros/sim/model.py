"""Hostile runs of any model, under its filter or under a baseline."""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from math import ceil, inf

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.symbolic import ModelFilter, ModelResult
from rtlc_ros.symbolic.baselines import HocbfFilter, TlcFilter
from rtlc_ros.symbolic.plant import Plant
from rtlc_ros.symbolic.verify.adversary import Adversary
from rtlc_ros.symbolic.verify.loop import (
    CLEARLY,
    Decide,
    Moves,
    Oppose,
    Pace,
    Sample,
    State,
    closed_loop,
)

TICKS = 5  # at least, in a period
MOST_SAMPLES = 200_000  # in a run
PUSHES = (0.3, 3.0)  # s, for which the planner keeps one aim


@dataclass
class Trial:
    """What all the runs showed."""

    least: dict[str, float]  # of each constraint, at any sample
    runs: int = 0
    violated: int = 0
    cut_short: int = 0  # the model became undefined, or too fast to integrate
    steps: Counter[Status] = field(default_factory=Counter)
    worst_run: list[Sample] = field(default_factory=list)

    @property
    def held(self) -> bool:
        return not (self.violated or self.cut_short)

    def add(self, run: list[Sample], length: int, ticks: int) -> None:
        columns = zip(*(sample.constraints for sample in run), strict=True)
        least = dict(zip(self.least, map(min, columns), strict=False))
        lowest = min(least.values(), default=inf)
        if lowest < min(self.least.values()):
            self.worst_run = run
        self.least = {name: min(old, least.get(name, inf)) for name, old in self.least.items()}
        self.runs += 1
        self.violated += lowest < -CLEARLY
        self.cut_short += len(run) < length
        self.steps.update(sample.status for sample in run[::ticks])


def pace_of(guard: ModelFilter) -> Pace:
    config = guard.config
    return Pace(config.period, TICKS, config.actuator_delay, config.max_age)


def method_of(guard: ModelFilter, method: str, gains: Sequence[float] | None = None) -> Decide:
    model, config = guard.model, guard.config
    if method == "rtlc":
        return guard.step
    if method == "none":
        return lambda _state, nominal, _age: ModelResult(nominal, Status.PASSED)
    settings = {"period": config.period, "horizon": config.horizon, "solver": config.solver}
    baseline = (
        TlcFilter(model, **settings)
        if method == "tlc"
        else HocbfFilter(model, gains or (1.0,), **settings)
    )
    return lambda state, nominal, _age: baseline.step(state, nominal)


def try_model(
    guard: ModelFilter,
    decide: Decide,
    start: State,
    runs: int,
    duration: float,
    advance: Callable[[float], None] = lambda _: None,
) -> Trial:
    """The first runs each push at one constraint. The rest change their aim at random."""
    model, pace = guard.model, pace_of(guard)
    length = ceil(duration / pace.tick)
    if length > MOST_SAMPLES:
        raise ConfigError(f"at this period, a run lasts at most {MOST_SAMPLES * pace.tick:g} s")
    plant, adversary = Plant(model), Adversary(model)
    trial = Trial(dict.fromkeys(model.constraints, inf))
    for number in range(runs):
        guard.reset()
        oppose = _opponent(guard, adversary, number)
        run = []
        for sample in islice(
            closed_loop(plant, pace, start, guard.backup(start), decide, oppose), length
        ):
            run.append(sample)
            if len(run) % pace.ticks == 0:
                advance((number + len(run) / length) / runs)
        trial.add(run, length, pace.ticks)
    return trial


def _opponent(guard: ModelFilter, adversary: Adversary, number: int) -> Oppose:
    model, generator = guard.model, random.Random(number)
    names = list(model.constraints)
    aim, until = (names[number], inf) if number < len(names) else (names[0], 0.0)
    swerve: list[float] | None = None

    def oppose(time: float, state: State) -> Moves:
        nonlocal aim, until, swerve
        if time >= until:
            aim, until = generator.choice(names), time + generator.uniform(*PUSHES)
            # Going elsewhere first gives a run-up.
            corner = list(map(generator.choice, zip(model.lower, model.upper, strict=True)))
            swerve = corner if generator.random() < 0.4 else None
        moves = adversary.against(aim, time, state)
        return moves._replace(nominal=swerve) if swerve else moves

    return oppose
