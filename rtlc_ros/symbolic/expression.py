"""Builds SymPy expressions from checked parts, so that no input can make SymPy run away."""

from collections.abc import Mapping
from itertools import islice
from numbers import Real
from typing import Any

import sympy

from rtlc_ros.core.settings import ConfigError, suggestion

Expr = Any  # SymPy has no usable types
Names = Mapping[str, Expr]

MAX_DEPTH = 30
MAX_POWER = 64
MAX_FACTORS = 100
MAX_PARTS = 2000
MAX_NAMED = 60  # parts, in a parameter that depends on varying ones
LARGEST = 1e100
DIGITS = 40  # so that SymPy's rounding is nothing beside a double's


class tanh(sympy.Function):
    """SymPy's own expands its argument to learn whether it is real, which can take hours."""

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 - self**2


FUNCTIONS = {name: getattr(sympy, name) for name in ("sin", "cos", "tan", "exp", "log", "sqrt")}
FUNCTIONS["tanh"] = tanh
RESERVED = {"pi", *FUNCTIONS}


def number(value: Any) -> Expr:
    try:
        return checked(sympy.Float(repr(float(value)), DIGITS))
    except OverflowError:
        return checked(sympy.oo)


def lookup(name: str, names: Names) -> Expr:
    if name in names:
        return names[name]
    if name == "pi":
        return sympy.pi.evalf(DIGITS)
    if name in FUNCTIONS:
        raise ConfigError(f"the function {name} needs its argument in brackets")
    raise ConfigError(f"unknown name '{name}'.{suggestion(name, names)}")


def check_function(name: str) -> None:
    if name not in FUNCTIONS:
        raise ConfigError(f"unknown function '{name}'. There are {', '.join(FUNCTIONS)}")


def call(name: str, argument: Expr) -> Expr:
    check_function(name)
    if name == "exp" and argument.is_number and argument > 1000:
        return checked(sympy.oo)
    return checked(FUNCTIONS[name](argument))


def power(base: Expr, exponent: Expr) -> Expr:
    if exponent.is_number:
        if abs(exponent) > MAX_POWER:
            raise ConfigError(f"an exponent is beyond the limit of {MAX_POWER}")
        if (2 * float(exponent)).is_integer():
            exponent = sympy.Rational(round(2 * float(exponent)), 2)
        if base.is_zero and exponent < 0:
            raise ConfigError("division by zero")
    elif base.is_number and base <= 0:
        raise ConfigError("a varying exponent needs a positive base")
    return checked(base**exponent)


def checked(expression: Expr) -> Expr:
    """Refuses constants and exponents out of range. SymPy has gathered them at the top."""
    if expression.is_number:
        expression = expression.evalf(DIGITS)
    factors = sympy.Mul.make_args(expression)
    if len(factors) > MAX_FACTORS:
        raise ConfigError(f"a product has more than the limit of {MAX_FACTORS} factors")
    for factor in factors:
        if factor.is_number and not (factor.is_real and abs(factor) <= LARGEST):
            raise ConfigError(f"a constant is not a real number within ±{LARGEST:g}")
        if factor.is_Pow and factor.exp.is_number and abs(factor.exp) > MAX_POWER:
            raise ConfigError(f"an exponent is beyond the limit of {MAX_POWER}")
    return expression


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise ConfigError(f"nested deeper than the limit of {MAX_DEPTH}")


def rebuilt(value: Any, names: Names) -> Expr:
    """A number or a user's SymPy expression, in our own symbols. Symbols match by name."""
    parts = 0

    def build(node: Any, depth: int) -> Expr:
        nonlocal parts
        check_depth(depth)
        if (parts := parts + 1) > MAX_PARTS:
            raise ConfigError(f"larger than the limit of {MAX_PARTS} parts")
        if node.is_Symbol:
            return lookup(node.name, names)
        if node.is_Atom:
            return checked(node)
        arguments = [build(argument, depth + 1) for argument in node.args]
        if node.is_Add or node.is_Mul:
            return checked(node.func(*arguments))
        return power(*arguments) if node.is_Pow else call(node.func.__name__, arguments[0])

    if isinstance(value, sympy.Expr) and not value.is_Matrix:
        return build(value, 0)
    if isinstance(value, Real) and not isinstance(value, bool):
        return number(value)
    raise ConfigError(f"must be a number or an expression, got {value!r:.60}")


def check_size(expression: Expr) -> None:
    """For a named expression. Each could double the last, and so slip past the other limits."""
    if len(list(islice(sympy.preorder_traversal(expression), MAX_NAMED + 1))) > MAX_NAMED:
        raise ConfigError(f"written out, it is larger than the limit of {MAX_NAMED} parts")
