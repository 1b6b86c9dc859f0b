"""Lemmas 2 and 3: the stopping area, which holds the robot at every instant of a plan."""

from itertools import pairwise
from math import inf, pi, tau
from typing import NamedTuple

import numpy as np

from rtlc_ros.planar.config import PlanarConfig
from rtlc_ros.planar.envelope import Envelope
from rtlc_ros.planar.shape import Floats, Shape, best_cosine, wrapped

SLICES = 8  # while the heading can still change; one more takes the rest of the stop
SHARES = [*((index + 1) / SLICES for index in range(SLICES)), inf]


class Area(NamedTuple):
    growth: Floats  # for each piece and direction: how much further it reaches than when standing
    way: float  # the furthest that the robot's origin goes
    stop_time: float


class Sweeper:
    def __init__(self, config: PlanarConfig, shape: Shape) -> None:
        self.shape, self._lag, self._is_car = shape, config.actuator_lag, config.base == "car"
        self._from_sides = wrapped(shape.angles - np.array([[0], [pi], [pi / 2], [-pi / 2]]))
        self._straight = np.maximum(np.cos(self._from_sides), 0.0)

    def area(self, envelope: Envelope, turn_error: float) -> Area:
        drives, lag = envelope.sides[:4], self._lag
        ways, driving = [side.way(lag) for side in drives], max(s.stop_time(lag) for s in drives)
        if self._is_car:
            turning = driving if any(envelope.curvatures) else 0.0
        else:
            turning = max(side.stop_time(lag) for side in envelope.sides[4:])
        if until := max(turning, driving if turn_error else 0.0):
            times = [until * share for share in SHARES]
            wander = [turn_error * min(time, driving) for time in times]
            growth = self._growth(envelope, times, *self._headings(envelope, times, wander))
        else:
            growth = np.dot(ways, self._straight)[None].repeat(len(self.shape.standing), axis=0)
        return Area(growth, sum(ways), max(driving, turning))

    def _headings(self, envelope: Envelope, times: list[float], wander: list[float]) -> Floats:
        """Lemma 2: the least and the greatest by the end of each slice, as two columns."""
        sides, lag = envelope.sides, self._lag
        if self._is_car:
            left, right = envelope.curvatures
            ways = [side.ways_by(times, lag) for side in sides[:2]]
            turns = np.dot([[right, left], [left, right]], ways)
        else:
            turns = np.array([sides[5].ways_by(times, lag), sides[4].ways_by(times, lag)])
        headings: Floats = np.minimum(turns + wander, tau)[..., None]
        headings[0] *= -1.0
        return headings

    def _growth(self, envelope: Envelope, times: list[float], low: Floats, high: Floats) -> Floats:
        """Lemma 3: what the corners gain by turning, and the origin by driving."""
        growth = self.shape.reach(low.item(-1), high.item(-1)) - self.shape.standing
        used, steps = [index for index in range(4) if envelope.sides[index].top], []
        for side in (envelope.sides[index] for index in used):
            # The lag's share of the way comes last, when the headings are at their widest.
            ways = [0.0, *side.ways_by(times[:-1], 0.0), side.way(self._lag)]
            steps += [end - start for start, end in pairwise(ways)]
        cosines = best_cosine(self._from_sides[used, None], low, high)
        growth += np.dot(steps, np.maximum(cosines, 0.0).reshape(-1, growth.shape[1]))
        return growth
