"""The safety QP with any number of inputs, through OSQP. No answer is used unchecked."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rtlc_ros.core.packages import how_to_install
from rtlc_ros.core.settings import ConfigError

Array = NDArray[np.float64]
Vector = Sequence[float]

# OSQP may miss a row by its tolerance, so it is given rows that are this much tighter.
BACK_OFF = 1e-6
OSQP_SETTINGS = {"verbose": False, "eps_abs": 1e-8, "eps_rel": 1e-8, "max_iter": 4000}


def has_osqp() -> bool:
    try:
        import osqp  # slow to load, and most filters never need it
    except ImportError:
        return False
    # Before 1.0 its methods took other arguments, and would raise in the middle of a cycle.
    return not getattr(osqp, "__version__", "0.").startswith("0.")


class OsqpSolver:
    """Minimises sum(weights * (u - nominal)**2) subject to gains @ u <= limits, within a box."""

    def __init__(self, weights: Sequence[float]) -> None:
        if not has_osqp():
            raise ConfigError(
                "solver: osqp needs the Python package osqp, 1.0 or later; solver: exact does not. "
                + how_to_install("osqp")
            )
        import osqp
        import scipy.sparse

        self._osqp, self._sparse = osqp, scipy.sparse
        self._weights = np.array(weights, dtype=float)
        self._problems: dict[int, Any] = {}

    def solve(
        self, nominal: ArrayLike, gains: ArrayLike, limits: ArrayLike, lower: Vector, upper: Vector
    ) -> Array | None:
        """The solution, which meets every row and limit, or None if none was found."""
        target, rows, bounds = (np.asarray(part, dtype=float) for part in (nominal, gains, limits))
        # One NaN would spoil OSQP's later answers too.
        if not all(np.isfinite(part).all() for part in (target, rows, bounds)):
            return None
        start: Array = np.clip(target, lower, upper)
        if (rows @ start <= bounds).all():
            return start

        count, inputs = rows.shape
        size = 1 << (count - 1).bit_length()  # few sizes, so that set-ups are reused
        scale = np.maximum(np.abs(rows).max(axis=1), 1e-12)
        matrix = np.zeros((size + inputs, inputs))
        matrix[:count] = rows / scale[:, None]
        matrix[size:] = np.eye(inputs)
        low, high = np.full(size + inputs, -np.inf), np.full(size + inputs, np.inf)
        high[:count] = np.maximum(bounds / scale - BACK_OFF, -1e20)
        low[size:], high[size:] = lower, upper

        problem = self._problem(size)
        problem.update(q=-self._weights * target, l=low, u=high, Ax=matrix.ravel(order="F"))
        result = problem.solve(raise_error=False)
        answer: Array = np.clip(result.x, lower, upper)
        solved = result.info.status.startswith("solved")
        if solved and (rows @ answer <= bounds).all():
            return answer
        problem.warm_start(x=np.zeros(inputs), y=np.zeros(size + inputs))
        return None

    def _problem(self, size: int) -> Any:
        if size not in self._problems:
            inputs = len(self._weights)
            ones = np.ones(size + inputs)
            problem = self._problems[size] = self._osqp.OSQP()
            problem.setup(
                P=self._sparse.csc_matrix(np.diag(self._weights)),
                q=np.zeros(inputs),
                A=self._sparse.csc_matrix(np.ones((size + inputs, inputs))),
                l=-ones,
                u=ones,
                **OSQP_SETTINGS,
            )
        return self._problems[size]
