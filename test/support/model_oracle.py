"""Models written twice: as the filter reads them, and in NumPy for fine integration."""

from dataclasses import dataclass

import numpy as np
from numpy import cos, exp, log, sin, sqrt, tan, tanh


@dataclass
class Twin:
    description: dict
    degrees: list
    rates: object
    constraints: object

    def least(self, states, commands, horizon, steps=200):
        """The least constraint within the horizon, by Runge-Kutta, for rows of cases."""
        x, u, dt = np.array(states).T, np.array(commands).T, horizon / steps

        def rate(x):
            return np.array(self.rates(*x, *u))

        least = np.min(self.constraints(*x), axis=0)
        for _ in range(steps):
            k1 = rate(x)
            k2 = rate(x + k1 * dt / 2)
            k3 = rate(x + k2 * dt / 2)
            x = x + (k1 + 2 * k2 + 2 * k3 + rate(x + k3 * dt)) * dt / 6
            least = np.minimum(least, np.min(self.constraints(*x), axis=0))
        return least


def model(dynamics, inputs, *constraints):
    named = {f"c{index}": text for index, text in enumerate(constraints)}
    return {"states": [*dynamics], "inputs": inputs, "dynamics": dynamics, "constraints": named}


TWINS = {
    "unicycle": Twin(
        model(
            {"x": "v*cos(a)", "y": "v*sin(a)", "a": "w"},
            {"v": [-1, 1], "w": [-2, 2]},
            "(x - 0.5)**2 + y**2 - 0.25",
            "(x + 0.6)**2 + (y - 0.5)**2 - 0.16",
            "0.9 + y",
        ),
        [1, 1, 1],
        lambda x, y, a, v, w: (v * cos(a), v * sin(a), w),
        lambda x, y, a: (
            (x - 0.5) ** 2 + y**2 - 0.25,
            (x + 0.6) ** 2 + (y - 0.5) ** 2 - 0.16,
            0.9 + y,
        ),
    ),
    "cart": Twin(
        model({"x": "v", "v": "u - 0.1*v**2"}, {"u": [-4, 4]}, "0.7 - x", "1 - v^2"),
        [2, 1],
        lambda x, v, u: (v, u - 0.1 * v**2),
        lambda x, v: (0.7 - x, 1 - v**2),
    ),
    "pendulum": Twin(
        model({"a": "w", "w": "3*sin(a) - tanh(w) + u*cos(a)"}, {"u": [-5, 5]}, "cos(a) - 0.7"),
        [2],
        lambda a, w, u: (w, 3 * sin(a) - tanh(w) + u * cos(a)),
        lambda a, w: (cos(a) - 0.7,),
    ),
    "lagging": Twin(
        model({"x": "v", "v": "a - v**3/5", "a": "2*(u - a)"}, {"u": [-9, 9]}, "0.5 - x"),
        [3],
        lambda x, v, a, u: (v, a - v**3 / 5, 2 * (u - a)),
        lambda x, v, a: (0.5 - x,),
    ),
    "elastic_joint": Twin(
        model(
            {"q": "p", "p": "-sin(q) + 8*(r - q)", "r": "s", "s": "u - (r - q)"},
            {"u": [-20, 20]},
            "0.6 - q",
            "q + 0.6",
        ),
        [4, 4],
        lambda q, p, r, s, u: (p, -sin(q) + 8 * (r - q), s, u - (r - q)),
        lambda q, p, r, s: (0.6 - q, q + 0.6),
    ),
    "every_function": Twin(
        model(
            {"x": "u*exp(-y**2) + z*tan(y/3)", "y": "z*sqrt(1 + x**2) - u*x/(3 + y)"},
            {"u": [-1, 1], "z": [-1, 1]},
            "log(3 - x) - 0.8 + sin(pi*y)/5",
            "(3 + y)**1.3 - 2**x - 2",
        ),
        [1, 1],
        lambda x, y, u, z: (
            u * exp(-(y**2)) + z * tan(y / 3),
            z * sqrt(1 + x**2) - u * x / (3 + y),
        ),
        lambda x, y: (log(3 - x) - 0.8 + sin(np.pi * y) / 5, (3 + y) ** 1.3 - 2**x - 2),
    ),
}
