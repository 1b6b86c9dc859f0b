"""Reads arithmetic. The text is never given to Python or to SymPy's own parser."""

import re

import sympy

from rtlc_ros.core import ConfigError
from rtlc_ros.symbolic import expression
from rtlc_ros.symbolic.expression import Expr, Names

MAX_LENGTH = 2000
NAME = re.compile(r"[^\W\d]\w*")
NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
TOKEN = re.compile(rf"{NUMBER.pattern}|{NAME.pattern}|\*\*|\S")
HINTS = {
    **dict.fromkeys("<>=≤≥", " Write a constraint as the expression that must stay >= 0."),
    ",": " Decimals take a point, and functions take one argument.",
}


def parse(text: str, names: Names) -> Expr:
    if len(text) > MAX_LENGTH:
        raise ConfigError(f"longer than the limit of {MAX_LENGTH} characters")
    return _Parser(text, names).whole()


class _Parser:
    """Recursive descent, with Python's precedence. `^` is a power too."""

    def __init__(self, text: str, names: Names) -> None:
        self._names = names
        self._tokens = [(match[0], match.start()) for match in TOKEN.finditer(text)]
        self._tokens = [("", len(text)), *reversed(self._tokens)]

    def whole(self) -> Expr:
        result = self._sum(0)
        self._expect("")
        return result

    def _sum(self, depth: int) -> Expr:
        terms = [self._product(depth)]
        while sign := self._take("+", "-"):
            terms.append(self._product(depth) if sign == "+" else -self._product(depth))
        return expression.checked(sympy.Add(*terms))

    def _product(self, depth: int) -> Expr:
        factors = [self._signed(depth)]
        while operator := self._take("*", "/"):
            factor = self._signed(depth)
            factors.append(factor if operator == "*" else expression.power(factor, sympy.S(-1)))
        return expression.checked(sympy.Mul(*factors))

    def _signed(self, depth: int) -> Expr:
        expression.check_depth(depth)
        if sign := self._take("+", "-"):
            return self._signed(depth + 1) if sign == "+" else -self._signed(depth + 1)
        base = self._atom(depth)
        return expression.power(base, self._signed(depth + 1)) if self._take("**", "^") else base

    def _atom(self, depth: int) -> Expr:
        token = self._tokens[-1][0]
        if NUMBER.fullmatch(token):
            return expression.number(self._take(token))
        name = self._take(token) if NAME.fullmatch(token) else ""
        if name and self._tokens[-1][0] != "(":
            return expression.lookup(name, self._names)
        self._expect("(")
        if name:
            expression.check_function(name)
        inner = self._sum(depth + 1)
        self._expect(")")
        return expression.call(name, inner) if name else inner

    def _take(self, *wanted: str) -> str:
        return self._tokens.pop()[0] if self._tokens[-1][0] in wanted else ""

    def _expect(self, wanted: str) -> None:
        token, position = self._tokens.pop()
        if not token and wanted:
            raise ConfigError("a ')' is missing" if wanted == ")" else "the expression ends early")
        if token != wanted:
            hint = " Is a '*' missing?" if token == "(" or token[0].isalnum() else ""
            raise ConfigError(
                f"unexpected '{token}' at character {position + 1}.{HINTS.get(token, hint)}"
            )
