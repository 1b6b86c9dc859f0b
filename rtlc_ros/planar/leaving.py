"""Lemmas 5 and 6: what a robot may still do when a point is already too near."""

from math import cos, pi, sqrt
from typing import Final, final

from rtlc_ros.planar.area import Area
from rtlc_ros.planar.body import EVEN_DIRECTIONS, Face
from rtlc_ros.planar.clearance import Line, Pair
from rtlc_ros.planar.config import Twist

ROUNDING: Final = 1e-12  # m
ALONG_A_LINE: Final = 1e-4  # m; the points of a straight wall differ by this much from rounding
AWAY: Final = 0.3  # the share of its speed with which a robot that tracks badly must move away


def comes_no_nearer(present: Pair, area: Area, gap_error: float) -> bool:
    """Lemma 5: the area does not grow toward the point, wherever within its error that is."""
    piece, doubt = present.piece, present.radius + gap_error
    if area.growth(piece, present.face) > ROUNDING:
        return False
    for face in piece.faces:
        if _may_face(present, face, doubt) and area.growth(piece, face) > ROUNDING:
            return False
    return True


def _may_face(pair: Pair, face: Face, doubt: float) -> bool:
    """The shortest way from the piece to the point may lie between this face's neighbours."""
    piece, x, y = pair.piece, pair.x, pair.y
    if face.x * x + face.y * y - face.reach + piece.rounding < -doubt:
        return False
    before = piece.beside(face, -1)
    if before.past(before.apex, x, y) <= -doubt:
        return False
    return piece.beside(face, 1).past(face.apex, x, y) < doubt


def leads_away(twist: Twist, face: Face, wobble: float) -> bool:
    """P8: the twist leads clearly away from what lies beyond this face."""
    vx, vy, _ = twist
    away = -(face.x * vx + face.y * vy)
    return away > wobble and away >= AWAY * sqrt(vx * vx + vy * vy)


def line_through(near: Pair, as_told: Area, with_errors: Area, gap_error: float) -> Line:
    """Lemma 6: a plan keeps its distance from whatever lies behind this line."""
    keeps_the_floor = as_told.reach(near.face) + near.distance
    never_touches = with_errors.reach(near.face) + gap_error + ALONG_A_LINE
    return Line(near.face, max(keeps_the_floor, never_touches))


def at_most(present: Pair, footprint: Area, gap_error: float) -> float:
    """The longest that the point's distance from its piece can truly be."""
    inset = present.piece.rounding + present.radius
    seen = max([present.beyond(footprint, face) for face in present.piece.faces])
    to_the_corners = max(seen + inset, 0.0) / cos(pi / EVEN_DIRECTIONS)
    return to_the_corners - present.piece.rounding + present.radius + gap_error


@final
class Predicament:
    """Remembers whether the theorem holds, and if not, how near the robot was found."""

    def __init__(self) -> None:
        self.is_covered = False
        self.floor: float | None = None

    def clear(self) -> None:
        self.is_covered, self.floor = True, None

    def allowances(self, near: list[Pair], gap_error: float) -> list[Pair]:
        """Lemma 6: gives each pair the distance to keep: its present one, or the floor."""
        floor = self._raise_floor(near[0].distance, gap_error)
        for pair in near:
            pair.distance = max(pair.distance, floor) - ALONG_A_LINE
        return near

    def _raise_floor(self, least: float, gap_error: float) -> float:
        """It follows the robot out, but not by what noise could explain, and never back in."""
        if self.floor is None:
            self.floor = max(least, gap_error + 3 * ALONG_A_LINE)
        self.floor = max(self.floor, least - 2 * gap_error)
        return self.floor
