"""Reads and checks what the caller passes. What cannot be read becomes NaN, which is a fault."""

from math import inf, isnan, nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rtlc_ros.core import Status
from rtlc_ros.planar.clearance import Cloud
from rtlc_ros.planar.config import Twist
from rtlc_ros.planar.shape import Floats, Places

MAX_SPEED = 1000.0  # m/s and rad/s; beyond this a number is a fault
MAX_POINTS = 200_000
FURTHEST = 1e15  # m; no accepted setting makes a stop this long
SAMPLE = 24  # every so many points are looked at first, so that most others are quickly dismissed
UNREADABLE = (TypeError, ValueError, OverflowError)

Fault = tuple[Status, str]


class Measurement:
    """The velocity and the points, `age` seconds ago. Each point is a disc."""

    def __init__(self, velocity: Twist, places: Places, radii: Floats | None, age: float) -> None:
        self.velocity, self.age, self._places, self._radii = velocity, age, places, radii
        with np.errstate(all="ignore"):
            self._ranges: Floats = np.abs(places) if radii is None else np.abs(places) - radii
        self.least_range = float(self._ranges.min(initial=inf))

    def fault(self, timeout: float) -> Fault | None:
        if not self.age >= 0.0:
            return Status.INVALID, "the age of the state is negative or NaN"
        if self.age > timeout:
            return Status.STALE, "the state is older than state_timeout"
        if not is_plausible(self.velocity):
            return Status.INVALID, "the velocity is not three numbers, or is NaN or out of range"
        if len(self._places) > MAX_POINTS:
            return Status.INVALID, f"there are more than the limit of {MAX_POINTS} points"
        if isnan(self.least_range):
            return Status.INVALID, "a point is NaN, or the points are not N × 2 numbers"
        if self.least_range < -FURTHEST or (
            self._radii is not None and self._radii.min(initial=0.0) < 0.0
        ):
            return Status.INVALID, "a point's radius is out of range"
        return None

    def places_within(self, reach: float) -> Places:
        return self._places[self._ranges <= reach]

    def cloud_within(self, reach: float) -> Cloud:
        (near,) = (self._ranges <= min(reach, FURTHEST)).nonzero()
        if len(near) > 2 * SAMPLE:
            near = np.concatenate((near[::SAMPLE], near))
        places = self._places[near]
        radii = [0.0] * len(near) if self._radii is None else self._radii[near].tolist()
        return places.real.tolist(), places.imag.tolist(), radii


def is_plausible(twist: Twist, curvature: float | None = None) -> bool:
    return sum(map(abs, twist)) <= MAX_SPEED and not isnan(curvature or 0.0)


def as_number(value: Any) -> float:
    try:
        return float(value)
    except UNREADABLE:
        return nan


def as_twist(values: Any) -> Twist:
    try:
        ahead, left, turn = map(float, () if isinstance(values, str | bytes) else values)
    except UNREADABLE:
        return nan, nan, nan
    return ahead, left, turn


def as_places(points: ArrayLike) -> Places:
    try:
        array = np.ascontiguousarray(points, dtype=float)
    except UNREADABLE:
        array = np.zeros(1)
    if array.size and array.shape[1:] != (2,):
        return np.array([complex(nan, nan)])
    return array.reshape(-1, 2).view(complex).ravel()
