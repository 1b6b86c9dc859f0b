"""The safety QP by SciPy alone, for where OSQP is missing. No answer is used unchecked."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import nnls

from rtlc_ros.core.osqp_solver import BACK_OFF, Array, Vector


class NnlsSolver:
    """Minimises sum(weights * (u - nominal)**2) subject to gains @ u <= limits, within a box."""

    def __init__(self, weights: Vector) -> None:
        self._stretch = 1.0 / np.sqrt(np.array(weights, dtype=float))

    def solve(
        self, nominal: ArrayLike, gains: ArrayLike, limits: ArrayLike, lower: Vector, upper: Vector
    ) -> Array | None:
        """The solution, which meets every row and limit, or None if none was found."""
        target, rows, bounds = (np.asarray(part, dtype=float) for part in (nominal, gains, limits))
        if not all(np.isfinite(part).all() for part in (target, rows, bounds)):
            return None
        start: Array = np.clip(target, lower, upper)
        if (rows @ start <= bounds).all():
            return start

        box = np.eye(len(target))
        walls = np.vstack([rows, box, -box])
        tightened = bounds - BACK_OFF * np.abs(rows).max(axis=1)  # so that rounding misses no row
        with np.errstate(all="ignore"):  # an overflow fails the last check
            room = np.concatenate([tightened, upper, np.negative(lower)]) - walls @ target
            # With u = target + stretch * step, the cost is the step's squared length.
            step = _shortest(walls * self._stretch, room)
            answer: Array = np.clip(target + self._stretch * step, lower, upper)
            return answer if (rows @ answer <= bounds).all() else None


def _shortest(walls: Array, room: Array) -> Array:
    """The shortest x with walls @ x <= room, from the dual problem. Meaningless if none exists."""
    lengths = np.linalg.norm(walls, axis=1)
    distances = room / lengths
    near = np.isfinite(distances)  # the others are endless limits, or rows of zeros
    unit = -distances[near].min(initial=0.0)  # the worst violation, which keeps the dual in scale
    dual = -np.vstack([(walls[near] / lengths[near, None]).T, distances[near] / unit])
    goal = np.eye(len(dual))[-1]
    try:
        multipliers = nnls(dual, goal)[0]
    except (RuntimeError, ValueError):  # too many iterations, or an overflow
        return np.full(walls.shape[1], np.nan)
    residual = dual @ multipliers - goal
    shortest: Array = -unit * residual[:-1] / residual[-1]
    return shortest
