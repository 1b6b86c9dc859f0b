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

Symbols = Sequence[Expr]
Compiled = Callable[..., tuple[float, ...]]

# Products, powers and functions err only relatively, so their errors may gather until a value is
# next added to. This covers 2,000 roundings; the limits on expressions allow far fewer.
GROW, SHRINK = 1 + 2**-42, 1 - 2**-42
NARROW = 3.0  # rad; below π, so that a sine or cosine turns at most once within


def undefined() -> float:
    raise ValueError("outside the domain")


SCOPE = {name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "log", "tanh", "pow")}


class Program:
    """A function whose arguments are `boxes`, each (low, high, low, high, ...), then `points`."""

    def __init__(self, boxes: Sequence[Symbols] = (), points: Sequence[Symbols] = ()) -> None:
        self._lines: list[str] = []
        self._variables: dict[str, str] = {}
        self._inexact: set[str] = set()  # variables that have yet to be rounded outward
        self._squares: set[str] = set()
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
        return self._outward(expression, False)

    def high(self, expression: Expr) -> str:
        return self._outward(expression, True)

    def roughly_low(self, expression: Expr) -> str:
        """Within rounding of a lower bound, and exactly of its sign."""
        return self._bound(expression, False)

    def reach(self, start: Expr, time: Expr, rate: Expr) -> tuple[str, str]:
        """The ends of start + [0, time] * rate."""
        ends = []
        for up in (False, True):
            speed, inward = self._bound(rate, up), "<" if up else ">"
            travel = self._assign(
                f"0.0 if {speed} {inward} 0.0 else {speed} * {self.low(time)} * {GROW!r}"
            )
            ends.append(self._widened(self._compute(f"{self._bound(start, up)} + {travel}"), up))
        return ends[0], ends[1]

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
        scope: dict[str, Any] = {"__builtins__": {}, "undefined": undefined, **SCOPE}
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
            addend = self._bound(term, up)
            if not {total, addend} <= self._squares:  # two squares cannot cancel
                total, addend = self._widened(total, up), self._widened(addend, up)
            total = self._compute(f"{total} + {addend}")
        return total

    def _product(self, node: Expr, up: bool) -> str:
        first, rest = node.args[0], sympy.Mul(*node.args[1:])
        if first.is_number:
            factor = self._bound(rest, up == bool(first > 0))
            if first + 1 == 0 and factor not in self._inexact:
                return self._assign(f"-{factor}")
            return self._compute(f"{_literal(first, up)} * {factor}")
        extreme, *others = dict.fromkeys(
            self._compute(f"{self._bound(first, a)} * {self._bound(rest, b)}")
            for a in (up, not up)
            for b in (up, not up)
        )
        for other in others:
            extreme = self._compute(_further(extreme, other, up))
        return extreme

    def _power(self, base: Expr, exponent: Expr, up: bool) -> str:
        if not (exponent.is_Rational and exponent.q <= 2):
            logarithm = sympy.log(base, evaluate=False)
            return self._function("exp", sympy.Mul(exponent, logarithm, evaluate=False), up)
        if exponent < 0:
            end, low, high = (self._bound(base**-exponent, side) for side in (not up, False, True))
            return self._compute(f"1.0 / {end} if {low} > 0.0 or {high} < 0.0 else undefined()")
        bound = self._bound if exponent == 2 else self._outward  # a power multiplies the error
        end, power = bound(base, up), float(exponent)
        if not exponent.is_Integer:
            return self._compute(f"{end} ** {power} if {self.low(base)} >= 0.0 else undefined()")
        if exponent.is_even:
            low, high = bound(base, False), bound(base, True)
            largest = f"{high} if {high} > -{low} else {low}"
            least = f"{low} if {low} > 0.0 else {high} if {high} < 0.0 else 0.0"
            end = self._compute(largest if up else least)
        if power != 2:
            return self._compute(f"{end} ** {power}")
        self._squares.add(square := self._compute(f"{end} * {end}"))
        return square

    def _function(self, name: str, argument: Expr, up: bool) -> str:
        end = self._outward(argument, up)
        if name in ("exp", "tanh"):
            return self._compute(f"{name}({end})")
        low, high = self.low(argument), self.high(argument)
        if name == "log":
            return self._compute(f"log({end}) if {low} > 0.0 else undefined()")

        def at_ends(function: str) -> list[str]:
            return [self._compute(f"{function}({side})") for side in (low, high)]

        wide = self._assign(f"not {high} - {low} < {NARROW}")
        if name == "tan":
            pole = "{} * {} <= 0.0".format(*at_ends("cos"))
            return self._compute(f"undefined() if {wide} or {pole} else tan({end})")
        # A wave peaks inside the interval if its slope changes sign that way.
        before, after = at_ends("cos" if name == "sin" else "sin")
        turns = (
            f"{before} > 0.0 > {after}" if up == (name == "sin") else f"{before} < 0.0 < {after}"
        )
        first, last = at_ends(name)
        further = _further(first, last, up)
        return self._compute(f"{1.0 if up else -1.0} if {wide} or {turns} else {further}")

    def _outward(self, node: Expr, up: bool) -> str:
        return self._widened(self._bound(node, up), up)

    def _widened(self, name: str, up: bool) -> str:
        if name not in self._inexact:
            return name
        positive, negative = (GROW, SHRINK) if up else (SHRINK, GROW)
        return self._assign(f"{name} * ({positive!r} if {name} > 0.0 else {negative!r})")

    def _compute(self, code: str) -> str:
        self._inexact.add(name := self._assign(code))
        return name

    def _assign(self, code: str) -> str:
        if code not in self._variables:
            self._variables[code] = f"t{len(self._variables)}"
            self._lines.append(f"{self._variables[code]} = {code}")
        return self._variables[code]


def _further(first: str, second: str, up: bool) -> str:
    """Quicker than calling min or max."""
    return f"{second} if {second} {'>' if up else '<'} {first} else {first}"


def _function_name(node: Expr) -> str:
    name: str = "pow" if node.is_Pow else node.func.__name__
    if name not in SCOPE:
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
