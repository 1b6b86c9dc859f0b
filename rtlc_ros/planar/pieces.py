"""Cuts a footprint into convex pieces."""

from functools import lru_cache
from itertools import combinations

from rtlc_ros.core.polygon import Polygon
from rtlc_ros.core.settings import ConfigError

Ring = list[complex]  # corners, anticlockwise

MAX_PIECES = 16
FLAT = 1e-12  # m²


@lru_cache(maxsize=8)
def convex_pieces(footprint: Polygon) -> list[Ring]:
    given = [complex(*corner) for corner in footprint]
    ring = [corner for index, corner in enumerate(given) if corner != given[index - 1]]
    edges = list(zip(ring, ring[1:] + ring[:1], strict=True))
    area = sum(_turn(0j, *edge) for edge in edges)
    if abs(area) < 1e-8 or any(_cross(*pair) for pair in combinations(edges, 2)):
        raise ConfigError("footprint must go once round the robot, and not cross itself")
    ring = ring if area > 0 else ring[::-1]
    pieces = [ring] if _is_convex(ring) else _merged(_triangles(ring))
    if len(pieces) > MAX_PIECES:
        raise ConfigError(f"footprint has more than the limit of {MAX_PIECES} convex parts")
    return pieces


def _turn(a: complex, b: complex, c: complex) -> float:
    """Positive for a turn to the left."""
    return ((b - a).conjugate() * (c - a)).imag


def _cross(one: tuple[complex, complex], other: tuple[complex, complex]) -> bool:
    def parts(edge: tuple[complex, complex], ends: tuple[complex, complex]) -> bool:
        return _turn(*edge, ends[0]) * _turn(*edge, ends[1]) < -FLAT * FLAT

    return parts(one, other) and parts(other, one)


def _is_convex(ring: Ring) -> bool:
    return all(_turn(ring[i - 2], ring[i - 1], ring[i]) >= -FLAT for i in range(len(ring)))


def _triangles(ring: Ring) -> list[Ring]:
    """Clips one ear after another: a corner whose triangle holds no other corner."""
    ring, triangles = list(ring), []
    while len(ring) > 3:
        for index in range(len(ring)):
            a, b, c = ear = [ring[index - 2], ring[index - 1], ring[index]]
            if _turn(a, b, c) >= -FLAT and not any(
                p not in ear and min(_turn(a, b, p), _turn(b, c, p), _turn(c, a, p)) >= -FLAT
                for p in ring
            ):
                triangles.append(ear)
                del ring[index - 1]
                break
        else:
            raise ConfigError("footprint must go once round the robot, and not touch itself")
    return [*triangles, ring]


def _merged(pieces: list[Ring]) -> list[Ring]:
    """Removes each cut whose two sides are convex together."""
    sides = {(ring[i - 1], ring[i]): ring for ring in pieces for i in range(3)}
    for start, end in list(sides):
        one, other = sides.get((start, end)), sides.get((end, start))
        if one is None or other is None or one is other:
            continue
        both = _from(one, end)[:-1] + _from(other, start)[:-1]
        if _is_convex(both):
            del sides[start, end], sides[end, start]
            sides.update({(both[i - 1], both[i]): both for i in range(len(both))})
    return list({id(ring): ring for ring in sides.values()}.values())


def _from(ring: Ring, corner: complex) -> Ring:
    return ring[ring.index(corner) :] + ring[: ring.index(corner)]
