"""A box that provably holds every state reached within a given time."""

from collections.abc import Sequence

import sympy

from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Program

Box = Sequence[float]  # low, high, low, high, ...

ATTEMPTS = 6
INFLATION = 0.2
STEP_COUNTS = (1, 4, 16, 64)


class Enclosure:
    """Picard's test: if start + [0, time] * rates(B) lies inside B, no solution leaves B."""

    def __init__(self, model: Model, inputs_vary: bool = False) -> None:
        """The input is one held command, or with `inputs_vary` any signal within a box."""
        states, inputs = model.state_symbols, [model.input_symbols]
        starts, time = {state: sympy.Dummy() for state in states}, sympy.Dummy()
        boxes, points = [list(starts.values()), states], [[time]]
        program = (
            Program(boxes + inputs, points) if inputs_vary else Program(boxes, inputs + points)
        )
        # Each state's new bounds serve the next, so only states that feed back need a guess.
        bounds: dict[Expr, tuple[str, str]] = {}
        guessed: set[Expr] = set()
        while waiting := [state for state in states if state not in bounds]:
            state = min(waiting, key=lambda s: len(model.rates[s].free_symbols & {*waiting}))
            guessed |= model.rates[state].free_symbols & {*waiting}
            bounds[state] = program.reach(starts[state], time, model.rates[state])
            program.bind(state, *bounds[state])
        self._sweep = program.compile([end for state in states for end in bounds[state]])
        self._guessed = [2 * index for index, state in enumerate(states) if state in guessed]

    def over(self, start: Box, time: float, command: Sequence[float]) -> Box | None:
        """None if the states may run away, or leave the domain of the dynamics."""
        for steps in STEP_COUNTS:
            box = start
            try:
                if steps == 1 and not self._guessed:
                    return self._sweep(start, start, command, (time,))
                for _ in range(steps):
                    box = self._step(box, command, (time / steps,))
            except (ArithmeticError, ValueError):
                continue
            return box
        return None

    def _step(self, start: Box, command: Sequence[float], time: tuple[float]) -> Box:
        guess = start
        for _ in range(ATTEMPTS):
            box = self._sweep(start, guess, command, time)
            for low in self._guessed:
                if not guess[low] < box[low] <= box[low + 1] < guess[low + 1]:
                    break
            else:
                return box
            guess = list(box)
            for low in self._guessed:
                spare = INFLATION * (box[low + 1] - box[low]) + 1e-12 * (1 + abs(box[low]))
                guess[low] -= spare
                guess[low + 1] += spare
        raise ArithmeticError
