"""`avoid: steer`: proposes a twist that slides along what is in the way, or turns past it.

Safety does not rest on this file: whatever it proposes is proved, or scaled down until it is.
"""

from math import copysign, hypot, inf, radians, sqrt

import numpy as np

from rtlc_ros.core.qp import BoxQp, Row
from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.proof import Proof
from rtlc_ros.planar.shape import Places, Shape

MAX_WALLS = 6
SAME_WALL = 0.04  # m, and a tenth of the distance along it
EARLY = 0.9  # the share of the safe speed at which it approaches
EASING_OFF = 0.15  # the most of its speed with which it regains the room to slide
STRAIGHT = 0.995  # the cosine above which a twist keeps the path
LARGEST = 1000.0
DETOURS = np.linspace(-radians(50), radians(50), 41)  # at more than this, a wall stops the robot
DETOUR_POINTS = 150
ELBOW_ROOM = 0.03  # m


class Steering:
    def __init__(self, config: PlanarConfig, shape: Shape) -> None:
        self._config, self._shape = config, shape
        self._qp = BoxQp([-LARGEST] * 2, [LARGEST] * 2, [1.0, 1.0], always_osqp=False)

    def propose(self, proof: Proof, nominal: Twist) -> Twist | None:
        if self._config.base == "holonomic":
            return self._slide(proof, nominal)
        return self._turn_aside(proof, nominal)

    def is_aside(self, steered: Twist, wanted: Twist) -> bool:
        """It leaves the wanted path, without opposing it. Along that path, slowing does better."""
        ours, goal = ((x, y, turn * self._shape.radius) for x, y, turn in (steered, wanted))
        along = sum(a * b for a, b in zip(ours, goal, strict=True))
        opposes = steered[0] * wanted[0] + steered[1] * wanted[1] < 0.0
        return not opposes and along < STRAIGHT * hypot(*ours) * hypot(*goal)

    def _slide(self, proof: Proof, nominal: Twist) -> Twist | None:
        """The QP: the nearest velocity that approaches no wall too fast."""
        wanted = complex(nominal[0], nominal[1])
        walls = [
            (normal, self._approach(proof, normal, room, wanted))
            for normal, room in self._walls(
                proof.measured.places_within(self._foresight(abs(wanted)))
            )
        ]
        if not (wanted and walls):
            return None
        for least in (-EASING_OFF * abs(wanted), 0.0):  # with the second, standing is a solution
            rows: list[Row] = [((-n.real, -n.imag), -max(limit, least)) for n, limit in walls]
            if answer := self._qp.nearest([wanted.real, wanted.imag], rows):
                return answer[0], answer[1], nominal[2]
        return None

    def _turn_aside(self, proof: Proof, nominal: Twist) -> Twist | None:
        """A base that cannot slide turns toward the nearest free lane, and keeps room to turn."""
        config, (ahead, _, turn) = self._config, nominal
        length = self._foresight(abs(ahead))
        places = proof.measured.places_within(length) * copysign(1.0, ahead)
        if not (ahead and len(places)):
            return None
        places = places[:: len(places) // DETOUR_POINTS + 1]
        disc = self._shape.radius + proof.limits.gap + ELBOW_ROOM
        half_width = min(disc, 0.99 * float(np.abs(places).min()))
        seen = places * np.exp(-1j * DETOURS)[:, None]
        in_lane = (abs(seen.imag) < half_width) & (seen.real > 0.0)
        if (is_blocked := in_lane.any(axis=1)).all():
            return None
        free, time = DETOURS[~is_blocked], proof.response_time
        heading = float(free[abs(free - turn * time).argmin()])
        turn = copysign(_speed_within(abs(heading), config.max_turn_decel, time), heading)
        if config.base == "differential":
            in_front = places[in_lane[len(DETOURS) // 2]]
            room = (in_front.real - np.sqrt(disc**2 - in_front.imag**2)).min(initial=inf)
            speed = _speed_within(max(room, 0.0), config.max_decel, time)
            ahead = copysign(min(abs(ahead), speed), ahead)
        else:  # a car that has been slowed must steer harder for the same turn
            turn *= abs(ahead) / max(abs(proof.velocity[0]), abs(ahead) / 10)
        return ahead, 0.0, turn

    def _foresight(self, speed: float) -> float:
        """Twice as far as a stop from this speed reaches."""
        config = self._config
        way = speed * (config.response_time + speed / (2 * min(config.decels[:2])))
        return 2 * (way + self._shape.radius + config.min_gap + config.gap_error)

    def _walls(self, places: Places) -> list[tuple[complex, float]]:
        """The nearest point hides all that lie behind the line through it. Then the next does."""
        walls: list[tuple[complex, float]] = []
        while len(places) and len(walls) < MAX_WALLS:
            nearest = complex(places[np.abs(places).argmin()])
            normal = nearest / abs(nearest) if nearest else 1 + 0j
            walls.append((normal, abs(nearest) - self._shape.reach_along(normal)))
            seen = (places - nearest) * normal.conjugate()
            places = places[seen.real < -SAME_WALL - abs(seen.imag) / 10]
        return walls

    def _approach(self, proof: Proof, normal: complex, room: float, wanted: complex) -> float:
        """The speed toward a wall that still leaves the room to slide along it."""
        config, toward = self._config, (wanted * normal.conjugate()).real
        if toward <= 0.0:
            return max(room - proof.limits.gap, 0.0) / config.response_time
        time, decel = proof.response_time, min(config.decels[:2])
        spare = room - proof.limits.gap - config.obstacle_speed * (time + abs(wanted) / decel)
        slide = wanted - toward * normal  # either axis may stop first, and the other carries it on
        for speed, share in ((slide.real, normal.real), (slide.imag, normal.imag)):
            spare -= max(speed * share, 0.0) * (time + abs(speed) / (2 * decel)) / EARLY
        return spare / (2 * time) if spare <= 0.0 else _speed_within(spare, decel, time)


def _speed_within(way: float, decel: float, time: float) -> float:
    """Just below the speed that stops within `way`, if braking starts after `time`."""
    return EARLY * decel * (sqrt(time * time + 2 * way / decel) - time)
