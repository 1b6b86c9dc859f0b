"""Interval arithmetic, rounded outward. An operation is an interval that can recompute itself.

An end may be infinite, but never on the wrong side, so no operation gives NaN. Outside its domain
an operation raises one of `UNDEFINED`.
"""

import math
from typing import Final, final

UNDEFINED: Final = (ArithmeticError, ValueError)

# 16 units in the last place: more than one operation, or one function of libm, can lose.
# The widening is relative, so an exact zero stays one.
GROW: Final = 1.0 + 2.0**-48
SHRINK: Final = 1.0 - 2.0**-48
HUGE: Final = 1.7e308
NARROW: Final = 3.0  # rad; below π, so that a sine or cosine turns at most once within


class Interval:
    def __init__(self, low: float = 0.0, high: float = 0.0) -> None:
        self.low = low
        self.high = high

    def update(self) -> None:
        """Recompute from the operands. A constant or a variable has none."""

    def put(self, low: float, high: float) -> None:
        self.low = low
        self.high = high

    def enclose(self, low: float, high: float) -> None:
        """Take ends that were rounded to nearest."""
        self.low = low * GROW if low <= 0.0 else HUGE if low > HUGE else low * SHRINK
        self.high = high * GROW if high >= 0.0 else -HUGE if high < -HUGE else high * SHRINK

    def include(self, low: float, high: float) -> None:
        if low < self.low:
            self.low = low
        if high > self.high:
            self.high = high

    def copy(self) -> "Interval":
        return Interval(self.low, self.high)

    def middle(self) -> float:
        return 0.5 * (self.low + self.high)

    def radius(self) -> float:
        return 0.5 * (self.high - self.low)

    def magnitude(self) -> float:
        return self.high if self.high > -self.low else -self.low

    def surrounds(self, other: "Interval") -> bool:
        """Whether `other` lies in the interior."""
        return (self.low < other.low or self.low == -math.inf) and (
            other.high < self.high or self.high == math.inf
        )


Box = list[Interval]


def blank(size: int) -> Box:
    return [Interval() for _ in range(size)]


def copy_of(box: Box) -> Box:
    return [side.copy() for side in box]


def assign(target: Box, source: Box) -> None:
    """A longer target keeps its remaining sides."""
    for index in range(len(source)):
        target[index].put(source[index].low, source[index].high)


def assign_point(target: Box, point: list[float]) -> None:
    for index in range(len(point)):
        target[index].put(point[index], point[index])


class Binary(Interval):
    def __init__(self, first: Interval, second: Interval) -> None:
        super().__init__()
        self.first = first
        self.second = second


@final
class Sum(Binary):
    def update(self) -> None:
        self.enclose(self.first.low + self.second.low, self.first.high + self.second.high)


@final
class Difference(Binary):
    def update(self) -> None:
        self.enclose(self.first.low - self.second.high, self.first.high - self.second.low)


@final
class Product(Binary):
    def update(self) -> None:
        a, b, c, d = self.first.low, self.first.high, self.second.low, self.second.high
        if a >= 0.0:
            low, high = (a if c >= 0.0 else b) * c, (b if d >= 0.0 else a) * d
        elif b <= 0.0:
            low, high = (a if d >= 0.0 else b) * d, (b if c >= 0.0 else a) * c
        elif c >= 0.0:
            low, high = a * d, b * d
        elif d <= 0.0:
            low, high = b * c, a * c
        else:
            low, high = min(a * d, b * c), max(a * c, b * d)
        # Zero times an endless side is NaN to the machine, and zero to us.
        self.enclose(low if low == low else 0.0, high if high == high else 0.0)


@final
class Power(Binary):
    """The second operand is exact: a positive whole or half number."""

    def update(self) -> None:
        low, high, exponent = self.first.low, self.first.high, self.second.low
        if exponent % 2.0 == 0.0:
            low, high = max(max(low, -high), 0.0), self.first.magnitude()
        self.enclose(math.pow(low, exponent), math.pow(high, exponent))


class Unary(Interval):
    def __init__(self, argument: Interval) -> None:
        super().__init__()
        self.argument = argument


@final
class Negative(Unary):
    def update(self) -> None:
        self.put(-self.argument.high, -self.argument.low)


@final
class Square(Unary):
    def update(self) -> None:
        low, high = self.argument.low, self.argument.high
        least = low if low > 0.0 else high if high < 0.0 else 0.0
        most = high if high > -low else low
        self.enclose(least * least, most * most)


@final
class Reciprocal(Unary):
    def update(self) -> None:
        if self.argument.low <= 0.0 <= self.argument.high:
            raise ZeroDivisionError
        self.enclose(1.0 / self.argument.high, 1.0 / self.argument.low)


@final
class Exp(Unary):
    def update(self) -> None:
        self.enclose(math.exp(self.argument.low), math.exp(self.argument.high))


@final
class Log(Unary):
    def update(self) -> None:
        self.enclose(math.log(self.argument.low), math.log(self.argument.high))


@final
class Tanh(Unary):
    def update(self) -> None:
        self.enclose(math.tanh(self.argument.low), math.tanh(self.argument.high))


@final
class Tan(Unary):
    def update(self) -> None:
        low, high = self.argument.low, self.argument.high
        if not (high - low < NARROW and math.cos(low) * math.cos(high) > 0.0):
            raise ZeroDivisionError
        self.enclose(math.tan(low), math.tan(high))


class Wave(Unary):
    def between(self, first: float, last: float, first_slope: float, last_slope: float) -> None:
        """A wave peaks inside the interval if its slope changes sign that way."""
        self.enclose(
            -1.0 if first_slope < 0.0 < last_slope else min(first, last),
            1.0 if first_slope > 0.0 > last_slope else max(first, last),
        )


@final
class Sin(Wave):
    def update(self) -> None:
        low, high = self.argument.low, self.argument.high
        if low == high:
            value = math.sin(low)
            self.enclose(value, value)
        elif high - low < NARROW:
            self.between(math.sin(low), math.sin(high), math.cos(low), math.cos(high))
        else:
            self.put(-1.0, 1.0)


@final
class Cos(Wave):
    def update(self) -> None:
        low, high = self.argument.low, self.argument.high
        if low == high:
            value = math.cos(low)
            self.enclose(value, value)
        elif high - low < NARROW:
            self.between(math.cos(low), math.cos(high), -math.sin(low), -math.sin(high))
        else:
            self.put(-1.0, 1.0)
