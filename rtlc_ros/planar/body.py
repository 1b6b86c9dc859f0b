"""The footprint as convex pieces, each seen along a fixed set of directions."""

from math import atan2, cos, hypot, pi, sin, tau
from typing import Final, final

EVEN_DIRECTIONS: Final = 48


def best_cosine(angle: float, spread: float) -> float:
    """The largest cosine of any angle within `spread` of this one."""
    off = pi - abs(abs(angle) % tau - pi) - spread
    return cos(off) if off > 0.0 else 1.0


@final
class Corner:
    def __init__(self, x: float, y: float) -> None:
        self.x, self.y, self.length, self.bearing = x, y, hypot(x, y), atan2(y, x)


def corners_reach(corners: list[Corner], angle: float, heading: float, spread: float) -> float:
    """Lemma 3: along this angle, over all headings within `spread` of `heading`."""
    furthest = -corners[0].length
    for corner in corners:
        if corner.length > furthest:
            reach = corner.length * best_cosine(angle - corner.bearing - heading, spread)
            if reach > furthest:
                furthest = reach
    return furthest


@final
class Face:
    """The line that a standing piece touches in one direction. (x, y) is its outward normal."""

    def __init__(self, index: int, key: int, angle: float, reach: float, apex: Corner) -> None:
        self.index, self.key = index, key  # among its piece's faces, and among all of them
        self.angle, self.x, self.y, self.reach = angle, cos(angle), sin(angle), reach
        self.apex = apex  # the corner that reaches furthest between this direction and the next

    def past(self, corner: Corner, x: float, y: float) -> float:
        """How far a place lies from the corner, anticlockwise along this line."""
        return self.x * (y - corner.y) - self.y * (x - corner.x)


@final
class Piece:
    """The hull of its corners, widened by `rounding`."""

    def __init__(
        self, number: int, corners: list[Corner], rounding: float, angles: list[float]
    ) -> None:
        self.corners, self.rounding = corners, rounding
        self._x = sum([corner.x for corner in corners]) / len(corners)
        self._y = sum([corner.y for corner in corners]) / len(corners)
        self.faces: list[Face] = []
        for index, (angle, following) in enumerate(zip(angles, [*angles[1:], pi], strict=True)):
            reach = corners_reach(corners, angle, 0.0, 0.0) + rounding
            apex = _furthest(corners, (angle + following) / 2)
            self.faces.append(Face(index, number * len(angles) + index, angle, reach, apex))
        self._even = [self._face_nearest(angle) for angle in [*even_angles(), -pi]]

    def beside(self, face: Face, step: int) -> Face:
        return self.faces[(face.index + step) % len(self.faces)]

    def toward(self, x: float, y: float) -> Face:
        """The face that looks at a place from the middle of the piece."""
        bearing = atan2(y - self._y, x - self._x)
        return self._even[int((bearing + pi) / tau * EVEN_DIRECTIONS + 0.5)]

    def _face_nearest(self, angle: float) -> Face:
        return min(self.faces, key=lambda face: abs(face.angle - angle))


@final
class Body:
    """`angles` rise from -pi, and hold the even ones and the normal of every edge."""

    def __init__(self, rings: list[list[Corner]], rounding: float, angles: list[float]) -> None:
        self.pieces = [Piece(number, ring, rounding, angles) for number, ring in enumerate(rings)]
        self.radius = max([corner.length for ring in rings for corner in ring]) + rounding
        self.directions = len(angles)


def even_angles() -> list[float]:
    return [tau * index / EVEN_DIRECTIONS - pi for index in range(EVEN_DIRECTIONS)]


def _furthest(corners: list[Corner], angle: float) -> Corner:
    return max(corners, key=lambda corner: corner.length * cos(angle - corner.bearing))
