"""Lemma 4: how far the points are from a stopping area, and when they may be nearer."""

import numpy as np
from numpy.typing import NDArray

from rtlc_ros.planar.shape import Floats, Places, Shape

Flags = NDArray[np.bool_]
ROUNDING = 1e-9  # m
ALONG_A_LINE = 1e-4  # m; the points of a straight wall differ by this much from rounding alone


class Pairs:
    """Pairs of a point and a convex piece of the footprint. Each is a column."""

    def __init__(
        self, places: Places, radii: Floats, pieces: NDArray[np.intp], room: Floats
    ) -> None:
        self.places, self.radii, self.pieces = places, radii, pieces
        self._room = room  # along each direction, from the standing piece to the point's disc

    @classmethod
    def of(cls, shape: Shape, places: Places, radii: Floats | None) -> "Pairs":
        along, count = shape.project(places), len(shape.standing)
        if radii is None:
            radii = np.zeros(len(places))
        else:
            along -= radii
        if count == 1:
            along -= shape.standing.T
            return cls(places, radii, np.zeros(len(places), np.intp), along)
        room = np.concatenate([along - reach[:, None] for reach in shape.standing], axis=1)
        pieces = np.repeat(np.arange(count), len(places))
        return cls(np.tile(places, count), np.tile(radii, count), pieces, room)

    def __len__(self) -> int:
        return len(self.places)

    def where(self, chosen: Flags) -> "Pairs":
        index = np.flatnonzero(chosen)
        room = self._room.take(index, axis=1)
        return Pairs(self.places[index], self.radii[index], self.pieces[index], room)

    def distances(self, growth: Floats | None = None) -> Floats:
        """From the area with this growth, or from the footprint. They are never too long."""
        distances: Floats = self._beyond(growth).max(axis=0)
        return distances

    def nearest_sides(self) -> NDArray[np.intp]:
        """The direction in which each lies from the footprint."""
        sides: NDArray[np.intp] = self._room.argmax(axis=0)
        return sides

    def lines(self, gap: float, floor: float, pieces: int) -> Floats:
        """For each piece and direction: how near a point inside `gap` already is, else infinity."""
        lines, present = np.full((pieces, len(self._room)), np.inf), self.distances()
        near = (present < gap) & (present > 0.0)
        np.minimum.at(lines, (self.pieces[near], self.nearest_sides()[near]), present[near])
        allowed: Floats = np.maximum(lines, floor) - ALONG_A_LINE
        return allowed

    def _beyond(self, growth: Floats | None) -> Floats:
        if growth is None:
            return self._room
        return self._room - (growth.T if len(growth) == 1 else growth.T[:, self.pieces])
