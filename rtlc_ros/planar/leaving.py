"""Lemmas 5 and 6: what a robot may still do when a point is already too near."""

from math import hypot, inf

import numpy as np

from rtlc_ros.planar.clearance import Pairs
from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.shape import Flags, Floats

ROUNDING = 1e-12  # m
ALONG_A_LINE = 1e-4  # m; the points of a straight wall differ by this much from rounding alone
AWAY = 0.3  # the share of its speed with which a robot that tracks badly must move away


def comes_no_nearer(pairs: Pairs, growth: Floats, gap_error: float) -> Flags:
    """Lemma 5: the area does not grow toward the point, wherever within its error that is."""
    grows = growth > ROUNDING
    excused: Flags = ~grows[pairs.pieces, pairs.sides]
    if excused.any():
        rest = pairs.where(excused)
        facing = pairs.shape.facing(rest.places, rest.radii + gap_error, rest.pieces)
        excused[excused] = ~(facing & grows[rest.pieces]).any(axis=1)
    return excused


def outruns_its_errors(pairs: Pairs, twist: Twist, wobble: float) -> Flags:
    """P8: the twist leads clearly away from the point."""
    toward = pairs.shape.directions[pairs.sides] @ twist[:2]
    outruns: Flags = toward <= -max(AWAY * hypot(twist[0], twist[1]), wobble)
    return outruns


class Predicament:
    """Remembers whether the theorem holds, and if not, how near the robot was found."""

    def __init__(self) -> None:
        self.is_covered = False
        self.floor: float | None = None

    def clear(self) -> None:
        self.is_covered, self.floor = True, None

    def lines(self, config: PlanarConfig, near: Pairs) -> Floats | None:
        """Lemma 6: for each piece and direction, the distance at which it may drive along.

        None while the theorem holds, since nothing may be given away then.
        """
        shape, error, present = near.shape, config.gap_error, near.present
        furthest = shape.at_most(present + near.radii) + near.radii + error
        if furthest.min() < config.min_gap:
            self.is_covered = False
        too_near = present < config.min_gap + error
        if self.is_covered or not too_near.any():
            return None
        # The floor follows the robot out, but not by what noise could explain, and never back in.
        least = float(present.min())
        self.floor = max(least, error) if self.floor is None else max(self.floor, least - 2 * error)
        lines = np.full(shape.standing.shape, inf)
        near = near.where(too_near & (present > 0.0))
        np.minimum.at(lines, (near.pieces, near.sides), near.present)
        allowed: Floats = np.maximum(lines, self.floor) - ALONG_A_LINE
        return allowed
