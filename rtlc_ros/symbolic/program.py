"""Compiles expressions to straight-line interval arithmetic, rounded outward.

The source is made of our own templates, numbered variables and float literals. No text of the
user's, not even a name, gets into it.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import sympy

from rtlc_ros.core import ConfigError
from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.intervals import HELPERS

Symbols = Sequence[Expr]
Compiled = Callable[..., tuple[float, ...]]

# Four units in the last place: more than an operation or the C library's functions lose.
GROW, SHRINK = 1 + 2**-50, 1 - 2**-50
MATH = {name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "log", "tanh", "pow")}


class Program:
    """A function whose arguments are `boxes`, each (low, high, low, high, ...), then `points`."""

    def __init__(self, boxes: Sequence[Symbols] = (), points: Sequence[Symbols] = ()) -> None:
        self._lines: list[str] = []
        self._variables: dict[str, str] = {}
        self._bounds: dict[tuple[Expr, bool], str] = {}
        self._arguments = [f"a{index}" for index in range(len(boxes) + len(points))]
        for index, symbols in enumerate((*boxes, *points)):
            names: list[str] = []
            for symbol in symbols:
                low = f"a{index}_{len(names)}"
                high = f"{low}_high" if index < len(boxes) else low
                names += dict.fromkeys((low, high))
                self.bind(symbol, low, high)
            self._lines.append(f"[{', '.join(names)}] = a{index}")

    def bind(self, symbol: Expr, low: str, high: str) -> None:
        """From here on, `symbol` lies between these two variables."""
        self._bounds = {key: name for key, name in self._bounds.items() if key[0].is_Symbol}
        self._bounds[symbol, False], self._bounds[symbol, True] = low, high

    def low(self, expression: Expr) -> str:
        return self._bound(expression, False)

    def high(self, expression: Expr) -> str:
        return self._bound(expression, True)

    def value(self, node: Expr) -> str:
        """Plain floating point, at the low end of every box."""
        if node.is_Atom:
            return self.low(node)
        parts = [self.value(argument) for argument in node.args]
        if node.is_Add or node.is_Mul:
            return self._assign((" + " if node.is_Add else " * ").join(parts))
        return self._assign(f"{_function_name(node)}({', '.join(parts)})")

    def compile(self, results: Sequence[str]) -> Compiled:
        lines = [*self._lines, f"return ({''.join(f'{result}, ' for result in results)})"]
        source = "\n    ".join([f"def program({', '.join(self._arguments)}):", *lines])
        scope: dict[str, Any] = {"__builtins__": {"min": min, "max": max}, **MATH, **HELPERS}
        exec(source, scope)
        program: Compiled = scope["program"]
        return program

    def _bound(self, node: Expr, up: bool) -> str:
        """Only the sides that are asked for are computed."""
        if (node, up) not in self._bounds:
            if node.is_number:
                name = _literal(node, up)
            elif node.is_Add:
                name = self._sum(node, up)
            elif node.is_Mul:
                name = self._product(node, up)
            elif node.is_Pow:
                name = self._power(node.base, node.exp, up)
            else:
                name = self._function(_function_name(node), node.args[0], up)
            self._bounds[node, up] = name
        return self._bounds[node, up]

    def _sum(self, node: Expr, up: bool) -> str:
        # Constants last, so that sums which differ only in them share their work.
        first, *others = sorted(node.args, key=lambda term: bool(term.is_number))
        total = self._bound(first, up)
        for term in others:
            total = self._rounded(f"{total} + {self._bound(term, up)}", up)
        return total

    def _product(self, node: Expr, up: bool) -> str:
        first, rest = node.args[0], sympy.Mul(*node.args[1:])
        if first.is_number:
            factor = self._bound(rest, up == bool(first > 0))
            if abs(first) - 1 == 0:
                return factor if first > 0 else self._assign(f"-{factor}")
            return self._rounded(f"{_literal(first, up)} * {factor}", up)
        products = dict.fromkeys(
            self._assign(f"{self._bound(first, a)} * {self._bound(rest, b)}")
            for a in (up, not up)
            for b in (up, not up)
        )
        extreme, *others = products
        for other in others:  # quicker than min and max
            extreme = self._assign(
                f"{other} if {other} {'>' if up else '<'} {extreme} else {extreme}"
            )
        return self._rounded(extreme, up)

    def _power(self, base: Expr, exponent: Expr, up: bool) -> str:
        if not (exponent.is_Rational and exponent.q <= 2):
            logarithm = sympy.log(base, evaluate=False)
            return self._function("exp", sympy.Mul(exponent, logarithm, evaluate=False), up)
        if exponent < 0:
            ends = [self._bound(base**-exponent, side) for side in (not up, False, True)]
            return self._rounded(f"reciprocal_at({', '.join(ends)})", up)
        end, power = self._bound(base, up), float(exponent)
        if not exponent.is_Integer:
            return self._rounded(f"in_domain({end}, {self.low(base)}) ** {power}", up)
        if exponent.is_even:
            low, high = self.low(base), self.high(base)
            largest = f"{high} if {high} > -{low} else {low}"
            least = f"{low} if {low} > 0.0 else {high} if {high} < 0.0 else 0.0"
            end = self._assign(largest if up else least)
        return self._rounded(f"{end} * {end}" if power == 2 else f"{end} ** {power}", up)

    def _function(self, name: str, argument: Expr, up: bool) -> str:
        end = self._bound(argument, up)
        if name in ("exp", "tanh"):
            return self._rounded(f"{name}({end})", up)
        if name == "log":
            return self._rounded(f"log(in_domain({end}, {self.low(argument)}))", up)
        ends = f"{self.low(argument)}, {self.high(argument)}"
        if name == "tan":
            return self._rounded(f"tan_at({end}, {ends})", up)
        return self._rounded(f"{name}_{'high' if up else 'low'}({ends})", up)

    def _rounded(self, code: str, up: bool) -> str:
        value = self._assign(code)
        positive, negative = (GROW, SHRINK) if up else (SHRINK, GROW)
        return self._assign(f"{value} * ({positive!r} if {value} > 0.0 else {negative!r})")

    def _assign(self, code: str) -> str:
        if code.isidentifier():
            return code
        if code not in self._variables:
            self._variables[code] = f"t{len(self._variables)}"
            self._lines.append(f"{self._variables[code]} = {code}")
        return self._variables[code]


def _function_name(node: Expr) -> str:
    name: str = "pow" if node.is_Pow else node.func.__name__
    if name not in MATH:
        raise ConfigError(f"it needs the function {name}, which is not supported")
    return name


def _literal(number: Expr, up: bool) -> str:
    value = float(number) if number.is_real else math.nan
    if not math.isfinite(value):
        raise ConfigError("a constant in it, or in a derivative, is not a finite real number")
    error = number - sympy.Rational(value)
    if error > 0 if up else error < 0:
        value = math.nextafter(value, math.inf if up else -math.inf)
    return f"({value!r})"
