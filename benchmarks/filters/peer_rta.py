"""run-time-assurance with its default compilation. Cruise control is an explicit ASIF module."""

from collections import OrderedDict
from collections.abc import Callable
from typing import Any

import jax.numpy as jnp
import numpy as np
import problems as p
from filters.peer_rta_backup import SYSTEMS, Implicit
from run_time_assurance.constraint import (
    ConstraintMinStateLimit,
    ConstraintModule,
    HOCBFConstraint,
    PolynomialConstraintStrengthener,
)
from run_time_assurance.rta import ExplicitASIFModule
from run_time_assurance.utils import SolverError

UNIT_GAIN = PolynomialConstraintStrengthener([0, 1])
prepare = np.array


class Barrier(ConstraintModule):
    def __init__(self, problem: str) -> None:
        self.problem = problem
        super().__init__(alpha=PolynomialConstraintStrengthener([0, p.gain(problem)]))

    def _compute(self, state: Any, params: Any) -> Any:
        return p.barrier(self.problem, *state)


class Cruise(ExplicitASIFModule):
    def __init__(self, problem: str) -> None:
        self.problem = problem
        limits = {"control_bounds_low": -p.MAX_DECEL, "control_bounds_high": p.MAX_ACCEL}
        # A warning in place of an exception would pass the nominal. Braking is fairer to it.
        super().__init__(control_dim=1, solver_exception=True, **limits)

    def _setup_constraints(self) -> Any:
        if self.problem != "acc":
            return OrderedDict(gap=Barrier(self.problem))
        gap = ConstraintMinStateLimit(p.MIN_GAP, 1, alpha=UNIT_GAIN)
        return OrderedDict(gap=HOCBFConstraint(gap, 2, self.state_transition_system, UNIT_GAIN))

    def _pred_state(self, state: Any, step_size: float, control: Any) -> Any:
        return state + step_size * (
            self.state_transition_system(state) + control[0] * jnp.eye(3)[0]
        )

    def state_transition_system(self, state: Any) -> Any:
        return jnp.array([-p.drag(state[0]), state[2] - state[0], 0.0])

    def state_transition_input(self, state: Any) -> Any:
        return jnp.array([[1.0], [0.0], [0.0]])


def make(problem: str) -> Callable[..., Any]:
    if problem.startswith("backup_"):
        module = Implicit(SYSTEMS[problem.removeprefix("backup_")])
    else:
        module = Cruise(problem)

    def step(state: Any, nominal: Any) -> Any:
        try:
            return module.filter_control(state, p.PERIOD, nominal)
        except SolverError:
            if isinstance(module, Implicit):
                return module.backup_control(state, p.PERIOD)
            return (-p.MAX_DECEL,)

    return step
