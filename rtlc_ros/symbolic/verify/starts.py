"""Finds a plain state that the filter admits, to start runs and plots from."""

import random
from collections.abc import Callable, Iterator, Mapping
from itertools import islice

from rtlc_ros.symbolic.filter import ModelFilter
from rtlc_ros.symbolic.verify.loop import State

SCALES = (1.0, 2.0, 5.0, 0.5, 0.1, 10.0, 20.0, 50.0, 100.0, 300.0, 1000.0, 0.01)
DRAWS = 2000
MOST_PROOFS = 100


def admitted_state(
    guard: ModelFilter, fixed: Mapping[str, float], spend: Callable[[], None] = lambda: None
) -> State | None:
    """With the `fixed` values, and the others round and near zero if possible."""
    names = guard.model.states

    def keeping_constraints() -> Iterator[State]:
        for free in _candidates(len(names) - len(fixed)):
            spend()
            values = iter(free)
            state = [fixed[name] if name in fixed else next(values) for name in names]
            if guard.least_value(state, guard.backup(state)) >= 0.0:
                yield state

    return next(filter(guard.admits, islice(keeping_constraints(), MOST_PROOFS)), None)


def _candidates(count: int) -> Iterator[State]:
    yield [0.0] * count
    for scale in SCALES:
        for axis in range(count):
            for value in (scale, -scale):
                yield [value if index == axis else 0.0 for index in range(count)]
    generator = random.Random(0)
    for draw in range(DRAWS if count else 0):
        scale = SCALES[draw % len(SCALES)]
        yield [scale * generator.choice((0.0, generator.uniform(-1, 1))) for _ in range(count)]
