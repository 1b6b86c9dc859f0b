"""Which measurements can be used at all."""

from math import inf, isnan
from typing import Final

from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.core.status import Fault, Status

State = tuple[float, float, float]  # the speed, the gap and the lead's speed
Vehicle = tuple[float, float]  # the gap to it, and its speed

MAX_SPEED: Final = 1000.0  # m/s; beyond this a reading is a fault
SPEED_NOISE: Final = 0.5  # m/s below zero, on top of the error bound, that still count as standing
AT_REST: Final = 0.01  # m/s; a speed controller with a lag never quite stops
KEEPING_THE_GAP: Final = "keeping the gap"
KEEPING_COMFORT: Final = "keeping to the comfort settings"
NO_ROOM: Final = "even full braking may not keep min_gap"
CONTRADICTED: Final = "; the lead's speed contradicts the gap, and is not trusted"
NO_GAP: Final[Fault] = (Status.INVALID, "gap is NaN")


def state_fault(
    bounds: Bounds, state: State, age: float, others: tuple[Vehicle, ...]
) -> Fault | None:
    """Why this state cannot be used, or None if it can. NaN fails every comparison."""
    speed, gap, lead_speed = state
    if not age >= 0.0:
        return Status.INVALID, "the age of the state is negative or NaN"
    if age > bounds.state_timeout:
        return Status.STALE, "the state is older than state_timeout"
    if not abs(speed) <= MAX_SPEED:
        return Status.INVALID, "speed is NaN or out of range"
    if speed < -SPEED_NOISE - bounds.speed_error:
        return Status.INVALID, "the vehicle is reversing"
    for other_gap, other_speed in others:
        if fault := _lead_fault(bounds, other_gap, other_speed):
            return fault[0], f"among the others, {fault[1]}"
    return _lead_fault(bounds, gap, lead_speed)


def _lead_fault(bounds: Bounds, gap: float, speed: float) -> Fault | None:
    if gap == inf:  # a clear road has no lead
        return None
    if isnan(gap):
        return NO_GAP
    if not abs(speed) <= MAX_SPEED:
        return Status.INVALID, "lead_speed is NaN or out of range"
    if speed < -max(SPEED_NOISE, bounds.oncoming_speed) - bounds.lead_speed_error:
        return Status.INVALID, "the lead is coming toward the vehicle, faster than oncoming_speed"
    return None
