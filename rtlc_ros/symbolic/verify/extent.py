"""A box around a set. Splitting alone cannot show that a slanted set ends."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any

import numpy as np
from scipy.optimize import linprog

from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.interval import Box, Interval

SPARE = 0.01  # of a side's size; the solvers below err by far less
WORST_CONDITION = 1e10


def extent(faces: Iterable[Expr], states: Sequence[Expr]) -> Box:
    """From the faces that are planes or ellipsoids. It holds the set with room to spare."""
    planes = []  # rows (a, b) of a . x + b >= 0
    for face in faces:
        if terms := _as_quadratic(face, states):
            constant, slopes, curvature = terms
            if curvature.any():
                planes += _around_ellipsoid(constant, slopes, curvature)
            elif slopes.any():
                planes.append(np.append(slopes, constant) / abs(slopes).max())
    rows = np.array(planes).reshape(-1, len(states) + 1)
    return [_widened(_least(axis, rows), -_least(-axis, rows)) for axis in np.eye(len(states))]


def _as_quadratic(face: Expr, states: Sequence[Expr]) -> tuple[float, Any, Any] | None:
    """(c, g, H) of c + g . x + x H x / 2."""
    if not face.free_symbols <= set(states):
        return None
    origin = dict.fromkeys(states, 0)
    present = [(index, state) for index, state in enumerate(states) if face.has(state)]
    slopes, curvature = np.zeros(len(states)), np.zeros((len(states), len(states)))
    for row, state in present:
        slope = face.diff(state)
        for column, other in present:
            if not (second := slope.diff(other)).is_number:
                return None
            curvature[row, column] = float(second)
        slopes[row] = float(slope.xreplace(origin))
    return float(face.xreplace(origin)), slopes, curvature


def _around_ellipsoid(constant: float, slopes: Any, curvature: Any) -> list[Any]:
    present = np.flatnonzero(abs(curvature).sum(axis=0) + abs(slopes))
    bowl = -curvature[np.ix_(present, present)]
    eigenvalues = np.linalg.eigvalsh(bowl)
    if not eigenvalues[0] > abs(eigenvalues[-1]) / WORST_CONDITION:
        return []
    inverse = np.linalg.inv(bowl)
    centre = inverse @ slopes[present]
    rise = slopes[present] @ centre / 2
    peak = max(constant + rise, 0.0) + 1e-9 * (abs(constant) + rise)
    radii, axes = np.sqrt(2 * peak * np.diag(inverse)), np.eye(len(slopes))[present]
    return [
        np.append(sign * axis, radius - sign * middle)
        for axis, middle, radius in zip(axes, centre, radii, strict=True)
        for sign in (1, -1)
    ]


def _least(direction: Any, rows: Any) -> float:
    if not len(rows):
        return -inf
    answer = linprog(direction, A_ub=-rows[:, :-1], b_ub=rows[:, -1], bounds=(None, None))
    return float(answer.fun) if answer.status == 0 else -inf


def _widened(low: float, high: float) -> Interval:
    spare = 1e-4 + SPARE * max((abs(end) for end in (low, high) if abs(end) < inf), default=0.0)
    return Interval(low - spare, high + spare)
