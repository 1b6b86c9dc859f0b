"""`avoid: slow`: the largest multiple of a twist that is proved."""

import numpy as np

from rtlc_ros.core.search import largest_admissible
from rtlc_ros.planar.clearance import Pairs
from rtlc_ros.planar.config import Twist
from rtlc_ros.planar.proof import Blockers, Proof, scaled

FINEST = 0.002  # m/s, the slowest twist that is worth sending
FEW = 32  # pairs that a search looks at
ROUNDS = 4


def slowed(proof: Proof, twist: Twist, curvature: float, blockers: Blockers) -> Twist:
    """Searches with the few worst blockers, and tests all points. Zero if that keeps failing."""
    for _ in range(ROUNDS):
        worst = blockers.pairs.where(np.argsort(blockers.urgency)[:FEW])
        twist = scaled(twist, _largest_scale(proof, worst, twist, curvature, blockers.spare))
        if not any(twist) or not (left := proof.in_the_way(twist, curvature)):
            return twist
        blockers = left
    return scaled(twist, 0.0)


def _largest_scale(
    proof: Proof, pairs: Pairs, twist: Twist, curvature: float, lacking: float
) -> float:
    def spare(scale: float, _: None = None) -> float:
        if scale == 1.0:
            return lacking
        return proof.least_spare(pairs, scaled(twist, scale), curvature)

    speed = proof.shape.top_speed(twist)
    if speed <= FINEST or (at_rest := spare(least := FINEST / speed)) < 0.0:
        return 0.0
    # The area only starts to grow near the present speed, so that is the first guess.
    present = min(proof.shape.top_speed(proof.velocity) / speed, 0.9)
    guess = max(present, 0.5 * at_rest / (at_rest - lacking))
    slope = (at_rest - lacking) / (1.0 - min(present, 0.7))
    return largest_admissible(spare, None, least, 1.0, guess, slope, 10 * least)
