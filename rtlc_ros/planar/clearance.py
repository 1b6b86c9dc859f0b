"""Lemma 4: how far the points are from a stopping area."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rtlc_ros.planar.shape import Flags, Floats, Indices, Places, Shape

MANY = 200  # pairs, from which a rough look first saves time


@dataclass
class Pairs:
    """Pairs of a point and a convex piece of the footprint."""

    shape: Shape
    places: Places
    radii: Floats
    pieces: Indices

    @classmethod
    def of(cls, shape: Shape, places: Places, radii: Floats) -> "Pairs":
        count = len(shape.standing)
        if count == 1:
            return cls(shape, places, radii, np.zeros(len(places), np.intp))
        pieces = np.arange(count).repeat(len(places))
        return cls(shape, np.concatenate([places] * count), np.concatenate([radii] * count), pieces)

    def __len__(self) -> int:
        return len(self.places)

    def where(self, chosen: Flags | Indices) -> "Pairs":
        return Pairs(self.shape, self.places[chosen], self.radii[chosen], self.pieces[chosen])

    def distances(self, growth: Floats | float) -> Floats:
        """From the area with this growth. They are never too long."""
        distances: Floats = self._beyond(growth).max(axis=0) - self.radii
        return distances

    def distances_below(self, growth: Floats, limit: float, with_least: bool = False) -> Floats:
        """The same below `limit`, and perhaps for the least. Others may be shorter than that."""
        if len(self) < MANY:
            return self.distances(growth)
        distances: Floats = self._beyond(growth, self.shape.coarse).max(axis=0) - self.radii
        if with_least:
            likely = self.where(distances.argmin(keepdims=True))
            limit = max(limit, likely.distances(growth).item())
        unsure = distances < limit
        distances[unsure] = self.where(unsure).distances(growth)
        return distances

    def shares(self, growth: Floats, needed: float) -> tuple[Floats, Floats]:
        """For each: the share of this growth that it would allow, and the growth that decides."""
        toward = np.maximum(growth, 1e-9)
        shares = (self._beyond(0.0) - (self.radii + needed)) / self._of_pieces(toward)
        sides = shares.argmax(axis=0)
        return shares[sides, np.arange(len(self))], toward[self.pieces, sides]

    @cached_property
    def present(self) -> Floats:
        """The distances from the footprint itself."""
        return self.distances(0.0)

    @cached_property
    def sides(self) -> Indices:
        """The direction in which each lies from the footprint."""
        sides: Indices = self._beyond(0.0).argmax(axis=0)
        return sides

    def _beyond(self, growth: Floats | float, rows: Indices | slice = slice(None)) -> Floats:
        """A row for each direction, and a column for each pair."""
        beyond: Floats = self.shape.directions[rows] @ self.places.view(float).reshape(-1, 2).T
        beyond -= self._of_pieces((self.shape.standing + growth)[:, rows])
        return beyond

    def _of_pieces(self, values: Floats) -> Floats:
        return values.T if len(values) == 1 else values.T.take(self.pieces, axis=1)
