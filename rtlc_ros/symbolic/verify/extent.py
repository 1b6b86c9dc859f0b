"""A box around a set. Splitting alone cannot show that a slanted set ends.

The solver only proposes. Each bound is derived in exact fractions.
"""

from collections.abc import Iterable, Sequence
from math import inf, sqrt
from typing import Any

import numpy as np
import sympy
from scipy.optimize import linprog

from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.interval import Box, Interval
from rtlc_ros.symbolic.verify.verdict import Budget

Plane = list[Expr]  # (a, b) of a . x + b >= 0

SPARE = 0.01  # of a side's size
LARGEST = 1e100


def extent(faces: Iterable[Expr], states: Sequence[Expr], budget: Budget) -> Box:
    """From the faces that are planes or ellipsoids. The set lies in its interior."""
    planes: list[Plane] = []
    for face in faces:
        budget.spend()
        planes += _planes_around(face, states)
    box = []
    for axis in np.eye(len(states), dtype=int):
        budget.spend()
        box.append(_widened(_least(axis, planes), -_least(-axis, planes)))
    return box


def _planes_around(face: Expr, states: Sequence[Expr]) -> list[Plane]:
    present = [state for state in states if face.has(state)]
    if not (present and face.free_symbols <= set(states) and face.is_polynomial(*present)):
        return []
    face = face.xreplace({number: sympy.Rational(number) for number in face.atoms(sympy.Float)})
    gradient = sympy.Matrix([face.diff(state) for state in present])
    if (bowl := -gradient.jacobian(present)).free_symbols:
        return []
    origin = dict.fromkeys(present, sympy.S.Zero)
    constant, slopes = face.xreplace(origin), gradient.xreplace(origin)

    def plane(terms: dict[Expr, Expr], offset: Expr) -> Plane:
        row = [*(terms.get(state, sympy.S.Zero) for state in states), offset]
        size = max(map(abs, row[:-1])) or 1
        return [term / size for term in row]

    if bowl.is_zero_matrix:
        return [plane(dict(zip(present, slopes, strict=True)), constant)]
    if not bowl.is_positive_definite:
        return []
    inverse = bowl.inv()
    centre = inverse * slopes
    peak = max(constant + slopes.dot(centre) / 2, 0)
    squares = [float(2 * peak * inverse[index, index]) for index in range(len(present))]
    return [
        plane({state: sign}, sympy.Rational(sqrt(square) * (1 + 1e-9)) - sign * middle)
        for state, middle, square in zip(present, centre, squares, strict=True)
        for sign in (sympy.S.One, -sympy.S.One)
        if square < LARGEST
    ]


def _least(direction: Any, planes: list[Plane]) -> float:
    """If the direction is a positive sum of some planes' normals, their offsets bound it."""
    planes = [plane for plane in planes if abs(plane[-1]) < LARGEST]
    if not planes:
        return -inf
    rows = np.array(planes, dtype=float)
    answer = linprog(direction, A_ub=-rows[:, :-1], b_ub=rows[:, -1], bounds=(None, None))
    if answer.status != 0 or not answer.ineqlin.marginals.any():
        return -inf
    binding = sympy.Matrix([planes[index] for index in np.flatnonzero(answer.ineqlin.marginals)])
    try:
        weights, free = binding[:, :-1].T.gauss_jordan_solve(sympy.Matrix(direction.tolist()))
    except ValueError:  # the solver took a small slope for zero
        return -inf
    return -inf if len(free) or min(weights) < 0 else float(-weights.dot(binding[:, -1]))


def _widened(low: float, high: float) -> Interval:
    spare = 1e-4 + SPARE * max((abs(end) for end in (low, high) if abs(end) < inf), default=0.0)
    return Interval(low - spare, high + spare)
