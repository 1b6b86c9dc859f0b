"""Lemma 4: how far the points are from a stopping area."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rtlc_ros.planar.shape import Flags, Floats, Indices, Places, Shape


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

    @cached_property
    def present(self) -> Floats:
        """The distances from the footprint itself."""
        return self.distances(0.0)

    @cached_property
    def sides(self) -> Indices:
        """The direction in which each lies from the footprint."""
        sides: Indices = self._beyond(0.0).argmax(axis=0)
        return sides

    def _beyond(self, growth: Floats | float) -> Floats:
        """A row for each direction, and a column for each pair."""
        reach = (self.shape.standing + growth).T
        beyond: Floats = self.shape.directions @ self.places.view(float).reshape(-1, 2).T
        beyond -= reach if reach.shape[1] == 1 else reach.take(self.pieces, axis=1)
        return beyond
