"""Does a sampled backup leave its rest set? By many simulations at once, sharing no code with it.

The family is angle'' = gravity sin(angle) + torque + wind, with a clipped PD law and a
parallelogram for its rest set.
"""

from typing import NamedTuple

import numpy as np

TICKS = 10  # in the longest hold


class Case(NamedTuple):
    gravity: float
    limit: float
    wind: float
    error: float
    stiffness: float
    damping: float
    slope: float
    width: float
    height: float
    horizon: float
    delay: float

    def model(self):
        leaning = f"(rate + {self.slope} * angle)"
        law = f"-{self.gravity} * sin(angle) - {self.stiffness} * angle - {self.damping} * rate"
        return {
            "states": ["angle", "rate"],
            "inputs": {"torque": [-self.limit, self.limit]},
            "disturbances": {"wind": [-self.wind, self.wind]},
            "state_errors": {"angle": self.error, "rate": self.error},
            "dynamics": {"angle": "rate", "rate": f"{self.gravity} * sin(angle) + torque + wind"},
            "constraints": {"right": f"{self.width} - angle", "left": f"{self.width} + angle"},
            "backup": {
                "control": {"torque": law},
                "duration": 4,
                "rest": {"up": f"{self.height} - {leaning}", "down": f"{self.height} + {leaning}"},
            },
        }

    def room(self, angle, rate):
        return np.minimum(self.width - abs(angle), self.height - abs(rate + self.slope * angle))


def draw_case(seed):
    """Some keep their set, and some miss that narrowly."""
    uniform = np.random.default_rng(seed).uniform
    slope, other_pole, width = uniform(0.5, 2), uniform(0.3, 4), uniform(0.2, 0.9)
    horizon = 10 ** uniform(-2.3, -1)
    values = (
        *(uniform(0, 3), uniform(1.5, 5), uniform(0, 0.6), uniform(0, 0.05)),
        *(slope * other_pole * uniform(0.8, 1.2), slope + other_pole),
        *(slope, width, slope * width * uniform(0.5, 1.02)),
    )
    return Case(*(round(value, 3) for value in values), horizon, horizon * int(uniform(0, 6)) / 10)


def deepest_escape(case, seed, count=4000):
    """How far outside the set any run gets, once it has been inside after three lags of backup."""
    generator = np.random.default_rng(seed)
    tick = case.horizon / TICKS
    late = round(case.delay / tick)
    settled = 3 * (TICKS + late)
    angle = case.width * generator.uniform(-1.6, 1.6, count)
    rate = case.height * generator.uniform(-4, 4, count) - case.slope * angle
    phase = generator.integers(TICKS, size=count)
    sent = [generator.choice([-case.limit, case.limit], count)] * (late + 1)
    was_inside, deepest = np.zeros(count, dtype=bool), -np.inf

    def signs():
        return generator.choice([-1.0, 1.0], count)

    wind, offset = signs(), signs()
    for step in range(settled + 40 * TICKS):
        flips = generator.random(count) < 0.02
        wind, offset = np.where(flips, signs(), wind), np.where(flips, signs(), offset)
        seen_angle, seen_rate = angle + case.error * offset, rate + case.error * offset
        law = -case.gravity * np.sin(seen_angle) - case.stiffness * seen_angle
        law = np.clip(law - case.damping * seen_rate, -case.limit, case.limit)
        sent = [*sent[1:], np.where((step % TICKS == phase) | (step == 0), law, sent[-1])]
        push = sent[0] + case.wind * wind
        for _ in range(2):  # the leapfrog rule
            angle = angle + rate * tick / 4
            rate = rate + (case.gravity * np.sin(angle) + push) * tick / 2
            angle = angle + rate * tick / 4
        if step >= settled + late:
            room = case.room(angle, rate)
            was_inside |= room >= 0
            deepest = max(deepest, np.max(-room[was_inside], initial=-np.inf))
    return deepest
