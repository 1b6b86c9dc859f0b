"""Hostile closed-loop runs of the shipped models. Imports nothing of rtlc_ros.

The plants are written out again here, and integrated by Runge-Kutta in steps of at most 4 ms.
"""

import random
from bisect import bisect_left
from collections import deque
from dataclasses import dataclass
from math import atan2, ceil, cos, inf, nan, pi, remainder, sin

LONGEST_STEP = 0.004  # s
G = 9.81
DEFAULTS = {"period": 0.05, "horizon": 0.1, "actuator_delay": 0.0, "max_age": 0.0}


@dataclass
class Plant:
    rates: object  # of the states, the inputs and the disturbances
    constraints: object
    limits: list
    starts: list  # a range for each state
    # (state, constraint's index) -> the command, and the signs of the disturbances and of the
    # state, that work hardest against that constraint
    attack: object
    disturbances: tuple = ()
    errors: tuple = ()
    longest_lag: float = 0.6  # horizon + actuator_delay + max_age, as far as the rest set is kept
    rests_blind: bool = True  # its backup is a constant
    duration: float = 6.0  # s, of a run


def advance(rates, x, held, time):
    k1 = rates(*x, *held)
    k2 = rates(*[a + time / 2 * b for a, b in zip(x, k1, strict=True)], *held)
    k3 = rates(*[a + time / 2 * b for a, b in zip(x, k2, strict=True)], *held)
    k4 = rates(*[a + time * b for a, b in zip(x, k3, strict=True)], *held)
    slopes = zip(x, k1, k2, k3, k4, strict=True)
    return [value + time / 6 * (a + 2 * b + 2 * c + d) for value, a, b, c, d in slopes]


def attack_quadrotor(state, target):
    side = (1, -1)[target % 2]
    if target in (2, 3):  # the floor, the ceiling
        return [10 - 3 * side, -3 * state[2]], [0, -side], [0, -side, 0, 0, -side]
    tilt_rate = side if target > 3 else 8 * (0.5 * side - state[2])
    return [G / cos(state[2]), tilt_rate], [side, 0], [side, 0, side, side, 0]


OBSTACLES = [(2.0, 0.1, 0.95), (4.5, -0.9, 1.05), (7.0, -0.7, 0.85)]  # x, y, radius with the robot


def attack_robot(state, target):
    x, y, _ = OBSTACLES[target]
    turn = remainder(atan2(y - state[1], x - state[0]) - state[2], 2 * pi)
    return [1.0, 4 * turn], [], [0, 0, 0]


PLANTS = {
    "cart": Plant(
        rates=lambda x, v, u, d: (v, u + d),
        constraints=lambda x, v: (1 - x,),
        limits=[(-1, 1)],
        starts=[(-2, 1), (-0.5, 2)],
        attack=lambda state, target: ([1], [1], [1, 1]),
        disturbances=(0.1,),
        errors=(0.005, 0.005),
    ),
    "pendulum": Plant(
        rates=lambda a, w, u, d: (w, G / 5 * sin(a) + u + d),
        constraints=lambda a, w: (1 - a, 1 + a),
        limits=[(-2, 2)],
        starts=[(-1, 1), (-2.8, 2.8)],
        attack=lambda state, target: ([2 - 4 * target], [1 - 2 * target], [1 - 2 * target] * 2),
        disturbances=(0.1,),
        errors=(0.002, 0.005),
        longest_lag=0.15,
        duration=4.0,
        rests_blind=False,
    ),
    "quadrotor": Plant(
        rates=lambda x, z, a, vx, vz, f, w, dx, dz: (
            *(vx, vz, w),
            *(f * sin(a) + dx, f * cos(a) - G + dz),
        ),
        constraints=lambda x, z, a, vx, vz: (5 - x, 5 + x, z, 5 - z, 0.7 - a, 0.7 + a),
        limits=[(7, 13), (-0.8, 0.8)],
        starts=[(-5, 5), (0, 5), (-0.4, 0.4), (-2.5, 2.5), (-2, 2)],
        attack=attack_quadrotor,
        disturbances=(0.1, 0.1),
        errors=(0.01, 0.01, 0.002, 0.01, 0.01),
        longest_lag=0.1,
        duration=4.0,
        rests_blind=False,
    ),
    "acc": Plant(
        rates=lambda v, gap, lead, a: (a - (0.1 + 5 * v + 0.25 * v * v) / 1650, lead - v, 0.0),
        constraints=lambda v, gap, lead: (gap - 10,),
        limits=[(-0.7 * G, 0.4 * G)],
        starts=[(0, 40), (10, 100), (0, 30)],
        attack=lambda state, target: ([0.4 * G], [], [0, 0, 0]),
    ),
    "robot": Plant(
        rates=lambda x, y, yaw, v, w: (v * cos(yaw), v * sin(yaw), w),
        constraints=lambda x, y, yaw: [
            (x + 0.2 * cos(yaw) - a) ** 2 + (y + 0.2 * sin(yaw) - b) ** 2 - radius**2
            for a, b, radius in OBSTACLES
        ],
        limits=[(-0.3, 1), (-2, 2)],
        starts=[(0, 9), (-2.5, 2), (-pi, pi)],
        attack=attack_robot,
    ),
}


class World:
    """One run. Every bound is reached: half of all runs sit at the worst of each throughout."""

    def __init__(self, plant, seed):
        self.plant, self.random = plant, random.Random(seed)
        self.settings = dict(DEFAULTS) if seed % 3 == 0 else self._draw_settings()
        self.relentless = self.random.random() < 0.5
        self.start = None

    def _draw_settings(self):
        r = self.random
        lag = self.plant.longest_lag * r.choice([1, r.uniform(0.5, 1)])
        horizon = lag * r.uniform(0.3, 0.8)
        delay = (lag - horizon) * r.choice([0, 1, r.random()])
        return {
            "period": min(max(horizon / r.uniform(1, 3), 0.02), horizon),
            "horizon": horizon,
            "actuator_delay": delay,
            "max_age": max(lag - horizon - delay, 0.0),
        }

    def choose_start(self, admits):
        """Returns the first measurement, which `admits` accepts."""
        for _ in range(2000):
            self.start = [self.random.uniform(*side) for side in self.plant.starts]
            constraints = self.plant.constraints(*self.start)
            self.target = constraints.index(min(constraints))
            measured = self._measure(self.start, worst=True)
            if min(constraints) >= 0 and admits(measured):
                return measured
        raise AssertionError("no start is admitted")

    def drive(self, step, acting, duration):
        """The least constraint. `step(state, nominal, age, elapsed)` returns the command.

        The command `acting` has been in force for a second.
        """
        r, plant, settings = self.random, self.plant, self.settings
        self.times, self.states, self.least = [0.0], [self.start], inf
        self.acting, self.in_flight, measured_at, elapsed = acting, deque(), 0, 1.0
        fault, fault_until, arrival = "", 0.0, 0.0
        while (now := self.times[-1]) < duration and self.least >= 0:
            if now and r.random() < elapsed / 3:
                self.target = r.randrange(len(plant.constraints(*self.start)))
            if now > fault_until and now and not self.relentless:
                fault = r.choice(["", "", "", "random", "planner", "state"])
                fault_until = now + r.uniform(0.1, 1.5)
            gap = self._worst_or(settings["horizon"], settings["period"], 0.001)
            oldest = min(settings["horizon"] + settings["max_age"] - gap, 0.45)
            age = self._worst_or(oldest, 0.0, 0.0)
            measured_at = max(measured_at, bisect_left(self.times, now - age))
            state = self._measure(self.states[measured_at], self.relentless or not now)
            nominal = plant.attack(self.states[-1], self.target)[0]
            if fault == "random":
                nominal = [r.choice(side) for side in plant.limits]
            elif fault == "planner":
                nominal = [nan] * len(nominal)
            elif fault == "state" and plant.rests_blind:
                state = [nan] * len(state)
            command = step(state, nominal, now - self.times[measured_at], elapsed)
            for value, (low, high) in zip(command, plant.limits, strict=True):
                assert low - 1e-12 <= value <= high + 1e-12
            delay = self._worst_or(settings["actuator_delay"], 0.0, 0.0)
            arrival = max(arrival, now + delay)
            self.in_flight.append((arrival, command))
            self._move(now + gap)
            elapsed = gap
        return self.least

    def _worst_or(self, worst, usual, least):
        if self.relentless:
            return worst
        return self.random.choice([worst, usual, usual, self.random.uniform(least, worst)])

    def _signs(self, worst_signs, worst):
        r = self.random
        return [s if s and (worst or r.random() < 0.7) else r.choice([-1, 1]) for s in worst_signs]

    def _measure(self, state, worst):
        """The errors make the state look safer than it is."""
        if not self.plant.errors:
            return list(state)
        signs = self.plant.attack(state, self.target)[2]
        signs = [sign or 1 for sign in signs] if worst else self._signs(signs, worst)
        return [x - s * e for x, s, e in zip(state, signs, self.plant.errors, strict=True)]

    def _move(self, end):
        plant = self.plant
        while (now := self.times[-1]) < end:
            while self.in_flight and self.in_flight[0][0] <= now:
                self.acting = self.in_flight.popleft()[1]
            until = min(end, self.in_flight[0][0]) if self.in_flight else end
            signs = self._signs(plant.attack(self.states[-1], self.target)[1], self.relentless)
            held = self.acting + [s * d for s, d in zip(signs, plant.disturbances, strict=True)]
            count = ceil((until - now) / LONGEST_STEP)
            time = (until - now) / max(count, 1)
            for left in reversed(range(count)):
                self.states.append(advance(plant.rates, self.states[-1], held, time))
                self.times.append(until - left * time)
                self.least = min(self.least, *plant.constraints(*self.states[-1]))
