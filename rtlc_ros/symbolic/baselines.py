"""The paper's other methods, for any model. They are for comparison, and carry no guarantee."""

from collections.abc import Iterable, Sequence
from math import factorial, isfinite
from operator import mul
from typing import Any

import sympy

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.core.qp import BoxQp, Row
from rtlc_ros.core.settings import Setting
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.filter import ModelResult, _floats
from rtlc_ros.symbolic.interval import Interval
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.points import Function

__all__ = ["HocbfFilter", "TlcFilter"]

GAINS = Setting(tuple, (), "", low=1e-6)


class Baseline:
    """Each constraint of relative degree m gives one row: a weighted sum of h, ..., h^(m) is >= 0.

    The state is taken as exact and fresh, and each disturbance as the middle of its range.
    """

    def __init__(self, model: Model, **settings: Any) -> None:
        self.model, self.config = model, ModelConfig.of(settings)
        self._qp = BoxQp(model.lower, model.upper, model.weights, self.config.solver == "osqp")
        middles = {symbol: (low + high) / 2 for symbol, (low, high) in model.ranges.items()}
        given = {symbol: Interval(middle, middle) for symbol, middle in middles.items()}
        self._sums = {}  # each with its slopes in the inputs
        for name, terms in model.expansions.items():
            total = sympy.Add(*map(mul, self._weights(len(terms) - 2), terms))
            results = [total, *(total.diff(symbol) for symbol in model.input_symbols)]
            self._sums[name] = Function(model.state_symbols + model.input_symbols, results, given)

    def step(self, state: Iterable[float], nominal: Iterable[float]) -> ModelResult:
        """The command nearest to `nominal` that meets every row, or else the least violating."""
        values = _floats("state", state, self.model.states)
        wanted = _floats("nominal", nominal, self.model.inputs)
        command = self._qp.clip(wanted)
        rows: list[Row] = []
        unmet = []
        for name, function in self._sums.items():
            total, *gains = results = function.at(values + command)
            if not all(map(isfinite, results + wanted)):
                reason = f"the state, the nominal command or the row of '{name}' is not finite"
                return ModelResult(list(self.model.resting), Status.INVALID, reason)
            rows.append((gains, sum(map(mul, gains, command)) - total))
            unmet += [name] * (total < 0.0)
        if not unmet:
            if command == wanted:
                return ModelResult(command, Status.PASSED)
            return ModelResult(command, Status.LIMITED, "keeping within the model's limits")
        if (nearest := self._qp.nearest(wanted, rows)) is not None:
            return ModelResult(self._qp.clip(nearest), Status.LIMITED, f"keeping '{unmet[0]}'")
        reason = f"no command meets the row of '{unmet[0]}'"
        return ModelResult(self._qp.least_violating(command, rows), Status.INFEASIBLE, reason)

    def _weights(self, degree: int) -> list[float]:
        raise NotImplementedError


class HocbfFilter(Baseline):
    """A high-order control barrier function: (d/dt + p1) ... (d/dt + pm) h >= 0.

    A constraint takes the first m of `gains`. A single gain serves for all.
    """

    def __init__(self, model: Model, gains: Sequence[float] = (1.0,), **settings: Any) -> None:
        self._gains: tuple[float, ...] = GAINS.checked("gains", gains)
        degree = max(1, *model.relative_degrees.values())
        if len(self._gains) == 1:
            self._gains *= degree
        if len(self._gains) != degree:
            counts = "one number" if degree == 1 else f"one number, or {degree}"
            raise ConfigError(f"gains must be {counts}: the highest relative degree is {degree}")
        super().__init__(model, **settings)

    def _weights(self, degree: int) -> list[float]:
        weights = [1.0]
        for gain in self._gains[:degree]:
            weights = [gain * a + b for a, b in zip([*weights, 0.0], [0.0, *weights], strict=True)]
        return weights


class TlcFilter(Baseline):
    """Taylor-Lagrange Control: the Taylor polynomial of order m is >= 0 at the `horizon`."""

    def _weights(self, degree: int) -> list[float]:
        step = self.config.horizon  # scaled so that the input's term weighs 1, as in HOCBF
        return [step ** (k - degree) * factorial(degree) / factorial(k) for k in range(degree + 1)]
