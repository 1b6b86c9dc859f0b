"""Planners that see no obstacle. Each maps the time and the robot's state to (speed, turn rate)."""

from cmath import phase, rect
from math import copysign, pi, sin

import numpy as np

TOP_SPEED, TOP_TURN = 1.5, 2.5  # of the reckless one


class Reckless:
    """Lurches, spins, reverses and swerves, and changes its mind at any moment."""

    def __init__(self, seed):
        self._random, self._until, self._command = np.random.default_rng([seed, 2]), 0.0, None

    def __call__(self, time, _state):
        if time >= self._until:
            random = self._random
            speed, turn = random.uniform(0.3, 1, 2) * (TOP_SPEED, TOP_TURN * random.choice([-1, 1]))
            moves = [(speed, 0), (-speed, 0), (0, turn), (speed, turn), (-speed, turn)]
            moves += [(speed, turn / 4), (-speed, turn / 4)]
            self._command = tuple(map(float, moves[random.integers(len(moves))]))
            self._until = time + random.choice([0.1, 0.5, 1.5, 3.0])
        return self._command


class PathFollower:
    """Pure pursuit at 1 m/s, which turns on the spot when the path is far to one side."""

    SPEED, TURN, LOOKAHEAD, FAR_ASIDE = 1.0, 1.5, 0.6, pi / 4

    def __init__(self, path):
        along = np.append(0, np.cumsum(abs(np.diff(path))))
        self.path, self._index = np.interp(np.arange(0, along[-1], 0.01), along, path), 0

    def __call__(self, _time, state):
        self._index += int(abs(self.path[self._index :][:100] - state.place).argmin())
        target = self.path[min(self._index + round(self.LOOKAHEAD / 0.01), len(self.path) - 1)]
        offset = (target - state.place) * rect(1, -state.heading)
        if abs(bearing := phase(offset)) > self.FAR_ASIDE:
            return 0.0, copysign(self.TURN, bearing)
        curvature = 2 * sin(bearing) / abs(offset)
        speed = self.SPEED / max(1.0, self.SPEED * abs(curvature) / self.TURN)
        return float(speed), float(speed * curvature)
