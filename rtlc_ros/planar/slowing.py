"""`avoid: slow`: the largest multiple of a twist that is proved."""

from math import inf, sqrt
from typing import Final

from rtlc_ros.planar.clearance import Pair
from rtlc_ros.planar.config import Twist
from rtlc_ros.planar.envelope import scaled
from rtlc_ros.planar.proof import Plan, Proof

FINEST: Final = 0.002  # m/s, the slowest twist that is worth sending
TOLERANCE: Final = 0.02  # the share of the largest twist that a search may miss
ROUNDS: Final = 12
PROBES: Final = 12


def slowed(proof: Proof, plan: Plan, blocker: Pair) -> tuple[Twist, Pair]:
    """Slows for the worst point, until none is in the way. Also returns the last such point."""
    for _ in range(ROUNDS):
        slower = _fastest_past(proof, plan, blocker)
        if slower is None:
            break
        worst = proof.in_the_way(slower)
        if worst is None:
            return slower.twist, blocker
        plan, blocker = slower, worst
    return (0.0, 0.0, 0.0), blocker


def _fastest_past(proof: Proof, plan: Plan, blocker: Pair) -> Plan | None:
    """A secant search, for this one point. Safety does not rest on it: the result is proved."""
    vx, vy, turn = plan.twist
    speed = sqrt(vx * vx + vy * vy) + abs(turn) * proof.limits.body.radius
    if speed <= 2 * FINEST:
        return None
    least, low, high = FINEST / speed, 0.0, 1.0
    last, last_spare = 1.0, blocker.distance - plan.needed
    root = _estimate(proof, plan, blocker)
    fastest: Plan | None = None
    for _ in range(PROBES):
        resolution = max(TOLERANCE * min(root, high), least)
        if high - low <= 1.01 * resolution:
            break
        scale = max(root - resolution / 2, low + resolution)
        slower = proof.plan(scaled(plan.twist, scale), plan.curvature)
        pair = blocker.measured_from(slower.area)
        spare = pair.distance - slower.needed
        if spare >= 0.0 or proof.excuses(pair, slower):
            low, fastest = scale, slower
        else:
            high = scale
        slope = (last_spare - spare) / (scale - last)
        root = scale + spare / slope if slope > 0.0 else inf
        if root >= high or (low > 0.0 and root < low):
            root = (low + high) / 2
        last, last_spare = scale, spare
    return fastest


def _estimate(proof: Proof, plan: Plan, blocker: Pair) -> float:
    """The scale at which a straight stop would just fit."""
    present = blocker.measured_from(proof.limits.footprint)
    share = 0.0
    for face in (present.face, blocker.face):
        room = present.beyond(proof.limits.footprint, face) - plan.needed
        share = max(share, room / max(plan.area.growth(present.piece, face), 1e-9))
    (vx, vy, turn), (ahead, aside, about) = plan.twist, proof.limits.decels
    linear = proof.response_time
    square = max(abs(vx) / ahead, max(abs(vy) / aside, abs(turn) / about)) / 2
    way = min(share, 1.0) * (linear + square)
    return 2 * way / (linear + sqrt(linear * linear + 4 * square * way))
