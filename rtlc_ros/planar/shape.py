"""The footprint, and how far it reaches along each of a set of directions."""

from math import cos, hypot, pi, tau

import numpy as np
from numpy.typing import NDArray

from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.pieces import convex_pieces

Floats = NDArray[np.float64]
Places = NDArray[np.complex128]  # x + iy
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

EVEN_DIRECTIONS = 48
WIDEST_COSINE = cos(pi / EVEN_DIRECTIONS)  # between any direction and the nearest of them
OUTLINE_POINTS = 24


def wrapped(angles: Floats) -> Floats:
    return (angles + pi) % tau - pi


def best_cosine(angles: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """The largest cos(angle - heading), over the headings from `low` to `high`.

    The angles are within ±pi. The headings include 0, and are within ±2 pi.
    """
    off = abs(pi - abs(angles - (high + low) / 2))  # from the opposite of the middle heading
    cosines: Floats = np.cos(np.maximum(pi - (high - low) / 2 - off, 0.0))
    return cosines


class Shape:
    def __init__(self, config: PlanarConfig) -> None:
        pieces = convex_pieces(config.footprint) if config.footprint else [[0j]]
        self.rounding = 0.0 if config.footprint else config.robot_radius
        self.angles = _angles_for(pieces)
        self.directions = np.stack((np.cos(self.angles), np.sin(self.angles)), axis=1)
        # Eight of them show that most points are far enough away.
        eighths = np.arange(8)[:, None] * tau / 8
        self.coarse: Indices = abs(wrapped(self.angles - eighths)).argmin(axis=1)

        most = max(map(len, pieces))
        corners = np.array([ring + ring[:1] * (most - len(ring)) for ring in pieces])
        self._corners: Places = corners.ravel()
        self._lengths = abs(corners)[..., None]
        self._bearings = wrapped(self.angles - np.angle(corners)[..., None])
        # Between a direction and the next, one corner of each piece reaches furthest.
        between = self.angles + np.diff(self.angles, append=self.angles[0] + tau) / 2
        furthest = (corners[..., None] * np.exp(-1j * between)).real.argmax(axis=1)
        apexes = np.take_along_axis(corners, furthest, axis=1)
        self._turned_back = np.exp(-1j * self.angles)
        self._sector_starts = (apexes * self._turned_back).imag
        self._sector_ends = (np.roll(apexes, 1, axis=1) * self._turned_back).imag
        self.standing = self.reach(0.0, 0.0)
        self.radius = float(self._lengths.max()) + self.rounding
        ring = [complex(*corner) for corner in config.footprint]
        self.outline = _spread_along(ring) if ring else self.rounding * _circle()

    def reach(self, low: float, high: float) -> Floats:
        """Lemma 3: for each piece and direction, over the headings from `low` to `high`."""
        of_corners = self._lengths * best_cosine(self._bearings, low, high)
        reach: Floats = of_corners.max(axis=1) + self.rounding
        return reach

    def top_speed(self, twist: Twist) -> float:
        """Of the fastest point of the footprint."""
        return hypot(twist[0], twist[1]) + abs(twist[2]) * self.radius

    def reach_along(self, direction: complex) -> float:
        return float((self._corners * direction.conjugate()).real.max()) + self.rounding

    def distances(self, places: Places) -> Floats:
        """From the standing footprint. They are never too long, and negative inside it."""
        along = self.directions @ np.stack((places.real, places.imag))
        distances: Floats = (along - self.standing[..., None]).max(1).min(0)
        return distances

    def at_most(self, distances: Floats) -> Floats:
        """The longest that distances from the standing footprint can truly be."""
        return np.maximum(distances + self.rounding, 0.0) / WIDEST_COSINE - self.rounding

    def facing(self, places: Places, doubts: Floats, pieces: Indices) -> Flags:
        """Lemma 5: for each point, the directions on and next to its shortest way from its piece.

        The point may be anywhere within its doubt.
        """
        seen, doubts = places[:, None] * self._turned_back, doubts[:, None]
        after = seen.imag - self._sector_starts[pieces] > -doubts
        before = seen.imag - self._sector_ends[pieces] < doubts
        outside = seen.real - self.standing[pieces] + self.rounding >= -doubts
        facing: Flags = np.roll(after, 1, axis=1) & np.roll(before, -1, axis=1) & outside
        return facing


def _angles_for(pieces: list[list[complex]]) -> Floats:
    """Even directions and the normal of every edge, in order."""
    edges = [ring[i] - ring[i - 1] for ring in pieces for i in range(len(ring))]
    angles = wrapped(np.arange(EVEN_DIRECTIONS) * tau / EVEN_DIRECTIONS)
    for normal in np.angle([edge * -1j for edge in edges if edge]):
        if abs(wrapped(angles - normal)).min() > 1e-9:
            angles = np.append(angles, normal)
    return np.sort(angles)


def _circle() -> Places:
    points: Places = np.exp(1j * tau * np.arange(OUTLINE_POINTS) / OUTLINE_POINTS)
    return points


def _spread_along(ring: list[complex]) -> Places:
    closed = np.array([*ring, ring[0]])
    way = np.append(0.0, np.cumsum(abs(np.diff(closed))))
    stops = np.union1d(way[:-1], np.linspace(0, way[-1], OUTLINE_POINTS, endpoint=False))
    points: Places = np.interp(stops, way, closed.real) + 1j * np.interp(stops, way, closed.imag)
    return points
