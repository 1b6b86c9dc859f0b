"""The footprint, for the code that works on arrays: steering, unseen space and drawing."""

from cmath import phase
from math import hypot, pi, remainder, tau

import numpy as np
from numpy.typing import NDArray

from rtlc_ros.planar.body import Body, Corner, even_angles
from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.pieces import Ring, convex_pieces

Floats = NDArray[np.float64]
Places = NDArray[np.complex128]  # x + iy
Flags = NDArray[np.bool_]

OUTLINE_POINTS = 24


class Shape:
    def __init__(self, config: PlanarConfig) -> None:
        rings = convex_pieces(config.footprint) if config.footprint else [[0j]]
        rounding, angles = 0.0 if config.footprint else config.robot_radius, _angles_for(rings)
        self.body = Body([[Corner(z.real, z.imag) for z in r] for r in rings], rounding, angles)
        self.radius, self.angles = self.body.radius, np.array(angles)
        # How far each piece reaches at each of those angles.
        self.standing = np.array([[face.reach for face in p.faces] for p in self.body.pieces])
        self._directions = np.stack((np.cos(angles), np.sin(angles)), axis=1)
        outline = [complex(*corner) for corner in config.footprint]
        self.outline = _spread_along(outline) if outline else rounding * _circle()

    def top_speed(self, twist: Twist) -> float:
        """Of the fastest point of the footprint."""
        return hypot(twist[0], twist[1]) + abs(twist[2]) * self.radius

    def reach_along(self, direction: complex) -> float:
        return float((self.outline * direction.conjugate()).real.max())

    def distances(self, places: Places) -> Floats:
        """From the standing footprint. They are never too long, and negative inside it."""
        along = self._directions @ np.stack((places.real, places.imag))
        distances: Floats = (along - self.standing[..., None]).max(1).min(0)
        return distances


def _angles_for(rings: list[Ring]) -> list[float]:
    """Even directions and the normal of every edge, in order from -pi."""
    angles = even_angles()
    for edge in (ring[i] - ring[i - 1] for ring in rings for i in range(len(ring))):
        normal = (phase(edge) + pi / 2) % tau - pi
        if edge and all(abs(remainder(angle - normal, tau)) > 1e-9 for angle in angles):
            angles.append(normal)
    return sorted(angles)


def _circle() -> Places:
    points: Places = np.exp(1j * tau * np.arange(OUTLINE_POINTS) / OUTLINE_POINTS)
    return points


def _spread_along(ring: list[complex]) -> Places:
    closed = np.array([*ring, ring[0]])
    way = np.append(0.0, np.cumsum(abs(np.diff(closed))))
    stops = np.union1d(way[:-1], np.linspace(0, way[-1], OUTLINE_POINTS, endpoint=False))
    points: Places = np.interp(stops, way, closed.real) + 1j * np.interp(stops, way, closed.imag)
    return points
