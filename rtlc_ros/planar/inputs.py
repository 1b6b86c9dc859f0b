"""Reads and checks what the caller passes."""

from math import inf, isnan, nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.planar.config import Twist
from rtlc_ros.planar.shape import Floats, Places

MAX_SPEED = 1000.0  # m/s and rad/s; beyond this a number is a fault
MAX_POINTS = 200_000

Fault = tuple[Status, str]


class Measurement:
    """The velocity and the points, `age` seconds ago. Each point is a disc."""

    FURTHEST = 1e15  # m; no accepted setting makes a stop this long

    def __init__(self, velocity: Twist, places: Places, radii: Floats | None, age: float) -> None:
        self.velocity, self.places, self.age = velocity, places, age
        self.radii = np.zeros(len(places)) if radii is None else radii
        with np.errstate(all="ignore"):
            self.ranges = np.abs(places) - self.radii

    def fault(self, timeout: float) -> Fault | None:
        if not self.age >= 0.0:
            return Status.INVALID, "the age of the state is negative or NaN"
        if self.age > timeout:
            return Status.STALE, "the state is older than state_timeout"
        if not is_plausible(self.velocity):
            return Status.INVALID, "the velocity is NaN or out of range"
        if len(self.places) > MAX_POINTS:
            return Status.INVALID, f"there are more than the limit of {MAX_POINTS} points"
        if not (self.ranges.min(initial=inf) > -self.FURTHEST and self.radii.min(initial=0.0) >= 0):
            return Status.INVALID, "a point is NaN, or its radius is out of range"
        return None


def is_plausible(twist: Twist, curvature: float | None = None) -> bool:
    return sum(map(abs, twist)) <= MAX_SPEED and not isnan(curvature or 0.0)


def as_twist(name: str, values: Any) -> Twist:
    try:
        ahead, left, turn = map(float, values)
    except OverflowError:
        return nan, nan, nan
    except (TypeError, ValueError):
        raise ConfigError(f"{name} must be three numbers: vx, vy and the turn rate") from None
    return ahead, left, turn


def as_places(points: ArrayLike) -> Places:
    try:
        array = np.ascontiguousarray(points, dtype=float)
    except OverflowError:
        return np.array([complex(nan, nan)])
    except (TypeError, ValueError):
        array = np.zeros(1)
    if array.size and array.shape[1:] != (2,):
        raise ConfigError("points must be an N × 2 array of x and y, in the robot's frame")
    return array.reshape(-1, 2).view(complex).ravel()
