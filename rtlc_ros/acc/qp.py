"""`solver: osqp`: the cruise filter's QP, handed to OSQP."""

from collections.abc import Callable

from rtlc_ros.acc.config import AccConfig

Solver = Callable[[float, float], float]  # from the nominal and the ceiling to the command


class NearestCommand:
    def __init__(self, config: AccConfig) -> None:
        from rtlc_ros.core.osqp_solver import OsqpSolver

        self._config, self._osqp = config, OsqpSolver([1.0])

    def __call__(self, nominal: float, ceiling: float) -> float:
        lower, upper = -self._config.max_decel, self._config.max_accel
        answer = self._osqp.solve([nominal], [[1.0]], [ceiling], [lower], [upper])
        return lower if answer is None else float(answer[0])  # full braking meets the row


def solver_of(config: AccConfig) -> Solver | None:
    return NearestCommand(config) if config.solver == "osqp" else None
