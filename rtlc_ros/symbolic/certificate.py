"""Proves that a held command keeps every constraint for the horizon, or says what is missing."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import factorial, inf

import sympy

from rtlc_ros.core.taylor import ROUNDING, least_top
from rtlc_ros.symbolic.enclosure import Box, Enclosure
from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Compiled, Program


@dataclass(slots=True)
class Start:
    """Where the system may be when a command begins to act."""

    box: Box
    measured: Box
    drift_time: float = 0.0  # since the measurement
    drift_commands: Box = ()  # what may have acted meanwhile


# (constraint, amount, gains): to first order, a change of command meets the constraint if
# gains . change >= amount. The amount is infinite if no command can.
Shortfall = tuple[str, float, Sequence[float]]


class Certificate:
    def __init__(self, model: Model, horizon: float) -> None:
        self._horizon = horizon
        self._enclosure = Enclosure(model)
        program = Program([model.state_symbols], [model.input_symbols])
        self.least_values = program.compile(
            [program.roughly_low(terms[0]) for terms in model.expansions.values()]
        )
        self._constraints = [_Constraint(model, name, horizon) for name in model.expansions]

    def shortfalls(self, start: Start, command: Sequence[float]) -> list[Shortfall] | None:
        """An empty list is the proof. None means that nothing could be bounded."""
        tube = self._enclosure.over(start.box, self._horizon, command)
        if tube is None:
            return None
        found = []
        try:
            for index, least in enumerate(self.least_values(tube, command)):
                if least >= 0.0:  # most constraints hold on the whole box
                    continue
                if shortfall := self._constraints[index].shortfall(start, tube, command):
                    found.append(shortfall)
        except (ArithmeticError, ValueError):
            return None
        return found


class _Constraint:
    """Every term is scaled by horizon^k / k!, so that time runs from 0 to 1."""

    def __init__(self, model: Model, name: str, horizon: float) -> None:
        states, inputs, expansion = model.state_symbols, model.input_symbols, model.expansions[name]
        scales = [sympy.Rational(horizon) ** k / factorial(k) for k in range(len(expansion))]
        *terms, remainder = (
            sympy.Mul(scale, term, evaluate=False) if order else term
            for order, (scale, term) in enumerate(zip(scales, expansion))
        )
        self._name = name
        self._may_be_singular = any(map(_has_a_domain, terms))
        self._terms, self._remainder = _lows(model, terms), _lows(model, [remainder])
        program = Program([states, inputs])
        self._rate = program.compile([program.low(expansion[1])])
        share = sympy.Dummy()
        program = Program([states], [inputs, [share]])
        gains = [
            scales[-2] * expansion[-2].diff(u) + share * scales[-1] * expansion[-1].diff(u)
            for u in inputs
        ]
        self._gains = program.compile([program.value(gain) for gain in gains])

    def shortfall(self, start: Start, tube: Box, command: Sequence[float]) -> Shortfall | None:
        if self._may_be_singular:
            self._terms(tube, command)  # raises at a kink or a pole, where Taylor's theorem fails
        *lower, top = self._terms(start.box, command)
        if start.drift_time and lower:
            # The mean-value theorem is tighter than the box for a drift along the boundary.
            value = self._terms(start.measured, command)[0]
            loss = start.drift_time * min(self._rate(start.box, start.drift_commands)[0], 0.0)
            lower[0] = max(lower[0], value + loss - ROUNDING * (abs(value) - loss))
        needed, share = least_top(lower, self._remainder(tube, command)[0])
        amount = needed - top
        if amount <= 0.0:
            return None
        return (
            self._name,
            amount if amount < inf else inf,
            self._gains(start.box, command, (share,)),
        )


def _has_a_domain(expression: Expr) -> bool:
    powers = [power.exp for power in expression.atoms(sympy.Pow)]
    is_polynomial = all(power.is_Integer and power > 0 for power in powers)
    return not is_polynomial or expression.has(sympy.log, sympy.tan)


def _lows(model: Model, expressions: Sequence[Expr]) -> Compiled:
    program = Program([model.state_symbols], [model.input_symbols])
    return program.compile([program.low(expression) for expression in expressions])
