"""The safety QP. The common cases are solved exactly, and the rest by OSQP or SciPy."""

from collections.abc import Sequence
from math import inf
from operator import mul, sub, truediv
from typing import Any

Vector = Sequence[float]
Row = tuple[Vector, float]  # (a, b) stands for a . u >= b

SWEEPS = 50


class BoxQp:
    """Minimises sum(weights * (u - nominal)²) subject to rows and to lower <= u <= upper."""

    def __init__(self, lower: Vector, upper: Vector, weights: Vector, always_osqp: bool) -> None:
        self._lower, self._upper, self._weights = lower, upper, weights
        self._limits = list(zip(range(len(lower)), lower, upper))
        self._always_osqp = always_osqp
        needs_solver = always_osqp or len(lower) > 1
        self._solver = _general_solver(weights, always_osqp) if needs_solver else None

    def clip(self, command: Vector) -> list[float]:
        point = list(command)
        for index, low, high in self._limits:
            if point[index] < low:
                point[index] = low
            elif point[index] > high:
                point[index] = high
        return point

    def nearest(self, nominal: Vector, rows: Sequence[Row]) -> list[float] | None:
        """None if no solution was found."""
        # The nearest point under one row is the solution if it happens to meet the others.
        for row in () if self._always_osqp else reversed(rows):
            point = self._project(nominal, *row)
            if point is None or len(rows) == 1:
                return point
            if all(other is row or sum(map(mul, other[0], point)) >= other[1] for other in rows):
                return point
        if self._solver is None:  # with one input, some single row decides
            return None
        gains, bounds = [[-gain for gain in a] for a, _ in rows], [-b for _, b in rows]
        answer = self._solver.solve(nominal, gains, bounds, self._lower, self._upper)
        return None if answer is None else answer.tolist()

    def least_violating(self, start: Vector, rows: Sequence[Row]) -> list[float]:
        """Minimises the squared violations. An input that no row involves stays at `start`."""
        point = list(start)
        curvatures = [sum(a[index] * a[index] for a, _ in rows) for index in range(len(point))]
        for _ in range(SWEEPS):
            before = point.copy()
            for index, curvature in enumerate(curvatures):
                slope = sum(a[index] * max(b - sum(map(mul, a, point)), 0.0) for a, b in rows)
                if curvature and (step := slope / curvature) == step:
                    point[index] += step
                    point = self.clip(point)
            if point == before:
                break
        return point

    def _project(self, nominal: Vector, gains: Vector, bound: float) -> list[float] | None:
        """The answer is clip(nominal + t slopes) for some t >= 0, and linear between kinks."""
        slopes = list(map(truediv, gains, self._weights))
        lacking, rate = bound - sum(map(mul, gains, nominal)), sum(map(mul, gains, slopes))
        if lacking > 0.0 and rate > 0.0:  # the usual case: no limit is in the way
            point = _along(nominal, slopes, lacking / rate)
            if point == self.clip(point) and lacking / rate < inf:
                return point

        point = self.clip(nominal)
        lacking = bound - sum(map(mul, gains, point))
        if lacking <= 0.0:
            return point
        kinks = [
            (limit - nominal[index]) / slopes[index]
            for index, *limits in self._limits
            for limit in limits
            if (limit - nominal[index]) * slopes[index] > 0.0
        ]
        for kink in sorted(kinks):
            ahead = self.clip(_along(nominal, slopes, kink))
            left = bound - sum(map(mul, gains, ahead))
            if left <= 0.0:
                return self.clip(
                    _along(point, list(map(sub, ahead, point)), lacking / (lacking - left))
                )
            point, lacking = ahead, left
        return None


def _general_solver(weights: Vector, must_be_osqp: bool) -> Any:
    """Loaded here, because the closed forms need no NumPy."""
    from rtlc_ros.core.osqp_solver import OsqpSolver, has_osqp

    if must_be_osqp or has_osqp():
        return OsqpSolver(weights)
    from rtlc_ros.core.nnls_solver import NnlsSolver

    return NnlsSolver(weights)


def _along(start: Vector, direction: Vector, distance: float) -> list[float]:
    return [value + distance * slope for value, slope in zip(start, direction)]
