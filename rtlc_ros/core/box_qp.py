"""The safety QP with several inputs. The common cases are solved exactly, the rest by OSQP."""

from collections.abc import Sequence
from operator import mul, truediv

Vector = Sequence[float]
Row = tuple[Vector, float]  # (a, b) stands for a . u <= b

SWEEPS = 50


class BoxQp:
    """Minimises sum(weights * (u - nominal)²) subject to rows and to lower <= u <= upper."""

    def __init__(self, lower: Vector, upper: Vector, weights: Vector, always_osqp: bool) -> None:
        self._lower, self._upper, self._weights = lower, upper, weights
        self._always_osqp = always_osqp
        self._osqp = None
        if always_osqp or len(lower) > 1:
            from rtlc_ros.core.osqp_solver import OsqpSolver

            self._osqp = OsqpSolver(weights)

    def clip(self, command: Vector) -> list[float]:
        return [
            low if value < low else high if value > high else value
            for value, low, high in zip(command, self._lower, self._upper, strict=True)
        ]

    def nearest(self, nominal: Vector, rows: Sequence[Row]) -> list[float] | None:
        """None if no solution was found."""
        # The nearest point under one row is the solution if it happens to meet the others.
        for row in () if self._always_osqp else reversed(rows):
            point = self._project(nominal, *row)
            if point is None:
                return None
            if all(other is row or sum(map(mul, other[0], point)) <= other[1] for other in rows):
                return point
        if self._osqp is None:  # with one input, some single row decides
            return None
        gains, bounds = zip(*rows, strict=True)
        answer = self._osqp.solve(nominal, gains, bounds, self._lower, self._upper)
        return None if answer is None else answer.tolist()

    def least_violating(self, start: Vector, rows: Sequence[Row]) -> list[float]:
        """Minimises the squared violations. An input that no row involves stays at `start`."""
        point = list(start)
        curvatures = [sum(a[index] * a[index] for a, _ in rows) for index in range(len(point))]
        for _ in range(SWEEPS):
            before = point.copy()
            for index, curvature in enumerate(curvatures):
                slope = sum(a[index] * max(sum(map(mul, a, point)) - b, 0.0) for a, b in rows)
                if curvature and (step := slope / curvature) == step:
                    point[index] -= step
                    point = self.clip(point)
            if point == before:
                break
        return point

    def _project(self, nominal: Vector, gains: Vector, bound: float) -> list[float] | None:
        """The answer is clip(nominal - t slopes) for some t >= 0, and linear between kinks."""
        point = self.clip(nominal)
        excess = sum(map(mul, gains, point)) - bound
        if excess <= 0.0:
            return point
        slopes = list(map(truediv, gains, self._weights))
        kinks = [
            (value - limit) / slope
            for value, slope, low, high in zip(
                nominal, slopes, self._lower, self._upper, strict=True
            )
            for limit in (low, high)
            if (value - limit) * slope > 0.0
        ]
        for kink in sorted(kinks):
            ahead = self.clip([v - kink * slope for v, slope in zip(nominal, slopes, strict=True)])
            left = sum(map(mul, gains, ahead)) - bound
            if left <= 0.0:
                share = excess / (excess - left)
                return self.clip([a + share * (b - a) for a, b in zip(point, ahead, strict=True)])
            point, excess = ahead, left
        return None
