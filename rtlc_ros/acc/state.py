"""Which measurements can be used at all."""

from math import inf

from rtlc_ros.acc.config import AccConfig
from rtlc_ros.core.status import Status

MAX_SPEED = 1000.0  # m/s; beyond this a reading is a fault
SPEED_NOISE = 0.5  # m/s below zero, on top of the error bound, that still count as standing
KEEPING_THE_GAP = "keeping the gap"
NO_ROOM = "even full braking may not keep min_gap"
NO_GAP = Status.INVALID, "gap is NaN"


def state_fault(
    config: AccConfig, speed: float, gap: float, lead_speed: float, age: float
) -> tuple[Status, str] | None:
    """Why this state cannot be used, or None if it can. NaN fails every comparison."""
    forward = 0.0 <= speed <= MAX_SPEED and 0.0 <= lead_speed <= MAX_SPEED
    if forward and gap == gap and 0.0 <= age <= config.state_timeout:  # the usual case, first
        return None
    if not age >= 0.0:
        return Status.INVALID, "the age of the state is negative or NaN"
    if age > config.state_timeout:
        return Status.STALE, "the state is older than state_timeout"
    if not -MAX_SPEED <= speed <= MAX_SPEED:
        return Status.INVALID, "speed is NaN or out of range"
    if speed < -SPEED_NOISE - config.speed_error:
        return Status.INVALID, "the vehicle is reversing"
    if gap == inf:  # a clear road has no lead
        return None
    if gap != gap:
        return NO_GAP
    if not -MAX_SPEED <= lead_speed <= MAX_SPEED:
        return Status.INVALID, "lead_speed is NaN or out of range"
    if lead_speed < -SPEED_NOISE - config.lead_speed_error:
        return Status.INVALID, "the lead is coming toward the vehicle"
    return None


def worst_state(
    config: AccConfig, speed: float, gap: float, lead_speed: float
) -> tuple[float, float, float]:
    """(h, speed, lead speed) at the worst corner of the error bounds."""
    speed += config.speed_error
    lead_speed -= config.lead_speed_error
    return (
        gap - config.gap_error - config.min_gap,
        speed if speed > 0.0 else 0.0,
        lead_speed if lead_speed > 0.0 and gap < inf else 0.0,
    )
