"""`avoid: slow`: the largest multiple of a twist that is proved."""

from math import sqrt

import numpy as np

from rtlc_ros.core.search import largest_admissible
from rtlc_ros.planar.config import Twist
from rtlc_ros.planar.proof import Blockers, Proof, scaled

FINEST = 0.002  # m/s, the slowest twist that is worth sending
TOLERANCE = 0.03  # the share of the largest twist that a search may miss
FEW = 32  # pairs that a search looks at
ROUNDS = 4


def slowed(proof: Proof, twist: Twist, curvature: float, blockers: Blockers) -> Twist:
    """Searches with the few worst blockers, and tests all points. Zero if that keeps failing."""
    for _ in range(ROUNDS):
        twist = scaled(twist, _largest_scale(proof, blockers, twist, curvature))
        if not any(twist) or not (left := proof.in_the_way(twist, curvature)):
            return twist
        blockers = left
    return scaled(twist, 0.0)


def _largest_scale(proof: Proof, blockers: Blockers, twist: Twist, curvature: float) -> float:
    if (speed := proof.shape.top_speed(twist)) <= FINEST:
        return 0.0
    worst = np.argsort(blockers.shares)[:FEW]
    pairs, least = blockers.pairs.where(worst), FINEST / speed

    def spare(scale: float, _: None = None) -> float:
        if scale == 1.0:
            return -1.0  # they are its blockers
        return proof.least_spare(pairs, scaled(twist, scale), curvature)

    guess, slope = _estimate(proof, twist, blockers.shares.item(worst[0]))
    resolution = max(TOLERANCE * guess, least)
    if guess < 20 * least and spare(least) < 0.0:
        return 0.0
    guess = min(guess - resolution / 2, 1.0 - 2.01 * resolution)
    slope *= blockers.growths.item(worst[0])
    return largest_admissible(spare, None, least, 1.0, guess, slope, resolution)


def _estimate(proof: Proof, twist: Twist, share: float) -> tuple[float, float]:
    """(The scale at which a straight stop takes this share of its way, the share's slope there)."""
    linear, square = proof.response_time, proof.braking_time(twist) / 2
    way = min(max(share, 0.0), 1.0) * (linear + square)
    rate = sqrt(linear * linear + 4 * square * way)
    return 2 * way / (linear + rate), rate / (linear + square)
