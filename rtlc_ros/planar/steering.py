"""`avoid: steer`: proposes a twist that slides along what is in the way, or turns past it.

Safety does not rest on this file: whatever it proposes is proved, or scaled down until it is.
"""

from cmath import phase, rect
from math import copysign, hypot, pi, sqrt

import numpy as np

from rtlc_ros.core.qp import BoxQp, Row
from rtlc_ros.planar.area import Leg
from rtlc_ros.planar.clearance import Pair
from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.lanes import free_heading, room_for_a_disc
from rtlc_ros.planar.proof import Plan, Proof
from rtlc_ros.planar.shape import Places, Shape

MAX_WALLS = 6
SAME_WALL = 0.04  # m, and a tenth of the distance along it
EARLY = 0.9  # the share of the safe speed at which it approaches
EASING_OFF = 0.15  # the most of its speed with which it regains the room to slide
STRAIGHT = 0.9995  # the cosine above which a twist keeps the path
STALLED = 0.45  # the share of its speed below which a slide looks for a way round
LARGEST = 1000.0
ELBOW_ROOM = 0.03  # m
SHARP = 4.0  # a car turns to its lane within a quarter of its room
MOST_POINTS = 360

Wall = tuple[complex, float]  # its normal, and its distance from the footprint


class Steering:
    def __init__(self, config: PlanarConfig, shape: Shape) -> None:
        self._config, self._shape = config, shape
        self._qp = BoxQp([-LARGEST] * 2, [LARGEST] * 2, [1.0, 1.0], always_osqp=False)
        self._disc = shape.radius + config.min_gap + config.gap_error + ELBOW_ROOM
        self._room_to_turn = self._disc + (config.min_turn_radius if config.base == "car" else 0.0)

    def soon_in_the_way(self, proof: Proof, plan: Plan) -> Pair | None:
        """It must act while it has the room to turn, and before noise can stop a slide."""
        (ahead, _, turn), room = plan.twist, self._room_to_turn
        area, needed = plan.area, plan.needed + 2 * self._config.gap_error
        if self._config.base != "holonomic":
            if abs(turn) * room >= abs(ahead):
                return None
            bearing = (0.0 if ahead > 0.0 else pi) + turn * room / abs(ahead)
            area, needed = area.with_leg(Leg(room, bearing, 0.0)), plan.needed
        return proof.in_the_way(Plan(plan.twist, plan.curvature, area, needed))

    def propose(self, proof: Proof, nominal: Twist) -> Twist | None:
        if self._config.base == "holonomic":
            return self._slide(proof, nominal)
        return self._turn_aside(proof, nominal)

    def is_aside(self, steered: Twist, wanted: Twist) -> bool:
        """It leaves the wanted path, without opposing it. Along that path, slowing does better."""
        ours, goal = ((x, y, turn * self._shape.radius) for x, y, turn in (steered, wanted))
        along = sum(a * b for a, b in zip(ours, goal, strict=True))
        gained = complex(*steered[:2]) * complex(*wanted[:2]).conjugate()
        opposes = gained.real < -abs(gained.imag)
        return not opposes and along < STRAIGHT * hypot(*ours) * hypot(*goal)

    def _slide(self, proof: Proof, nominal: Twist) -> Twist | None:
        if not (wanted := complex(nominal[0], nominal[1])):
            return None
        places = proof.measured.places_within(self._foresight(abs(wanted)))
        walls = self._walls(places)
        slide = self._nearest(proof, wanted, walls)
        if abs(slide) < STALLED * abs(wanted):  # head-on. Seen from a step back, is there a way?
            from_behind = places * abs(wanted) / wanted + self._room_to_turn
            if heading := free_heading(from_behind, self._disc, 0.0):
                slide = self._nearest(proof, wanted * complex(0.5, copysign(0.5, heading)), walls)
        return slide.real, slide.imag, nominal[2]

    def _nearest(self, proof: Proof, wanted: complex, walls: list[Wall]) -> complex:
        """The QP: the nearest velocity that approaches no wall too fast."""
        limits = [(normal, self._approach(proof, normal, room, wanted)) for normal, room in walls]
        for least in (-EASING_OFF * abs(wanted), 0.0):  # with the second, standing is a solution
            rows: list[Row] = [((-n.real, -n.imag), -max(limit, least)) for n, limit in limits]
            if rows and (answer := self._qp.nearest([wanted.real, wanted.imag], rows)):
                return complex(*answer)
        return wanted

    def _turn_aside(self, proof: Proof, nominal: Twist) -> Twist | None:
        """A base that cannot slide turns toward the nearest free lane, and keeps room to turn."""
        config, (ahead, _, turn), time = self._config, nominal, proof.response_time
        places = proof.measured.places_within(self._foresight(abs(ahead))) * copysign(1.0, ahead)
        if not ahead or (heading := free_heading(places, self._disc, turn * time)) is None:
            return None
        if config.base == "car":
            return ahead, 0.0, abs(ahead) * heading * SHARP / self._room_to_turn
        turn = copysign(_speed_within(abs(heading), config.max_turn_decel, time), heading)
        speed = _speed_within(room_for_a_disc(places, self._disc), config.max_decel, time)
        return copysign(min(abs(ahead), speed), ahead), 0.0, turn

    def _foresight(self, speed: float) -> float:
        """Twice as far as a stop from this speed reaches, with the room to turn."""
        config = self._config
        way = speed * (config.response_time + speed / (2 * min(config.decels[:2])))
        return 2 * (way + self._disc + self._room_to_turn)

    def _walls(self, places: Places) -> list[Wall]:
        """The nearest points hide all that lie behind their line. Then the next ones do."""
        walls: list[Wall] = []
        places = places[:: len(places) // MOST_POINTS + 1]
        while len(places) and len(walls) < MAX_WALLS:
            ranges = np.abs(places)
            nearest = complex(places[ranges.argmin()])
            # Noise would turn the direction of a single point far from the wall's normal.
            alike = (ranges < abs(nearest) + SAME_WALL) & (abs(places - nearest) <= abs(nearest))
            normal = rect(1.0, phase(places[alike].sum()))
            seen = (places - nearest) * normal.conjugate()
            distance = (nearest * normal.conjugate()).real + float(seen.real[alike].min())
            walls.append((normal, distance - self._shape.reach_along(normal)))
            places = places[seen.real < -SAME_WALL - abs(seen.imag) / 10]
        return walls

    def _approach(self, proof: Proof, normal: complex, room: float, wanted: complex) -> float:
        """The speed toward a wall that still leaves the room to slide along it."""
        config, toward = self._config, (wanted * normal.conjugate()).real
        if toward <= 0.0:
            return max(room - proof.limits.gap, 0.0) / config.response_time
        time, decel = proof.response_time, min(config.decels[:2])
        spare = room - proof.limits.gap - config.gap_error  # clear of where noise would stop it
        spare -= config.obstacle_speed * (time + abs(wanted) / decel)
        slide = wanted - toward * normal  # either axis may stop first, and the other carries it on
        for speed, share in ((slide.real, normal.real), (slide.imag, normal.imag)):
            spare -= max(speed * share, 0.0) * (time + abs(speed) / (2 * decel)) / EARLY
        return spare / (2 * time) if spare <= 0.0 else _speed_within(spare, decel, time)


def _speed_within(way: float, decel: float, time: float) -> float:
    """Just below the speed that stops within `way`, if braking starts after `time`."""
    return EARLY * decel * (sqrt(time * time + 2 * way / decel) - time)
