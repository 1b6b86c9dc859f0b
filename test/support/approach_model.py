"""The baseline: a tuned approach model, written from a description of the method.

It moves the footprint along the commanded twist, and scales the twist by the time to the first
point. It knows neither the speed nor the braking. Tuned means: one point counts, and it pads.
"""

from cmath import rect

import numpy as np

from support.mujoco_robot import ANGLES
from support.obstacle_worlds import HALF

LOOKS_AHEAD, STEP, PADDING = 1.2, 0.1, 0.05  # s, s and m
TIMES = np.arange(round(LOOKS_AHEAD / STEP) + 1)[:, None] * STEP


class TunedApproachModel:
    def __init__(self):
        self._points = np.zeros(0, complex)

    def see(self, ranges, odometry, _taken, _now):
        hit = np.isfinite(ranges)
        self._points = odometry.place + ranges[hit] * np.exp(1j * (ANGLES[hit] + odometry.heading))

    def decide(self, command, odometry, _now):
        (speed, turn), points = command, self._points - odometry.place
        chords = speed * TIMES * np.sinc(turn * TIMES / (2 * np.pi)) * np.exp(0.5j * turn * TIMES)
        seen = (points * rect(1, -odometry.heading) - chords) * np.exp(-1j * turn * TIMES)
        inside = (abs(seen.real) <= HALF.real + PADDING) & (abs(seen.imag) <= HALF.imag + PADDING)
        if not inside.any():
            return command
        # A step is timed by its start. Timed by its end, the robot would creep into the padding.
        share = max(int(inside.any(axis=1).argmax()) - 1, 0) * STEP / LOOKS_AHEAD
        return speed * share, turn * share
