"""Turns expressions into a list of interval operations, which share their common parts."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Final, final

import sympy

from rtlc_ros.core import ConfigError
from rtlc_ros.symbolic import interval
from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.interval import Box, Interval

Variables = Mapping[Expr, Interval]

FUNCTIONS: Final[dict[str, Any]] = {
    "sin": interval.Sin,
    "cos": interval.Cos,
    "tan": interval.Tan,
    "exp": interval.Exp,
    "log": interval.Log,
    "tanh": interval.Tanh,
}


def named(symbols: Iterable[Expr], box: Box) -> dict[Expr, Interval]:
    return dict(zip(symbols, box, strict=True))


@final
class Program:
    """Put values into the variables, call `run`, and read the intervals that `add` returned."""

    def __init__(self, *variables: Variables) -> None:
        self._operations: list[Interval] = []
        self._known: dict[Expr, Interval] = {}
        self._made: dict[Any, Interval] = {}
        for group in variables:
            self._known.update(group)

    def run(self) -> None:
        for operation in self._operations:
            operation.update()

    def add(self, expression: Expr) -> Interval:
        if expression not in self._known:
            self._known[expression] = self._translate(expression)
        return self._known[expression]

    def add_all(self, expressions: Iterable[Expr]) -> Box:
        return [self.add(expression) for expression in expressions]

    def bind(self, symbol: Expr, value: Interval) -> None:
        """In what is added from here on, `symbol` stands for `value`."""
        self._known = {key: known for key, known in self._known.items() if key.is_Atom}
        self._known[symbol] = value

    def apply(self, kind: Any, *operands: Interval) -> Interval:
        key = (kind, *operands)
        if key not in self._made:
            self._made[key] = kind(*operands)
            self._operations.append(self._made[key])
        return self._made[key]

    def _translate(self, node: Expr) -> Interval:
        if node.is_number:
            return _constant(node)
        if node.is_Add:
            return self._sum(node)
        if node.is_Mul:
            first, rest = node.args[0], self.add(sympy.Mul(*node.args[1:]))
            if first.is_number and first + 1 == 0:
                return self.apply(interval.Negative, rest)
            return self.apply(interval.Product, self.add(first), rest)
        if node.is_Pow:
            return self._power(node.base, node.exp)
        name = node.func.__name__
        if name not in FUNCTIONS:
            raise ConfigError(f"it needs the function {name}, which is not supported")
        return self.apply(FUNCTIONS[name], self.add(node.args[0]))

    def _sum(self, node: Expr) -> Interval:
        # Constants last, so that sums which differ only in them share their work.
        terms = sorted(node.args, key=lambda term: bool(term.is_number))
        total = self.add(terms[0])
        for term in terms[1:]:
            if term.is_Mul and term.args[0] == -1:
                total = self.apply(interval.Difference, total, self.add(sympy.Mul(*term.args[1:])))
            else:
                total = self.apply(interval.Sum, total, self.add(term))
        return total

    def _power(self, base: Expr, exponent: Expr) -> Interval:
        if not (exponent.is_Rational and exponent.q <= 2):
            logarithm = self.apply(interval.Log, self.add(base))
            product = self.apply(interval.Product, self.add(exponent), logarithm)
            return self.apply(interval.Exp, product)
        if exponent < 0:
            return self.apply(interval.Reciprocal, self.add(base**-exponent))
        if exponent == 2:
            return self.apply(interval.Square, self.add(base))
        return self.apply(interval.Power, self.add(base), self.add(exponent))


def has_a_domain(expression: Expr) -> bool:
    """Whether it may have a kink or a pole, where Taylor's theorem fails."""
    powers = [power.exp for power in expression.atoms(sympy.Pow)]
    is_polynomial = all(power.is_Integer and power > 0 for power in powers)
    return not is_polynomial or bool(expression.has(sympy.log, sympy.tan))


def _constant(number: Expr) -> Interval:
    value = float(number) if number.is_real else math.nan
    if not math.isfinite(value):
        raise ConfigError("a constant in it, or in a derivative, is not a finite real number")
    error = number - sympy.Rational(value)
    return Interval(
        math.nextafter(value, -math.inf) if error < 0 else value,
        math.nextafter(value, math.inf) if error > 0 else value,
    )
