"""A model's own dynamics, integrated numerically. For simulations: no proof rests on it."""

from collections.abc import Sequence
from math import ceil

from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.points import Function
from rtlc_ros.symbolic.start import given_values

LONGEST_STEP = 0.01  # s


class Plant:
    """Where the model is undefined, every result is NaN."""

    def __init__(self, model: Model) -> None:
        given, states, inputs = given_values(model), model.state_symbols, model.input_symbols
        arguments = states + inputs + model.disturbance_symbols
        self._rates = Function(arguments, model.rates.values(), given)
        self._constraints = Function(states + inputs, model.constraints.values(), given)
        rest = model.backup.rest.values() if model.backup else ()
        self._rest = Function(states, [condition.expression for condition in rest], given)

    def constraints(self, state: Sequence[float], command: Sequence[float]) -> list[float]:
        return self._constraints.at([*map(float, state), *map(float, command)])

    def rest(self, state: Sequence[float]) -> list[float]:
        return self._rest.at([*map(float, state)])

    def advance(
        self,
        state: Sequence[float],
        command: Sequence[float],
        disturbances: Sequence[float],
        time: float,
    ) -> list[float]:
        """Runge-Kutta of order four, with the command and the disturbances held."""
        x, held = [*map(float, state)], [*map(float, command), *map(float, disturbances)]
        count = max(ceil(time / LONGEST_STEP), 1)
        step = time / count
        for _ in range(count):
            slopes = [self._rates.at(x + held)]
            for share in (0.5, 0.5, 1.0):
                slopes.append(self._rates.at(plus(x, share * step, slopes[-1]) + held))
            for slope, weight in zip(slopes, (1, 2, 2, 1), strict=True):
                x = plus(x, weight * step / 6, slope)
        return x


def plus(first: list[float], scale: float, second: list[float]) -> list[float]:
    return [a + scale * b for a, b in zip(first, second, strict=True)]
