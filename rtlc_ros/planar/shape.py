"""The footprint, and how far it reaches along each of a set of directions."""

from math import pi, tau

import numpy as np
from numpy.typing import NDArray

from rtlc_ros.planar.config import PlanarConfig
from rtlc_ros.planar.pieces import convex_pieces

Floats = NDArray[np.float64]
Places = NDArray[np.complex128]  # x + iy

EVEN_DIRECTIONS = 48
LONG_EDGES = 8  # their normals are directions too, so that the distance from them is exact
OUTLINE_POINTS = 24


def wrapped(angles: Floats) -> Floats:
    return (angles + pi) % tau - pi


def best_cosine(angles: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """The largest cos(angle - heading), over the headings from `low` to `high`.

    The angles are within ±pi, and the headings include 0.
    """
    off = abs(angles - (high + low) / 2) % tau
    cosines: Floats = np.cos(np.maximum(np.minimum(off, tau - off) - (high - low) / 2, 0.0))
    return cosines


class Shape:
    def __init__(self, config: PlanarConfig) -> None:
        pieces = convex_pieces(config.footprint) if config.footprint else [[0j]]
        self._rounding = 0.0 if config.footprint else config.robot_radius
        edges = [ring[i] - ring[i - 1] for ring in pieces for i in range(len(ring))]
        longest = np.array(sorted(filter(None, edges), key=abs)[-LONG_EDGES:], complex)
        self.angles = wrapped(np.arange(EVEN_DIRECTIONS) * tau / EVEN_DIRECTIONS)
        for normal in np.angle(longest * -1j):
            if abs(wrapped(self.angles - normal)).min() > 1e-9:
                self.angles = np.append(self.angles, normal)
        self.directions = np.stack((np.cos(self.angles), np.sin(self.angles)), axis=1)

        most = max(map(len, pieces))
        corners = np.array([ring + ring[:1] * (most - len(ring)) for ring in pieces])
        self._corners: Places = corners.ravel()
        self._lengths = abs(corners)[..., None]
        self._bearings = wrapped(self.angles - np.angle(corners)[..., None])
        self.standing = self.reach(0.0, 0.0)
        self.radius = float(self._lengths.max()) + self._rounding
        ring = [complex(*corner) for corner in config.footprint]
        self.outline = _spread_along(ring) if ring else self._rounding * _circle()

    def reach(self, low: float, high: float) -> Floats:
        """Lemma 3: for each piece and direction, over the headings from `low` to `high`."""
        of_corners = self._lengths * best_cosine(self._bearings, low, high)
        reach: Floats = of_corners.max(axis=1) + self._rounding
        return reach

    def reach_along(self, direction: complex) -> float:
        return float((self._corners * direction.conjugate()).real.max()) + self._rounding

    def project(self, places: Places) -> Floats:
        """A row for each direction."""
        return self.directions @ np.stack((places.real, places.imag))

    def distances(self, places: Places) -> Floats:
        """From the standing footprint. They are never too long, and negative inside it."""
        distances: Floats = (self.project(places) - self.standing[..., None]).max(1).min(0)
        return distances


def _circle() -> Places:
    points: Places = np.exp(1j * tau * np.arange(OUTLINE_POINTS) / OUTLINE_POINTS)
    return points


def _spread_along(ring: list[complex]) -> Places:
    closed = np.array([*ring, ring[0]])
    way = np.append(0.0, np.cumsum(abs(np.diff(closed))))
    stops = np.union1d(way[:-1], np.linspace(0, way[-1], OUTLINE_POINTS, endpoint=False))
    points: Places = np.interp(stops, way, closed.real) + 1j * np.interp(stops, way, closed.imag)
    return points
