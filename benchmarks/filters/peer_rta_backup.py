"""The shipped models for run-time-assurance's implicit filter: the same law and duration.

It follows the backup by Euler steps of one period, which is its quicker method, and knows nothing
of disturbances or errors.
"""

from collections import OrderedDict
from collections.abc import Callable
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from run_time_assurance.constraint import ConstraintMaxStateLimit, ConstraintMinStateLimit
from run_time_assurance.constraint import PolynomialConstraintStrengthener as Gain
from run_time_assurance.controller import RTABackupController
from run_time_assurance.rta import ImplicitASIFModule

G = 9.81


class System(NamedTuple):
    drift: Callable[[Any], Any]
    gains: Callable[[Any], Any]
    law: Callable[[Any], Any]
    duration: float
    lower: list[float]
    upper: list[float]
    floors: dict[int, float]  # by the state's index
    ceilings: dict[int, float]


SYSTEMS = {
    "cart": System(
        drift=lambda x: [x[1], 0.0],
        gains=lambda x: [[0.0], [1.0]],
        law=lambda x: [-1.0],
        duration=3.0,
        lower=[-1.0],
        upper=[1.0],
        floors={},
        ceilings={0: 1.0},
    ),
    "pendulum": System(
        drift=lambda x: [x[1], G / 5 * jnp.sin(x[0])],
        gains=lambda x: [[0.0], [1.0]],
        law=lambda x: [-G / 5 * jnp.sin(x[0]) - 1.5 * x[0] - 2.5 * x[1]],
        duration=1.5,
        lower=[-2.0],
        upper=[2.0],
        floors={0: -1.0},
        ceilings={0: 1.0},
    ),
    "quadrotor": System(
        drift=lambda x: [x[3], x[4], 0.0, 0.0, -G],
        gains=lambda x: [[0, 0], [0, 0], [0, 1], [jnp.sin(x[2]), 0], [jnp.cos(x[2]), 0]],
        law=lambda x: [
            G + 0.3 - 1.5 * x[4] - 0.36 * (x[1] - 2.5),
            -3.05 * x[2] - (2.66 * x[3] + 0.49 * x[0]) / G,
        ],
        duration=1.5,
        lower=[7.0, -0.8],
        upper=[13.0, 0.8],
        floors={0: -5.0, 1: 0.0, 2: -0.7},
        ceilings={0: 5.0, 1: 5.0, 2: 0.7},
    ),
}


class Law(RTABackupController):
    def __init__(self, system: System) -> None:
        self.system = system
        super().__init__()

    def _generate_control(self, state: Any, step_size: float, controller_state: Any = None) -> Any:
        limits = jnp.array(self.system.lower), jnp.array(self.system.upper)
        return jnp.clip(jnp.array(self.system.law(state)), *limits), None


class Implicit(ImplicitASIFModule):
    def __init__(self, system: System) -> None:
        self.system = system
        super().__init__(
            control_dim=len(system.lower),
            control_bounds_low=np.array(system.lower),
            control_bounds_high=np.array(system.upper),
            backup_window=system.duration,
            backup_controller=Law(system),
            integration_method="Euler",
            solver_exception=True,
        )

    def _setup_constraints(self) -> Any:
        kinds = {
            ConstraintMinStateLimit: self.system.floors,
            ConstraintMaxStateLimit: self.system.ceilings,
        }
        return OrderedDict(
            (f"{kind.__name__}{index}", kind(limit, index, alpha=Gain([0, 10])))
            for kind, limits in kinds.items()
            for index, limit in limits.items()
        )

    def _pred_state(self, state: Any, step_size: float, control: Any) -> Any:
        rate = self.state_transition_system(state) + self.state_transition_input(state) @ control
        return state + step_size * rate

    def state_transition_system(self, state: Any) -> Any:
        return jnp.array(self.system.drift(state))

    def state_transition_input(self, state: Any) -> Any:
        return jnp.array(self.system.gains(state))
