"""Lie derivatives: time derivatives along the dynamics, under a held input."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy

from rtlc_ros.core import ConfigError
from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.interval import UNDEFINED, assign_point, blank
from rtlc_ros.symbolic.program import Program, named

MAX_DERIVATIVE = 20_000  # parts, predicted before the work is done
MAX_MODEL = 150_000  # parts, in all derivatives together
TRIAL_SCALES = (1.0, 0.01, 0.3, 3.0, 100.0) * 6


@dataclass(frozen=True)
class Linearisation:
    """expression(centre + offsets) = expression(centre) + slopes(centre) . offsets + remainder.

    The remainder is Lagrange's: its other symbols stand for some point between the two.
    """

    expression: Expr
    slopes: dict[int, Expr]  # by the variable's index: the states, then the inputs
    remainder: Expr


def offset(index: int) -> Expr:
    return sympy.Symbol(f"offset{index}")


class Derivatives:
    """`ranges` holds the symbols that are known only to lie in a range. It gains their copies."""

    def __init__(
        self,
        rates: Mapping[Expr, Expr],
        inputs: Sequence[Expr],
        disturbances: Sequence[Expr],
        ranges: dict[Expr, tuple[float, float]],
    ) -> None:
        self._rates, self._inputs = rates, inputs
        self._disturbances, self._ranges = disturbances, ranges
        self._spent = 0

    def expansion(self, constraint: Expr) -> list[Expr]:
        """[h, h', ..., h^(m+1)], where h^(m) is the first that an input moves."""
        terms = [constraint]
        while all(vanishes(self._by(terms[-1], symbol)) for symbol in self._inputs):
            if len(terms) > len(self._rates) or not self._input_reaches(terms[-1]):
                raise ConfigError("no input affects this constraint")
            terms.append(self.rate(self._frozen(terms[-1], len(terms))))
        return [*terms, self.rate(self._frozen(terms[-1], len(terms)))]

    def rate(self, expression: Expr) -> Expr:
        return self.along(expression, self._rates)

    def linearisation(self, expression: Expr) -> Linearisation:
        variables = [*self._rates, *self._inputs]
        present = expression.free_symbols
        slopes = {i: self._by(expression, x) for i, x in enumerate(variables) if x in present}
        terms = [
            self._by(slope, variables[j]) * offset(i) * offset(j) / (2 if i == j else 1)
            for i, slope in slopes.items()
            for j in slopes
            if j >= i and slope.has(variables[j])
        ]
        return Linearisation(expression, slopes, sympy.Add(*terms))

    def _frozen(self, term: Expr, order: int) -> Expr:
        """A disturbance has no derivative. A constant copy stands for its value at one instant."""
        copies = {d: sympy.Symbol(f"{d}_{order}") for d in self._disturbances if term.has(d)}
        self._ranges.update({copy: self._ranges[d] for d, copy in copies.items()})
        return term.xreplace(copies)

    def non_affine_input(self, rate: Expr) -> int | None:
        for index, symbol in enumerate(self._inputs):
            gain = self._by(rate, symbol)
            if not all(vanishes(self._by(gain, other)) for other in self._inputs[index:]):
                return index
        return None

    def _input_reaches(self, expression: Expr) -> bool:
        symbols = set(expression.free_symbols)
        for _ in self._rates:
            symbols.update(*(self._rates[s].free_symbols for s in symbols & self._rates.keys()))
        return not symbols.isdisjoint(self._inputs)

    def _by(self, expression: Expr, symbol: Expr) -> Expr:
        return self.along(expression, {symbol: sympy.S.One})

    def along(self, expression: Expr, rates: Mapping[Expr, Expr]) -> Expr:
        present = expression.free_symbols
        moving = {symbol: rate for symbol, rate in rates.items() if symbol in present}
        cost = _sizes(expression, {s: _sizes(rate, {})[0] for s, rate in moving.items()})[1]
        self._spent += cost
        if cost > MAX_DERIVATIVE:
            raise ConfigError(f"a derivative would be past the limit of {MAX_DERIVATIVE} parts")
        if self._spent > MAX_MODEL:
            raise ConfigError(f"the model's derivatives are past the limit of {MAX_MODEL} parts")
        return _along(expression, moving)


def _along(node: Expr, rates: Mapping[Expr, Expr]) -> Expr:
    """The chain rule by whole subexpressions, which keeps them shared and their bounds tight."""
    if node.is_Atom:
        return rates.get(node, sympy.S.Zero)
    inner = [_along(argument, rates) for argument in node.args]
    if node.is_Add:
        return sympy.Add(*inner)
    if node.is_Mul:
        parts = node.args
        return sympy.Add(*(sympy.Mul(*parts[:i], d, *parts[i + 1 :]) for i, d in enumerate(inner)))
    if node.is_Pow:
        base, exponent = node.args
        growth = node * sympy.log(base) * inner[1] if inner[1] != 0 else 0
        return sympy.Mul(exponent, base ** (exponent - 1), inner[0]) + growth
    return node.fdiff() * inner[0]


def vanishes(expression: Expr) -> bool:
    """Whether it cancels to zero, as sin² + cos² - 1 does, wherever it is tried.

    The guarantee does not rest on the answer: what seems to vanish is still evaluated in a step.
    """
    if expression.is_number:
        return bool(abs(expression) < 1e-35)
    symbols = sorted(expression.free_symbols, key=str)
    point = blank(len(symbols))
    program = Program(named(symbols, point))
    value = program.add(expression)
    generator, cancelled = random.Random(0), False
    for scale in TRIAL_SCALES:
        assign_point(point, [scale * generator.uniform(-0.5, 1.5) for _ in symbols])
        try:
            program.run()
        except UNDEFINED:
            continue
        if value.low > 0.0 or value.high < 0.0:
            return False
        cancelled = cancelled or value.low < value.high
    return cancelled


def _sizes(expression: Expr, rate_sizes: Mapping[Expr, int]) -> tuple[int, int]:
    """(Its parts, about the parts of its derivative)."""
    if expression.is_Atom:
        return 1, rate_sizes.get(expression, 0)
    parts = [_sizes(argument, rate_sizes) for argument in expression.args]
    size = 1 + sum(own for own, _ in parts)
    copied = 0 if expression.is_Add else size  # by the product and chain rules
    return size, sum(derived + copied for _, derived in parts if derived)
