"""A model in closed loop, with its measurements old and its actuator late. No proof rests on it."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import count
from math import ceil, isfinite
from typing import NamedTuple

from rtlc_ros.core import Status
from rtlc_ros.symbolic.filter import ModelResult
from rtlc_ros.symbolic.plant import LONGEST_STEP, Plant, plus

State = list[float]

CLEARLY = 1e-6  # a smaller breach could be the integrator's
ACCURACY = 1e-8  # of a state's size, in one tick
MOST_PIECES = 256  # of a tick


class Moves(NamedTuple):
    """What the world chooses for one cycle."""

    nominal: list[float]
    disturbances: list[float]
    errors: list[float]


class Sample(NamedTuple):
    time: float
    state: State
    command: list[float]  # the one that acts
    constraints: list[float]
    nominal: list[float]
    status: Status


class Pace(NamedTuple):
    period: float
    least_ticks: int  # samples in a period
    delay: float
    age: float

    @property
    def ticks(self) -> int:
        return max(self.least_ticks, ceil(self.period / LONGEST_STEP - 1e-9))

    @property
    def tick(self) -> float:
        return self.period / self.ticks


Decide = Callable[[State, list[float], float], ModelResult]  # given a state, a nominal and an age
Oppose = Callable[[float, State], Moves]  # given the time and the true state


def closed_loop(
    plant: Plant, pace: Pace, start: State, in_flight: list[float], decide: Decide, oppose: Oppose
) -> Iterator[Sample]:
    """It ends only where the model is undefined, or too fast to integrate."""
    ticks, tick = pace.ticks, pace.tick
    commands = deque([in_flight], maxlen=int(pace.delay / tick + 1e-6) + 1)
    states = deque([start], maxlen=int(pace.age / tick + 1e-6) + 1)
    for number in count():
        state = states[-1]
        if number % ticks == 0:
            moves = oppose(number * tick, state)
            age = (len(states) - 1) * tick
            result = decide(plus(states[0], 1.0, moves.errors), moves.nominal, age)
        commands.append(result.control)
        values = plant.constraints(state, commands[0])
        if not all(map(isfinite, values)):
            return
        yield Sample(number * tick, state, commands[0], values, moves.nominal, result.status)
        if (later := _accurately(plant, state, commands[0], moves.disturbances, tick)) is None:
            return
        states.append(later)


def _accurately(
    plant: Plant, state: State, command: list[float], disturbances: list[float], time: float
) -> State | None:
    """Halves the step until that changes nothing: a stiff model must not seem to run away."""
    coarse, pieces = plant.advance(state, command, disturbances, time), 2
    while pieces <= MOST_PIECES:
        fine = state
        for _ in range(pieces):
            fine = plant.advance(fine, command, disturbances, time / pieces)
        if all(abs(a - b) < ACCURACY * (1 + abs(a)) for a, b in zip(fine, coarse, strict=True)):
            return fine
        coarse, pieces = fine, 2 * pieces
    return None
