"""cbfpy, set up as its README advises: CPU, double precision, one thread."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import jax.numpy as jnp
import numpy as np
import problems as p
from cbfpy import CBF, CBFConfig

OPTIONS = {"backend": "elastiqp", "solver_tol": 1e-6} if find_spec("elastiqp") else {}
prepare = np.array


class Cruise(CBFConfig):
    def __init__(self, problem: str) -> None:
        self.problem = problem
        super().__init__(n=3, m=1, u_min=-p.MAX_DECEL, u_max=p.MAX_ACCEL, **OPTIONS)

    def f(self, z: Any) -> Any:
        return jnp.array([-p.drag(z[0]), z[2] - z[0], 0.0])

    def g(self, z: Any) -> Any:
        return jnp.array([[1.0], [0.0], [0.0]])


class PlainCruise(Cruise):
    def h_2(self, z: Any) -> Any:
        return jnp.array([z[1] - p.MIN_GAP])


class BarrierCruise(Cruise):
    def h_1(self, z: Any) -> Any:
        return jnp.array([p.barrier(self.problem, *z)])

    def alpha(self, h: Any) -> Any:
        return p.gain(self.problem) * h


class Robot(CBFConfig):
    def __init__(self, count: int) -> None:
        self.centres = np.array(p.obstacles(count))
        low, high = np.transpose(p.ROBOT_LIMITS)
        super().__init__(n=3, m=2, u_min=low, u_max=high, **OPTIONS)

    def f(self, z: Any) -> Any:
        return jnp.zeros(3)

    def g(self, z: Any) -> Any:
        return jnp.array([[jnp.cos(z[2]), 0.0], [jnp.sin(z[2]), 0.0], [0.0, 1.0]])

    def h_1(self, z: Any) -> Any:
        nose = z[:2] + p.NOSE * jnp.array([jnp.cos(z[2]), jnp.sin(z[2])])
        return ((nose - self.centres) ** 2).sum(axis=1) - p.OBSTACLE_RADIUS**2


def make(problem: str) -> Callable[..., Any]:
    if problem.startswith("robot"):
        config = Robot(int(problem.split("_")[1]))
    else:
        config = (PlainCruise if problem == "acc" else BarrierCruise)(problem)
    safety_filter = CBF.from_config(config).safety_filter
    return lambda state, nominal: np.asarray(safety_filter(state, nominal))
