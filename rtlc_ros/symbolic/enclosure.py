"""A box that provably holds every state reached within a given time."""

from typing import Final, final

from rtlc_ros.symbolic.interval import UNDEFINED, Box, Interval, Product, Sum, assign, blank
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Program, Variables, named

ATTEMPTS: Final = 6
INFLATION: Final = 0.2
MOST_STEPS: Final = 64


@final
class Enclosure:
    """Picard's test: if start + [0, time] * rates(B) lies inside B, no solution leaves B.

    The input is any signal within `inputs`. The answer is left in `box`.
    """

    def __init__(self, model: Model, given: Variables) -> None:
        states = model.state_symbols
        self.inputs = blank(len(model.inputs))
        self._start, self._guess = blank(len(states)), blank(len(states))
        self._time = Interval()
        self._sweep = Program(
            given, named(states, self._guess), named(model.input_symbols, self.inputs)
        )
        # Each state's new bounds serve the next, so only states that feed back need a guess.
        self.box = blank(len(states))
        waiting, guessed = list(states), set()
        while waiting:
            needs = [model.rates[state].free_symbols & set(waiting) for state in waiting]
            fewest = min(needs, key=len)
            state = waiting.pop(needs.index(fewest))
            guessed |= fewest
            index = states.index(state)
            travel = self._sweep.apply(Product, self._time, self._sweep.add(model.rates[state]))
            self.box[index] = self._sweep.apply(Sum, self._start[index], travel)
            self._sweep.bind(state, self.box[index])
        self._guessed = [index for index, state in enumerate(states) if state in guessed]

    def cover(self, start: Box, time: float) -> bool:
        """False if the states may run away, or leave the domain. A negative time looks back."""
        steps = 1
        while steps <= MOST_STEPS:
            self._time.put(min(time / steps, 0.0), max(time / steps, 0.0))
            try:
                self._step(start)
                for _ in range(steps - 1):
                    self._step(self.box)
            except UNDEFINED:
                steps *= 4
            else:
                return True
        return False

    def _step(self, start: Box) -> None:
        assign(self._start, start)
        assign(self._guess, start)
        for _ in range(ATTEMPTS):
            self._sweep.run()
            if self._guess_holds():
                return
            for index in self._guessed:
                side = self.box[index]
                spare = INFLATION * (side.high - side.low) + 1e-12 * (1.0 + abs(side.low))
                self._guess[index].put(side.low - spare, side.high + spare)
        raise ArithmeticError

    def _guess_holds(self) -> bool:
        return all(self._guess[index].surrounds(self.box[index]) for index in self._guessed)
