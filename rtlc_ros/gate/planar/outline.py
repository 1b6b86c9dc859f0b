"""The stopping area as polygons, for people to look at."""

import numpy as np

from rtlc_ros.planar import PlanarFilter

Ring = list[complex]


def stopping_outlines(guard: PlanarFilter) -> list[Ring]:
    """One for each convex piece of the footprint. There are none without a usable state."""
    if (area := guard.stopping_area()) is None:
        return []
    directions, outlines = np.exp(1j * guard.shape.angles).tolist(), []
    for reaches in (guard.shape.standing + area.growth).tolist():
        ring = [
            2 * max(map(abs, reaches)) * corner for corner in (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j)
        ]
        for direction, reach in zip(directions, reaches, strict=True):
            ring = _behind(ring, direction, reach)
        outlines.append(ring)
    return outlines


def _behind(ring: Ring, direction: complex, reach: float) -> Ring:
    beyond = [(corner * direction.conjugate()).real - reach - 1e-9 for corner in ring]
    kept = []
    for index, corner in enumerate(ring):
        before, now = beyond[index - 1], beyond[index]
        if before * now < 0.0:
            kept.append(corner + (ring[index - 1] - corner) * now / (now - before))
        if now <= 0.0:
            kept.append(corner)
    return kept
