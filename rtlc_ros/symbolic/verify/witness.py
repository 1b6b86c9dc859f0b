"""Looks for a simulated run, within the model's bounds, that shows a claim to be false."""

import random
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import islice
from math import ceil, inf
from typing import Any

from scipy.optimize import minimize

from rtlc_ros.core import Status
from rtlc_ros.symbolic.filter import ModelFilter, ModelResult
from rtlc_ros.symbolic.interval import Box, Interval
from rtlc_ros.symbolic.plant import Plant
from rtlc_ros.symbolic.search import between
from rtlc_ros.symbolic.verify.adversary import Adversary
from rtlc_ros.symbolic.verify.loop import CLEARLY, Moves, Oppose, Pace, Sample, State, closed_loop
from rtlc_ros.symbolic.verify.starts import admitted_state
from rtlc_ros.symbolic.verify.verdict import Budget, Verdict

DRAWS = 4000
RUNS = 30
CYCLES = 20
APPROACH = 200  # cycles, for a run that starts far from the edge
MOST_APPROACHES = 10
TICKS = 4  # at least, in a cycle
DESCENTS = 30


class Witnesses:
    """Varying parameters keep the values that the model gives them."""

    def __init__(self, guard: ModelFilter, box: Box, budget: Budget) -> None:
        self._guard, self._box, self._budget = guard, box, budget
        self._model = model = guard.model
        self._plant, self._random = Plant(model), random.Random(0)
        rest = model.backup.rest if model.backup else ()
        self._names = [f"constraints.{name}" for name in model.constraints]
        self._names += [f"rest.{name}" for name in rest]
        self._is_face = [not h.has(*model.input_symbols) for h in model.constraints.values()]
        self._is_face += [True] * len(rest)
        self._extremes = [*model.disturbances.values(), *((-e, e) for e in model.state_errors)]
        config = guard.config  # each cycle is as late as it may be
        self._pace = Pace(config.horizon, TICKS, config.actuator_delay, config.max_age)

    def leaving_rest(self) -> Verdict | None:
        self._budget.task = "looking for a run that leaves the rest set"
        for state in self._starts():
            if verdict := self._leaving(state, self._any_extremes()):
                return verdict
        return None

    def leaving_through(self, name: str, near: State) -> Verdict | None:
        """Moves the start, the disturbances and the errors so that this condition ends lowest."""
        self._budget.task = f"looking for a run that breaks {name}"
        count, index, pace = len(near), self._names.index(name), self._pace

        def value_after(ticks: int, point: Any) -> float:
            run = list(islice(self._under_backup(*_parts(point, count)), ticks + 1))
            return self._values(run[-1])[index] / (ticks * pace.tick) if run[ticks:] else 0.0

        def room(point: Any) -> list[float]:
            return [value - CLEARLY / 10 for value in self._faces(_parts(point, count)[0])] or [0.0]

        reach = 10.0 * (1.0 + max(map(abs, near)))
        for ticks in (1, ceil(self._guard.config.backup_lag / pace.tick)):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # whatever it finds is judged by a run
                found = minimize(
                    partial(value_after, ticks),
                    near + [(low + high) / 2 for low, high in self._extremes],
                    method="SLSQP",
                    bounds=[(value - reach, value + reach) for value in near] + self._extremes,
                    constraints={"type": "ineq", "fun": room},
                    options={"maxiter": DESCENTS},
                )
            state, extremes = _parts(found.x, count)
            extremes = [
                min(max(x, a), b) for x, (a, b) in zip(extremes, self._extremes, strict=True)
            ]
            if self._is_inside(state) and (verdict := self._leaving(state, extremes)):
                return verdict
        return None

    def approaching(self) -> Verdict | None:
        """From a plain state, a hostile planner drives at each constraint in turn."""
        self._budget.task = "driving at the constraints"
        if start := admitted_state(self._guard, {}, self._budget.spend):
            adversary = Adversary(self._model)
            for name in islice(self._model.constraints, MOST_APPROACHES):
                if verdict := self._stranded(start, partial(adversary.against, name), APPROACH):
                    return verdict
        return None

    def stranded(self, near: State | None = None) -> Verdict | None:
        self._budget.task = "looking for a state with no safe command"
        for state in self._starts(near, 10 * RUNS):  # most are admitted, and need no run
            oppose = self._steady(self._any_extremes())
            if not self._guard.admits(state) and (verdict := self._stranded(state, oppose, CYCLES)):
                return verdict
        return None

    def any_admitted(self) -> bool:
        self._budget.task = "looking for a state that the filter admits"
        guard = self._guard
        return any(map(guard.admits, self._starts())) or bool(
            admitted_state(guard, {}, self._budget.spend)
        )

    def _leaving(self, start: State, extremes: list[float]) -> Verdict | None:
        run, breach = self._until_broken(self._under_backup(start, extremes), CYCLES)
        if not breach:
            return None
        return Verdict("refuted", f"from a state at rest, the backup {breach}", start, run)

    def _stranded(self, start: State, oppose: Oppose, cycles: int) -> Verdict | None:
        guard, pace = self._guard, self._pace
        guard.reset()
        decide = partial(guard.step, elapsed=pace.period)
        samples = closed_loop(self._plant, pace, start, guard.backup(start), decide, oppose)
        run, breach = self._until_broken(samples, cycles)
        stuck = [s for s in run if s.status == Status.INFEASIBLE and self._is_inside(s.state)]
        if not (breach and stuck):
            return None
        reason = f"the filter finds no safe command at {stuck[0].time:.3g} s, and the run {breach}"
        return Verdict("refuted", reason, stuck[0].state, run)

    def _under_backup(self, start: State, extremes: list[float]) -> Iterator[Sample]:
        def decide(state: State, _nominal: list[float], _age: float) -> ModelResult:
            self._budget.spend()
            return ModelResult(self._guard.backup(state), Status.PASSED)

        in_flight = self._guard.backup(start)
        return closed_loop(
            self._plant, self._pace, start, in_flight, decide, self._steady(extremes)
        )

    def _until_broken(self, samples: Iterator[Sample], cycles: int) -> tuple[list[Sample], str]:
        """The run goes on a little past the breach, to show where it leads."""
        run: list[Sample] = []
        for sample in islice(samples, cycles * self._pace.ticks):
            self._budget.spend()
            run.append(sample)
            if (least := min(values := self._values(sample))) < -CLEARLY:
                run += islice(samples, len(run) // 3 + 3 * self._pace.ticks)
                return run, f"breaks {self._names[values.index(least)]} at {sample.time:.3g} s"
        return run, ""

    def _any_extremes(self) -> list[float]:
        return [self._random.choice(limits) for limits in self._extremes]

    def _steady(self, extremes: list[float]) -> Oppose:
        moves = Moves(list(self._model.resting), *_parts(extremes, len(self._model.disturbances)))
        return lambda _time, _state: moves

    def _starts(self, near: State | None = None, most: int = RUNS) -> Iterator[State]:
        """States in the set. Every other one is close to its edge."""
        outside, count = None, 0
        for draw in range(DRAWS):
            self._budget.spend()
            if not self._is_inside(state := self._draw(near, draw)):
                outside = state
                continue
            yield self._near_edge(state, outside) if outside and count % 2 else state
            if (count := count + 1) == most:
                return

    def _draw(self, near: State | None, draw: int) -> State:
        if near:
            size = 10 ** self._random.uniform(-6, -1)
            return [value + size * self._random.uniform(-1, 1) for value in near]
        scale = 1.0 if draw < 20 else 10 ** self._random.uniform(-1, 2)
        return [self._random.uniform(*_finite(side, scale)) for side in self._box]

    def _near_edge(self, inside: State, outside: State) -> State:
        for _ in range(12):
            middle = between(inside, outside, 0.5)
            inside, outside = (middle, outside) if self._is_inside(middle) else (inside, middle)
        return inside

    def _is_inside(self, state: State) -> bool:
        return all(value >= 0.0 for value in self._faces(state))

    def _faces(self, state: State) -> list[float]:
        values = self._plant.constraints(state, self._model.resting) + self._plant.rest(state)
        return [value for value, is_face in zip(values, self._is_face, strict=True) if is_face]

    def _values(self, sample: Sample) -> list[float]:
        return sample.constraints + self._plant.rest(sample.state)


def _parts(point: Any, count: int) -> tuple[list[float], list[float]]:
    values = list(map(float, point))
    return values[:count], values[count:]


def _finite(side: Interval, scale: float) -> tuple[float, float]:
    if side.low == -inf and side.high == inf:
        return -scale, scale
    if side.low == -inf:
        return side.high - 2 * scale, side.high
    return side.low, side.low + 2 * scale if side.high == inf else side.high
