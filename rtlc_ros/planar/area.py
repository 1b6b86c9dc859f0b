"""Lemmas 2 and 3: the stopping area, which holds the robot at every instant of a plan."""

from math import inf, pi
from typing import Final, final

from rtlc_ros.planar.body import Body, Face, Piece, best_cosine, corners_reach
from rtlc_ros.planar.envelope import Envelope, Side

SLICES: Final = 8  # while the heading can still change; one more takes the rest of the stop
UNKNOWN: Final = -1.0


@final
class Slice:
    """Until the time `end`, the heading stays within `spread` of `heading`."""

    def __init__(self, end: float, to_the_left: float, to_the_right: float) -> None:
        self.end = end
        self.heading = (to_the_left - to_the_right) / 2
        self.spread = (to_the_left + to_the_right) / 2


@final
class Leg:
    """The origin goes up to `way`, in any directions within `spread` of `angle`."""

    def __init__(self, way: float, angle: float, spread: float) -> None:
        self.way, self.angle, self.spread = way, angle, spread


def turns_by(time: float, envelope: Envelope, lag: float, is_car: bool) -> tuple[float, float]:
    """Lemma 2: the most that the robot has turned to the left, and to the right."""
    if not is_car:
        return envelope.turn.plus.way_by(time, lag), envelope.turn.minus.way_by(time, lag)
    ahead, back = envelope.ahead.plus.way_by(time, lag), envelope.ahead.minus.way_by(time, lag)
    left, right = envelope.bends
    return left * ahead + right * back, right * ahead + left * back


def legs_of(side: Side, angle: float, slices: list[Slice], lag: float) -> list[Leg]:
    """Lemma 3: the lag's share of the way comes last, when the headings are at their widest."""
    legs: list[Leg] = []
    done = 0.0
    for part in slices:
        way = side.way_by(part.end, 0.0) if part.end < inf else side.way(lag)
        if way > done:
            legs.append(Leg(way - done, angle + part.heading, part.spread))
            done = way
    return legs


def travel_along(angle: float, legs: list[Leg]) -> float:
    """Lemma 3: the furthest that the origin gets in this direction."""
    travel = 0.0
    for leg in legs:
        cosine = best_cosine(angle - leg.angle, leg.spread)
        if cosine > 0.0:
            travel += leg.way * cosine
    return travel


@final
class Area:
    """A convex set for each piece. Its reach in a direction is worked out when first asked for."""

    def __init__(self, body: Body, legs: list[Leg], headings: Slice, stop_time: float) -> None:
        self.body, self.legs, self.headings, self.stop_time = body, legs, headings, stop_time
        self.way = 0.0  # the furthest that the origin goes
        for leg in legs:
            self.way += leg.way
        self._travels = [UNKNOWN] * body.directions
        self._growths = [UNKNOWN] * (body.directions * len(body.pieces))

    def growth(self, piece: Piece, face: Face) -> float:
        """How much further than this face the piece gets."""
        growth = self._growths[face.key]
        if growth < 0.0:
            growth = self._growths[face.key] = self._travel(face) + self._swing(piece, face)
        return growth

    def reach(self, face: Face) -> float:
        """Of all the pieces, in the direction of this face."""
        furthest = -inf
        for piece in self.body.pieces:
            own = piece.faces[face.index]
            furthest = max(furthest, own.reach + self.growth(piece, own))
        return furthest

    def with_leg(self, leg: Leg) -> "Area":
        return Area(self.body, [*self.legs, leg], self.headings, self.stop_time)

    def _travel(self, face: Face) -> float:
        travel = self._travels[face.index]
        if travel < 0.0:
            travel = self._travels[face.index] = travel_along(face.angle, self.legs)
        return travel

    def _swing(self, piece: Piece, face: Face) -> float:
        heading, spread = self.headings.heading, self.headings.spread
        if spread == 0.0:
            return 0.0
        reach = corners_reach(piece.corners, face.angle, heading, spread) + piece.rounding
        return max(reach - face.reach, 0.0)


def standing(body: Body) -> Area:
    return Area(body, [], Slice(inf, 0.0, 0.0), 0.0)


def swept(body: Body, envelope: Envelope, lag: float, wander: float, is_car: bool) -> Area:
    """While the robot rolls, its heading may also change at the rate `wander`."""
    ahead, aside = envelope.ahead, envelope.aside
    driving = max(ahead.stop_time(lag), aside.stop_time(lag))
    if is_car:
        turning = driving if envelope.bends[0] + envelope.bends[1] > 0.0 else 0.0
    else:
        turning = envelope.turn.stop_time(lag)
    until = max(turning, driving) if wander > 0.0 else turning

    slices: list[Slice] = []
    for index in range(1 if until > 0.0 else SLICES + 1, SLICES + 2):
        end = until * index / SLICES if index <= SLICES else inf
        left, right = turns_by(end, envelope, lag, is_car)
        astray = wander * min(end, driving)
        slices.append(Slice(end, left + astray, right + astray))

    legs: list[Leg] = []
    sides = [(ahead.plus, 0.0), (ahead.minus, pi), (aside.plus, pi / 2), (aside.minus, -pi / 2)]
    for side, angle in sides:
        if side.top > 0.0:
            legs += legs_of(side, angle, slices, lag)
    return Area(body, legs, slices[-1], max(driving, turning))
