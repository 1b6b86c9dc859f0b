"""A set of states where some expressions, its faces, are all non-negative."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import final

import sympy

from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.interval import UNDEFINED, Box, Interval, assign, blank
from rtlc_ros.symbolic.program import Program, Variables, named


@final
class Face:
    """Keeps the part of a cell where the expression may lie within `allowed`."""

    def __init__(self, expression: Expr, states: Sequence[Expr], given: Variables) -> None:
        self.expression = expression
        self.allowed = Interval(0.0, inf)
        self._cell = blank(len(states))
        target = sympy.Dummy()
        self._program = Program(given, named(states, self._cell), {target: self.allowed})
        self._value = self._program.add(expression)
        # Solved for each state that it is linear in.
        self._indices: list[int] = []
        self._solutions: Box = []
        for index, state in enumerate(states):
            others, own = expression.as_independent(state, as_Add=True)
            if own != 0 and (slope := own / state).is_number:
                self._indices.append(index)
                self._solutions.append(self._program.add((target - others) / slope))

    def shrink(self, cell: Box) -> bool:
        """False if nothing is left."""
        assign(self._cell, cell)
        try:
            self._program.run()
        except UNDEFINED:
            return True
        if self._value.high < self.allowed.low or self._value.low > self.allowed.high:
            return False
        for place, index in enumerate(self._indices):
            side, solution = cell[index], self._solutions[place]
            side.put(max(side.low, solution.low), min(side.high, solution.high))
            if side.low > side.high:
                return False
        return True


def shrink(cell: Box, faces: Mapping[str, Face]) -> bool:
    """Twice, since each face's bounds serve the others."""
    return all(face.shrink(cell) for _ in range(2) for face in faces.values())
