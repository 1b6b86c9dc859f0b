"""Looks for a simulated run, within the model's bounds, that shows a claim to be false."""

import random
from collections.abc import Callable, Iterator
from math import inf

from rtlc_ros.core import Status
from rtlc_ros.symbolic.filter import ModelFilter
from rtlc_ros.symbolic.interval import Box, Interval
from rtlc_ros.symbolic.plant import Plant, plus
from rtlc_ros.symbolic.search import between
from rtlc_ros.symbolic.verify.verdict import Budget, Sample, Verdict

State = list[float]

DRAWS = 4000
RUNS = 60
CYCLES = 20
SAMPLES_A_CYCLE = 4
CLEARLY = 1e-6  # a breach below this could be the integrator's


class Witnesses:
    def __init__(self, guard: ModelFilter, box: Box, budget: Budget) -> None:
        self._guard, self._box, self._budget = guard, box, budget
        self._model = model = guard.model
        self._plant, self._random = Plant(model), random.Random(0)
        self._names = [f"constraints.{name}" for name in model.constraints]
        self._names += [f"rest.{name}" for name in (model.backup.rest if model.backup else ())]

    def leaving_rest(self, near: State | None = None) -> Verdict | None:
        self._budget.task = "looking for a run that leaves the rest set"
        for state in self._starts(near):
            if verdict := self._run(state, self._guard.backup, "the backup, starting at rest,"):
                return verdict
        return None

    def breaking_constraint(self, near: State | None = None) -> Verdict | None:
        self._budget.task = "looking for a state with no safe command"
        guard, period = self._guard, self._guard.config.horizon

        def filtered(state: State) -> list[float]:
            return guard.step(state, guard.resting, elapsed=period).control

        for state in self._starts(near):
            guard.reset()
            if guard.step(state, guard.resting).status == Status.INFEASIBLE:
                who = "the filter finds no safe command, and"
                if verdict := self._run(state, filtered, who):
                    return verdict
        return None

    def any_admitted(self) -> bool:
        self._budget.task = "looking for a state that the filter admits"
        return any(map(self._guard.admits, self._starts(None)))

    def _starts(self, near: State | None) -> Iterator[State]:
        """States in the set. Every other one is close to its edge."""
        outside, count = None, 0
        for draw in range(DRAWS):
            self._budget.spend()
            state = self._draw(near, draw)
            if not min(self._values(state, self._guard.backup(state))) >= 0.0:
                outside = state
                continue
            yield self._near_edge(state, outside) if outside and count % 2 else state
            if (count := count + 1) == RUNS:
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
            if min(self._values(middle, self._guard.backup(middle))) >= 0.0:
                inside = middle
            else:
                outside = middle
        return inside

    def _values(self, state: State, command: list[float]) -> list[float]:
        return self._plant.constraints(state, command) + self._plant.rest(state)

    def _run(
        self, start: State, decide: Callable[[State], list[float]], who: str
    ) -> Verdict | None:
        """Each cycle is as late as it may be. The errors and disturbances stay at one extreme."""
        model, choose = self._model, self._random.choice
        disturbances = [choose(limits) for limits in model.disturbances.values()]
        errors = [choose((-error, error)) for error in model.state_errors]
        step = self._guard.config.horizon / SAMPLES_A_CYCLE
        state, broken = start, ""
        run: list[Sample] = []
        for count in range(CYCLES * SAMPLES_A_CYCLE):
            if count % SAMPLES_A_CYCLE == 0:
                self._budget.spend()
                command = decide(plus(state, 1.0, errors))
            values = self._values(state, command)
            if any(value != value for value in values):
                break
            run.append(Sample(count * step, state, command))
            if not broken and (least := min(values)) < -CLEARLY:
                broken = f"{who} breaks {self._names[values.index(least)]} at {count * step:.3g} s"
            state = self._plant.advance(state, command, disturbances, step)
        return Verdict("refuted", broken, start, run) if broken else None


def _finite(side: Interval, scale: float) -> tuple[float, float]:
    if side.low == -inf and side.high == inf:
        return -scale, scale
    if side.low == -inf:
        return side.high - 2 * scale, side.high
    return side.low, side.low + 2 * scale if side.high == inf else side.high
