"""Proves that a held command keeps every constraint for the horizon, or says what is missing."""

from collections.abc import Sequence
from math import factorial, inf
from operator import mul
from typing import NamedTuple

import sympy

from rtlc_ros.core.taylor import ROUNDING, least_top
from rtlc_ros.symbolic.enclosure import Box, Enclosure
from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Compiled, Program


class Start(NamedTuple):
    """Where the system may be when a command begins to act."""

    box: Box
    measured: Box
    drift_time: float = 0.0  # since the measurement
    drift_commands: Box = ()  # what may have acted meanwhile


class Shortfall(NamedTuple):
    """To first order, a change of command meets the constraint if gains . change >= amount."""

    constraint: str
    amount: float  # infinite if no command can meet it
    gains: list[float]


class Certificate:
    def __init__(self, model: Model, horizon: float) -> None:
        self._horizon = horizon
        self._enclosure = Enclosure(model)
        self.least_values = _lows(model, [terms[0] for terms in model.expansions.values()])
        self._constraints = [_Constraint(model, name, horizon) for name in model.expansions]

    def shortfalls(self, start: Start, command: Sequence[float]) -> list[Shortfall] | None:
        """An empty list is the proof. None means that nothing could be bounded."""
        tube = self._enclosure.over(start.box, self._horizon, command)
        if tube is None:
            return None
        try:
            return [
                shortfall
                for index, least in enumerate(self.least_values(tube, command))
                if not least >= 0.0  # most constraints hold on the whole box
                and (shortfall := self._constraints[index].shortfall(start, tube, command))
            ]
        except (ArithmeticError, ValueError):
            return None


class _Constraint:
    def __init__(self, model: Model, name: str, horizon: float) -> None:
        *terms, remainder = model.expansions[name]
        self._name = name
        self._may_be_singular = any(map(_has_a_domain, terms))
        self._terms, self._remainder = _lows(model, terms), _lows(model, [remainder])
        *self._scales, self._remainder_scale = (
            horizon**order / factorial(order) for order in range(len(terms) + 1)
        )
        program = Program([model.state_symbols, model.input_symbols])
        self._rate = program.compile([program.low(model.expansions[name][1])])
        program = Program([model.state_symbols], [model.input_symbols])
        gains = [term.diff(u) for u in model.input_symbols for term in (terms[-1], remainder)]
        self._gains = program.compile([program.value(gain) for gain in gains])

    def shortfall(self, start: Start, tube: Box, command: Sequence[float]) -> Shortfall | None:
        if self._may_be_singular:
            self._terms(tube, command)  # raises at a kink or a pole, where Taylor's theorem fails
        *lower, top = map(mul, self._terms(start.box, command), self._scales)
        if start.drift_time and lower:
            # The mean-value theorem is tighter than the box for a drift along the boundary.
            value = self._terms(start.measured, command)[0]
            loss = start.drift_time * min(self._rate(start.box, start.drift_commands)[0], 0.0)
            lower[0] = max(lower[0], value + loss - ROUNDING * (abs(value) - loss))
        remainder = self._remainder(tube, command)[0] * self._remainder_scale
        needed, share = least_top(lower, remainder)
        if top - ROUNDING * abs(top) >= needed:
            return None
        slopes = self._gains(start.box, command)
        direct, indirect = self._scales[-1], share * self._remainder_scale
        gains = [direct * slopes[i] + indirect * slopes[i + 1] for i in range(0, len(slopes), 2)]
        amount = needed - top
        return Shortfall(self._name, amount if amount < inf else inf, gains)


def _has_a_domain(expression: Expr) -> bool:
    powers = [power.exp for power in expression.atoms(sympy.Pow)]
    is_polynomial = all(power.is_Integer and power > 0 for power in powers)
    return not is_polynomial or expression.has(sympy.log, sympy.tan)


def _lows(model: Model, expressions: Sequence[Expr]) -> Compiled:
    program = Program([model.state_symbols], [model.input_symbols])
    return program.compile([program.low(expression) for expression in expressions])
