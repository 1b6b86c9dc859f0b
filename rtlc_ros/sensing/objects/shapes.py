"""What a list says of its objects, whatever its message type. Places are complex numbers."""

from cmath import rect
from collections.abc import Callable, Sequence
from math import cos, pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rtlc_ros.sensing.odometry import MAX_SPEED
from rtlc_ros.sensing.sweep import BadReading, Flags, Floats, Places

MAX_OBJECTS = 500
MAX_CORNERS = 500  # of one polygon
MAX_POINTS = 20_000  # on all outlines
FARTHEST = 1e8  # m
LIMITS = (*[FARTHEST] * 4, MAX_SPEED, MAX_SPEED)
OCTAGON = [rect(0.5 / cos(pi / 8), (index + 0.5) * pi / 4) for index in range(8)]

Indices = NDArray[np.intp]
# x, y, z, yaw and the two parts of the velocity; then the corners, in the object's own frame
Object = tuple[tuple[float, float, float, float, float, float], Sequence[complex]]


def box(length: float, width: float) -> list[complex]:
    if length < 0.0 or width < 0.0:
        raise BadReading("has a negative size")
    corner = complex(length, width) / 2
    return [corner, -corner.conjugate(), -corner, corner.conjugate()]


def disc(diameter: float) -> list[complex]:
    """A polygon that holds it."""
    if diameter < 0.0:
        raise BadReading("has a negative size")
    return [diameter * corner for corner in OCTAGON]


class Outlines(NamedTuple):
    """Closed polygons, one after the other."""

    points: Places
    counts: Indices

    @property
    def starts(self) -> Indices:
        return np.cumsum(self.counts) - self.counts

    def following(self) -> Indices:
        """The index of each point's successor on its polygon."""
        following, starts = np.arange(1, len(self.points) + 1), self.starts
        following[starts + self.counts - 1] = starts
        return following

    def only(self, kept: Flags) -> "Outlines":
        return Outlines(self.points[np.repeat(kept, self.counts)], self.counts[kept])

    def divided(self, spacing: float) -> "Outlines":
        """With no edge longer than `spacing`: on a bend, a long side may reach in by its middle."""
        edges = self.points[self.following()] - self.points
        pieces = np.maximum(np.ceil(abs(edges) / spacing), 1).astype(np.intp)
        if (total := int(pieces.sum())) > MAX_POINTS:
            raise BadReading(f"has outlines longer than the limit of {MAX_POINTS * spacing:g} m")
        steps = np.arange(total) - np.repeat(np.cumsum(pieces) - pieces, pieces)
        points = np.repeat(self.points, pieces) + steps * np.repeat(edges / pieces, pieces)
        return Outlines(points, np.add.reduceat(pieces, self.starts))


class Objects(NamedTuple):
    frame: str
    centres: Places
    heights: Floats | None
    velocities: Places
    outlines: Outlines  # about each centre
    name: Callable[[int], str]

    @classmethod
    def of(
        cls, frame: str, found: list[Object], name: Callable[[int], str], own_axes: bool
    ) -> "Objects":
        """In the axes of `frame`, or `BadReading`."""
        numbers = np.array([each for each, _ in found], float).reshape(-1, 6)
        counts = np.array([len(outline) for _, outline in found], np.intp)
        if counts.sum() > MAX_POINTS:
            raise BadReading(f"has more than the limit of {MAX_POINTS} corners")
        corners = np.array([corner for _, outline in found for corner in outline], complex)
        sound = np.array((abs(numbers) < LIMITS).all(axis=1))
        sound[np.repeat(np.arange(len(found)), counts)[~(abs(corners) < FARTHEST)]] = False
        if not sound.all():
            raise BadReading(f"holds NaN or a number out of range [{name(int(sound.argmin()))}]")
        x, y, z, yaw, ahead, left = numbers.T
        headings, velocities = np.exp(1j * yaw), ahead + 1j * left
        outlines = Outlines(corners * np.repeat(headings, counts), counts)
        velocities = velocities * headings if own_axes else velocities
        return cls(frame, x + 1j * y, z, velocities, outlines, name)
