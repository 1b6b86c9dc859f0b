"""`avoid: steer`: a QP proposes the nearest twist that slides along what is in the way.

Safety does not rest on this file: whatever it proposes is proved, or scaled down until it is.
"""

from math import sqrt

import numpy as np

from rtlc_ros.core.qp import BoxQp, Row
from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.proof import Proof
from rtlc_ros.planar.shape import Places, Shape

MAX_WALLS = 6
SAME_WALL = 0.04  # m, and a tenth of the distance along it
EARLY = 0.9  # the share of the safe speed at which it approaches
EASING_OFF = 0.15  # the most of its speed with which it regains the room to slide
LARGEST = 1000.0


class Steering:
    def __init__(self, config: PlanarConfig, shape: Shape) -> None:
        self._config, self._shape, self._slides = config, shape, config.base == "holonomic"
        # A base that cannot slide steers a point ahead of it, which turning moves sideways.
        self._lever = 1.0 if self._slides else 1.5 * shape.radius
        self._qp = BoxQp([-LARGEST] * 2, [LARGEST] * 2, [1.0, 1.0], always_osqp=False)

    def propose(self, proof: Proof, places: Places, nominal: Twist) -> Twist:
        wanted = complex(nominal[0], nominal[1] if self._slides else nominal[2] * self._lever)
        walls = [
            (normal, self._approach(proof, normal, room, wanted))
            for normal, room in self._walls(places)
        ]
        for least in (-EASING_OFF * abs(wanted), 0.0):  # with the second, standing is a solution
            rows: list[Row] = [((-n.real, -n.imag), -max(limit, least)) for n, limit in walls]
            if answer := self._qp.nearest([wanted.real, wanted.imag], rows):
                return self._twist(complex(*answer), nominal[2])
        return nominal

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
            return max(room - proof.gap, 0.0) / config.response_time
        time, decel = config.response_time + proof.age, min(config.decels[:2])
        spare = room - proof.gap - config.obstacle_speed * (time + abs(wanted) / decel)
        if self._slides:  # either axis may stop first, and the other then carries it on
            slide = wanted - toward * normal
            for speed, share in ((slide.real, normal.real), (slide.imag, normal.imag)):
                spare -= max(speed * share, 0.0) * (time + abs(speed) / (2 * decel)) / EARLY
        else:  # it needs room to turn, and a wall ahead must be met at a shallow angle
            spare -= self._shape.radius - self._shape.reach_along(normal)
            spare -= toward * (time + abs(wanted) / (2 * decel))
        if spare <= 0.0:
            return spare / (2 * time) if self._slides else 0.0
        return EARLY * decel * (sqrt(time * time + 2 * spare / decel) - time)

    def _twist(self, velocity: complex, turn: float) -> Twist:
        if self._slides:
            return velocity.real, velocity.imag, turn
        return velocity.real, 0.0, velocity.imag / self._lever
