"""Walls and posts: what a beam hits, and how far a footprint is from them. A place is x + iy."""

from math import inf

import numpy as np

from rtlc_ros.core.polygon import Polygon
from rtlc_ros.sensing.sweep import Floats, Places
from rtlc_ros.sim.planar.config import World


class Footprint:
    """A polygon, or a circle as one corner with a radius."""

    def __init__(self, polygon: Polygon, radius: float) -> None:
        self.corners: Places = np.array(polygon or [(0.0, 0.0)]) @ (1, 1j)
        self.radius = 0.0 if polygon else radius
        self.reach = float(np.abs(self.corners).max()) + self.radius
        self._next = np.roll(self.corners, -1)

    def to_points(self, points: Places) -> Floats:
        """Each one's distance. It is not above 0 inside."""
        nearest = _distances(points, self.corners, self._next).min(axis=1) - self.radius
        turns = np.angle((self._next - points[:, None]) * (self.corners - points[:, None]).conj())
        return np.where(np.abs(turns.sum(axis=1)) > np.pi, 0.0, nearest)

    def to_walls(self, starts: Places, ends: Places) -> float:
        own = self.corners, self._next
        if (_parts(starts, ends, *own) & _parts(*own, starts, ends).T).any():
            return 0.0
        return min(
            float(_distances(self.corners, starts, ends).min(initial=inf)) - self.radius,
            float(self.to_points(np.concatenate([starts, ends])).min(initial=inf)),
        )


class Scene:
    def __init__(self, world: World) -> None:
        self.starts, self.ends = (np.reshape(world.walls, (-1, 2, 2)) @ (1, 1j)).T
        posts = np.reshape(world.posts, (-1, 3))
        self.centres, self.radii = posts[:, :2] @ (1, 1j), posts[:, 2]

    def clearance(self, footprint: Footprint, place: complex, heading: float) -> float:
        """0 on contact."""
        back = np.exp(-1j * heading)
        starts, ends, centres = (
            (it - place) * back for it in (self.starts, self.ends, self.centres)
        )
        to_posts = float((footprint.to_points(centres) - self.radii).min(initial=inf))
        return max(min(to_posts, footprint.to_walls(starts, ends)), 0.0)

    def ranges(self, origin: complex, angles: Floats) -> Floats:
        """+inf where a beam hits nothing."""
        back = np.exp(-1j * angles)[:, None]  # turns each beam onto the x axis
        a, b, centres = ((it - origin) * back for it in (self.starts, self.ends, self.centres))
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = (a.real * b.imag - b.real * a.imag) / (b.imag - a.imag)
            walls = np.where(a.imag * b.imag <= 1e-12, crossing, inf)
            posts = centres.real - np.sqrt(self.radii**2 - centres.imag**2)
            hits = np.hstack([walls, posts])
            nearest: Floats = np.where(hits > 0.0, hits, inf).min(axis=1)
        return nearest


def _distances(points: Places, starts: Places, ends: Places) -> Floats:
    """From each point, in rows, to each segment."""
    spans, offsets = ends - starts, points[:, None] - starts
    shares = (offsets * spans.conj()).real / (np.abs(spans) ** 2 + 1e-30)
    return np.abs(offsets - shares.clip(0.0, 1.0) * spans)


def _parts(starts: Places, ends: Places, firsts: Places, seconds: Places) -> np.ndarray:
    """Whether each line, in rows, runs between each pair of points."""
    along, origins = (ends - starts).conj()[:, None], starts[:, None]
    return ((firsts - origins) * along).imag * ((seconds - origins) * along).imag < 0.0
