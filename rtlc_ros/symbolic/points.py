"""A model's expressions at single states: for the backup's command, margins and simulations."""

from collections.abc import Iterable, Sequence
from math import isfinite, nan
from typing import final

from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.interval import UNDEFINED, blank
from rtlc_ros.symbolic.program import Program, Variables, named


@final
class Function:
    """Expressions of some symbols. Where any is undefined, all are NaN."""

    def __init__(self, symbols: Sequence[Expr], results: Iterable[Expr], given: Variables) -> None:
        self._arguments = blank(len(symbols))
        self._program = Program(given, named(symbols, self._arguments))
        self._results = self._program.add_all(results)

    def at(self, values: list[float]) -> list[float]:
        try:
            for index in range(len(self._arguments)):
                if not isfinite(values[index]):
                    raise ArithmeticError
                self._arguments[index].put(values[index], values[index])
            self._program.run()
        except UNDEFINED:
            return [nan] * len(self._results)
        return [result.middle() for result in self._results]
