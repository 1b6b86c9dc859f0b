"""Lemmas 2 and 3: the stopping area, which holds the robot at every instant of a plan."""

from math import pi
from typing import NamedTuple

import numpy as np

from rtlc_ros.planar.config import PlanarConfig
from rtlc_ros.planar.envelope import Envelope
from rtlc_ros.planar.shape import Floats, Shape, best_cosine, wrapped

SLICES = 8  # while the heading can still change; one more takes the rest of the stop
SHARES = np.append(np.arange(1, SLICES + 1) / SLICES, np.inf)


class Area(NamedTuple):
    growth: Floats  # for each piece and direction: how much further it reaches than when standing
    way: float  # the furthest that the robot's origin goes
    stop_time: float


class Sweeper:
    def __init__(self, config: PlanarConfig, shape: Shape) -> None:
        self._shape, self._lag, self._is_car = shape, config.actuator_lag, config.base == "car"
        self._from_side = [wrapped(shape.angles - side) for side in (0, pi, pi / 2, -pi / 2)]

    def area(self, envelope: Envelope, turn_error: float) -> Area:
        sides, lag = envelope.sides, self._lag
        driving = max(side.stop_time(lag) for side in sides[:4])
        turning = driving if self._is_car else max(side.stop_time(lag) for side in sides[4:])
        until = max(turning, driving if turn_error else 0.0)
        times = (until or 1.0) * SHARES
        low, high = self._headings(envelope, times, turn_error * np.minimum(times, driving))
        growth = self._shape.reach(low[-1, 0], high[-1, 0]) - self._shape.standing
        for side, angles in zip(sides, self._from_side, strict=False):
            if side.top:
                # The lag's share of the way comes last, when the headings are at their widest.
                ways = side.way_by(times, 0.0)
                ways[-1] = side.way(lag)
                ways[1:] -= ways[:-1].copy()
                growth += ways @ np.maximum(best_cosine(angles, low, high), 0.0)
        way = sum(side.way(lag) for side in sides[:4])
        return Area(growth, way, max(driving, turning))

    def _headings(self, envelope: Envelope, times: Floats, wander: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest by the end of each slice, as columns."""
        sides, lag = envelope.sides, self._lag
        if self._is_car:
            (left, right), ahead = envelope.curvatures, sides[0].way_by(times, lag)
            back = sides[1].way_by(times, lag)
            high, low = wander + left * ahead + right * back, wander + right * ahead + left * back
        else:
            high, low = (wander + s.way_by(times, lag) if s.top else wander for s in sides[4:])
        return -low[:, None], high[:, None]
