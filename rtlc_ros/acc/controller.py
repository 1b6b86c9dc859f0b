"""The paper's Problem 1: least effort toward a target speed, in one QP with the safety row."""

from math import inf

from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.filter import AccFilter, AccResult
from rtlc_ros.acc.qp import Solver
from rtlc_ros.core.settings import Setting

TARGET_SPEED = Setting(float, 0.0, "The speed to reach", "m/s", high=1000)
SLACK_WEIGHT = Setting(float, 1.0, "The price of missing the stability row", low=1e-6)


class AccController(AccFilter):
    """Minimises (a - drag)² + slack_weight δ², subject to V + Δt V' <= δ, safety and the limits.

    V = (speed - target_speed)², and the row is its first-order Taylor-Lagrange expansion.
    """

    def __init__(self, config: AccConfig, target_speed: float, slack_weight: float = 1.0) -> None:
        self._target = TARGET_SPEED.checked("target_speed", target_speed)
        self._weight = SLACK_WEIGHT.checked("slack_weight", slack_weight)
        self._drag = Drag.of(config.drag, config.mass)
        self._stability = (0.0, 0.0, 0.0)
        super().__init__(config)

    def drive(
        self,
        speed: float,
        gap: float,
        lead_speed: float,
        age: float = 0.0,
        elapsed: float | None = None,
    ) -> AccResult:
        """One cycle. The status is PASSED when neither safety nor the limits bind."""
        error, coasting = speed - self._target, self._drag.at(speed)
        value, gain = error * error, 2.0 * error * self.config.horizon
        self._stability = coasting, value, gain
        # Eliminating δ leaves a convex cost in a alone, so the QP's solution is the admissible
        # command nearest to this one.
        free = coasting - self._weight * gain * value / (1.0 + self._weight * gain * gain)
        return self.step(speed, gap, lead_speed, free, age, elapsed)

    def _solver(self) -> Solver | None:
        if self.config.solver != "osqp":
            return None
        from rtlc_ros.core.osqp_solver import OsqpSolver

        self._osqp = OsqpSolver([1.0, self._weight])
        return self._solve_by_osqp

    def _solve_by_osqp(self, nominal: float, ceiling: float) -> float:
        if ceiling == nominal:
            return nominal
        coasting, value, gain = self._stability
        lower, upper = -self.config.max_decel, self.config.max_accel
        rows, limits = [(1.0, 0.0), (gain, -1.0)], [ceiling, gain * coasting - value]
        answer = self._osqp.solve([coasting, 0.0], rows, limits, [lower, -inf], [upper, inf])
        return lower if answer is None else float(answer[0])
