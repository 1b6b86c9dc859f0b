"""Lemma 4: how far the points are from a stopping area."""

from math import inf, sqrt
from typing import Final, final

from rtlc_ros.planar.area import Area
from rtlc_ros.planar.body import Face, Piece

Cloud = tuple[list[float], list[float], list[float]]  # x, y and the radius of each point

# What a search wants of the pairs that are too near.
ALL: Final = 0
NEAREST: Final = 1  # each that is nearer than all before it
UNHIDDEN: Final = 2  # each that is not behind the line through the one before it


@final
class Pair:
    """A point and a piece, which keep `distance` apart, as seen along `face`."""

    def __init__(self, x: float, y: float, radius: float, piece: Piece, face: Face) -> None:
        self.x, self.y, self.radius, self.piece = x, y, radius, piece
        self.face, self.distance = face, -inf

    def beyond(self, area: Area, face: Face) -> float:
        """Lemma 4: along any direction, this is never more than the distance."""
        reach = face.reach + area.growth(self.piece, face)
        return face.x * self.x + face.y * self.y - self.radius - reach

    def measured_from(self, area: Area) -> "Pair":
        pair = Pair(self.x, self.y, self.radius, self.piece, self.face)
        pair.climb(area, inf)
        return pair

    def climb(self, area: Area, enough: float) -> None:
        """Turns to better directions, until there is none or the distance is enough.

        Outside a convex set, this ends at the best one if it starts from a positive distance, or
        from the way in which the point lies. Any other end would be safe too.
        """
        self.distance = self.beyond(area, self.face)
        if self.distance <= 0.0:
            self.face = self.piece.toward(self.x, self.y)
            self.distance = self.beyond(area, self.face)
        start = self.face
        for step in (1, -1):
            while self.distance < enough and self._turn(area, step):
                pass
            if self.face is not start:
                return

    def _turn(self, area: Area, step: int) -> bool:
        face = self.piece.beside(self.face, step)
        distance = self.beyond(area, face)
        if distance <= self.distance:
            return False
        self.face, self.distance = face, distance
        return True


@final
class Line:
    """It hides what lies wholly beyond `offset`, in the direction of a face."""

    def __init__(self, face: Face, offset: float) -> None:
        self.x, self.y, self.offset = face.x, face.y, offset

    def hides(self, x: float, y: float, radius: float) -> bool:
        return self.x * x + self.y * y - radius >= self.offset


def is_hidden(lines: list[Line], x: float, y: float, radius: float) -> bool:
    return any(line.hides(x, y, radius) for line in lines)


def nearest(area: Area, cloud: Cloud, limit: float, lines: list[Line]) -> Pair | None:
    """Of the pairs that are nearer than the limit, and that no line hides."""
    pairs = _search(area, cloud, limit, lines, NEAREST)
    return pairs[-1] if pairs else None


def nearer_than(area: Area, cloud: Cloud, limit: float, lines: list[Line]) -> list[Pair]:
    return _search(area, cloud, limit, lines, ALL)


def nearest_by_face(area: Area, cloud: Cloud, limit: float) -> list[Pair]:
    """Each point nearer than the limit lies behind the line of one. The nearest comes first."""
    found: dict[int, Pair] = {}
    for pair in _search(area, cloud, limit, [], UNHIDDEN):
        known = found.get(pair.face.key)
        if known is None or pair.distance < known.distance:
            found[pair.face.key] = pair
    return sorted(found.values(), key=lambda pair: pair.distance)


def _search(area: Area, cloud: Cloud, limit: float, lines: list[Line], wanted: int) -> list[Pair]:
    """Neighbours in a scan lie alike, so the line that cleared one point is tried on the next."""
    (xs, ys, radii), furthest = cloud, area.way + area.body.radius
    pairs: list[Pair] = []
    for piece in area.body.pieces:
        face, nx, ny, line = piece.faces[0], 0.0, 0.0, inf
        for x, y, radius in zip(xs, ys, radii):  # noqa: B905 (mypyc inlines only a plain zip)
            if nx * x + ny * y - radius >= line or sqrt(x * x + y * y) - radius >= furthest + limit:
                continue
            if is_hidden(lines, x, y, radius):
                continue
            pair, clear = Pair(x, y, radius, piece, face), limit
            pair.climb(area, limit)
            if pair.distance < limit:
                pairs.append(pair)
                clear = limit if wanted == ALL else pair.distance
                limit = pair.distance if wanted == NEAREST else limit
            face = pair.face
            nx, ny, line = face.x, face.y, face.reach + area.growth(piece, face) + clear
    return pairs
