"""What every kind of sensor is turned into: a fan of beams."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import copysign, cos, inf, nan, radians, tau
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from rtlc_ros.messages.channel import Message
from rtlc_ros.sensing.config import SensorConfig
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.mask import Mask

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Places = NDArray[np.complex128]  # x + iy, so that a rotation is a product

STRAIGHT_AHEAD = radians(10)  # to either side
ROUGHLY_AHEAD = radians(30)


class BadReading(ValueError):
    """The message cannot be used. The text follows the sensor's name in a reason."""


@dataclass(slots=True)
class Sweep:
    first: float  # rad, the angle of the first beam
    step: float  # rad from one beam to the next
    ranges: Floats  # as REP 117: +inf is no return, -inf too close, NaN unknown
    min_range: float
    max_range: float
    duration: float = 0.0  # s from the first beam to the last
    in_order: bool = False  # the beams were taken one after the other, evenly
    spread: float = 0.0  # how far a return may be from its beam, for each metre of range
    is_cone: bool = False  # all its beams are one measurement
    level: bool = False  # the angles are already those of the robot's frame
    proves_life: bool = False  # it shows a working sensor, even without a return

    @property
    def width(self) -> float:
        return abs(self.step) * (len(self.ranges) - 1)

    @property
    def start(self) -> float:
        """The angle at which the fan starts, going anticlockwise."""
        return self.first if self.step > 0 else self.first - self.width

    @property
    def is_round(self) -> bool:
        return self.width + 1.5 * abs(self.step) >= tau

    def covers(self, other: "Sweep") -> bool:
        """Drivers vary their first angle and their count a little from scan to scan."""
        slack = 0.03 + 2 * abs(self.step)
        into = (other.start - self.start + slack) % tau
        return self.is_round or into + other.width <= self.width + 2 * slack

    def beside(self, angles: Floats) -> tuple[Floats, Floats]:
        """The ranges of the two beams on either side of each angle. NaN outside the fan."""
        count, turns = len(self.ranges), (angles - self.first) * copysign(1 / tau, self.step)
        turns -= np.floor(turns)
        index = np.minimum(turns * (tau / abs(self.step)), count).astype(np.intp)
        around = self.ranges[0] if self.is_round else nan
        padded = np.concatenate((self.ranges, (around, around)))
        return padded[index], padded[1:][index]


class SensorKind(Protocol):
    def read(self, message: Message, config: SensorConfig, mounting: Mounting, mask: Mask) -> Sweep:
        """Or raise `BadReading`."""


def by_rep_117(ranges: Any, no_return: str, max_range: float) -> Floats:
    """A copy in which the driver's own word for "no return" is +inf."""
    with np.errstate(invalid="ignore"):  # a signalling NaN warns when it is widened
        values = np.array(ranges, dtype=float)
    if no_return == "zero":
        values[values == 0.0] = inf
    elif no_return == "nan":
        values[np.isnan(values)] = inf
    elif no_return == "max" and max_range > 0:
        values[values >= max_range * 0.999] = inf
    return values


class Fan:
    """The directions of a sweep's beams, seen from above. Sweep after sweep shares one."""

    def __init__(self, first: float, step: float, count: int, x_axis: complex, y_axis: complex):
        angles = first + step * np.arange(count)
        self.along: Places = np.cos(angles) * x_axis + np.sin(angles) * y_axis  # for each metre
        self.lengths: Floats = np.maximum(abs(self.along), 1e-9)
        self.shares = np.linspace(0, 1, count)  # of the sweep's duration
        self._step = abs(step)

    @cached_property
    def straight_ahead(self) -> Indices:
        return self._within(STRAIGHT_AHEAD)

    @cached_property
    def roughly_ahead(self) -> Indices:
        return self._within(ROUGHLY_AHEAD)

    @cached_property
    def looks_ahead(self) -> bool:
        """And not just at the floor or the ceiling there."""
        return bool((self.lengths[self.straight_ahead] > 0.3).any())

    def _within(self, angle: float) -> Indices:
        return (self.along.real >= cos(max(angle, self._step)) * self.lengths).nonzero()[0]


fan_of = lru_cache(maxsize=64)(Fan)
