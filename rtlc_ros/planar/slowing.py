"""`avoid: slow`: the largest multiple of a twist that is proved."""

from math import sqrt
from typing import Final

from rtlc_ros.core.search import largest_admissible
from rtlc_ros.planar.clearance import Pair
from rtlc_ros.planar.config import Twist
from rtlc_ros.planar.envelope import scaled
from rtlc_ros.planar.proof import Plan, Proof

FINEST: Final = 0.002  # m/s, the slowest twist that is worth sending
TOLERANCE: Final = 0.02  # the share of the largest twist that a search may miss
ROUNDS: Final = 12


def slowed(proof: Proof, plan: Plan, blocker: Pair) -> tuple[Twist, Pair]:
    """Slows for the worst point, until none is in the way. Also returns the last such point."""
    for _ in range(ROUNDS):
        scale = _largest_scale(proof, plan, blocker)
        if scale == 0.0:
            break
        plan = proof.plan(scaled(plan.twist, scale), plan.curvature)
        worst = proof.in_the_way(plan)
        if worst is None:
            return plan.twist, blocker
        blocker = worst
    return (0.0, 0.0, 0.0), blocker


def _largest_scale(proof: Proof, plan: Plan, blocker: Pair) -> float:
    vx, vy, turn = plan.twist
    speed = sqrt(vx * vx + vy * vy) + abs(turn) * proof.limits.body.radius
    if speed <= 2 * FINEST:
        return 0.0

    def spare(scale: float, _: None = None) -> float:
        slower = proof.plan(scaled(plan.twist, scale), plan.curvature)
        pair = blocker.measured_from(slower.area)
        left = pair.distance - slower.needed
        return slower.needed if left < 0.0 and proof.excuses(pair, slower) else left

    least, (guess, slope) = FINEST / speed, _estimate(proof, plan, blocker)
    resolution = max(TOLERANCE * guess, least)
    if guess < 20 * least and spare(least) < 0.0:
        return 0.0
    guess = min(guess - resolution / 2, 1.0 - 2.01 * resolution)
    scale = largest_admissible(spare, None, least, 1.0, guess, slope, resolution)
    return 0.0 if scale == least and spare(least) < 0.0 else scale


def _estimate(proof: Proof, plan: Plan, blocker: Pair) -> tuple[float, float]:
    """The scale at which a straight stop would just fit, and the fall of the distance there."""
    present = blocker.measured_from(proof.limits.footprint)
    growth = max(plan.area.growth(present.piece, present.face), 1e-9)
    share = min(max((present.distance - plan.needed) / growth, 0.0), 1.0)
    (vx, vy, turn), (ahead, aside, about) = plan.twist, proof.limits.decels
    linear = proof.response_time
    square = max(abs(vx) / ahead, max(abs(vy) / aside, abs(turn) / about)) / 2
    way = share * (linear + square)
    rate = sqrt(linear * linear + 4 * square * way)
    return 2 * way / (linear + rate), growth * rate / (linear + square)
