"""An ordinary robot among walls and posts, for the tests of how little the filter intrudes."""

import cmath
from collections import deque

import numpy as np

from rtlc_ros.planar import PlanarConfig, PlanarFilter, Status
from support.planar_oracle import OUTLINES, Body, slowed_late

BOX = [(0.21, 0.165), (-0.21, 0.165), (-0.21, -0.165), (0.21, -0.165)]
FORK = [(0.25 * x, 0.25 * y) for x, y in OUTLINES["fork"]]
SETTINGS = {
    "footprint": BOX,
    "period": 0.05,
    "horizon": 0.1,
    "min_gap": 0.03,
    "max_decel": 1.0,
    "max_turn_decel": 2.0,
    "actuator_delay": 0.1,
    "actuator_lag": 0.05,
    "gap_error": 0.01,
}
ROUND = {"footprint": (), "robot_radius": 0.21}
CAR = {"base": "car", "min_turn_radius": 0.6, "steering_time": 0.2}
TRACKS_BADLY = {"speed_error": 0.02, "turn_error": 0.05}
TICKS = 5  # in a period


def make_filter(**changes):
    return PlanarFilter(PlanarConfig(**{**SETTINGS, **changes}))


def wall(start, end, spacing=0.02):
    return np.linspace(complex(start), end, round(abs(end - start) / spacing) + 1)


def slanted(degrees):
    """(A wall that crosses the way ahead at this angle, its direction)."""
    along = cmath.rect(1, np.radians(degrees))
    return 1.5 + wall(-1.5 * along, 4 * along, 0.04), along


def post(centre, radius):
    return centre + radius * np.exp(2j * np.pi * np.arange(24) / 24)


def as_points(places):
    return np.stack((places.real, places.imag), axis=1)


class Floor:
    """The robot has all of its delay and lag, and brakes no better than it promises."""

    def __init__(self, *obstacles, noise=0.0, **changes):
        self.guard, self.obstacles = make_filter(**changes), np.concatenate(obstacles)
        self._body = Body(self.guard.config.footprint, self.guard.config.robot_radius)
        self._noise, self._random = noise, np.random.default_rng(0)
        self._in_flight = deque([(0.0, 0.0, 0.0)] * 2)
        self.place, self.heading, self.velocity = 0j, 0.0, [0.0, 0.0, 0.0]
        self.gaps, self.speeds = [self._gap()], []

    def drive(self, nominal, seconds):
        """`nominal` is a twist, or a function of this floor. Returns each cycle's result."""
        return [
            self._cycle(nominal(self) if callable(nominal) else nominal)
            for _ in range(round(seconds / SETTINGS["period"]))
        ]

    def _cycle(self, nominal):
        errors = self._noise * np.exp(2j * np.pi * self._random.random(len(self.obstacles)))
        result = self.guard.step(self.velocity, as_points(self._seen() + errors), nominal)
        self._in_flight.append(result.twist)
        axes = self._in_flight.popleft(), self.guard.config.decels
        tick, lag = SETTINGS["period"] / TICKS, SETTINGS["actuator_lag"]
        for _ in range(TICKS):
            self.velocity = [
                slowed_late(speed, target, decel, lag, tick)
                for speed, target, decel in zip(self.velocity, *axes, strict=True)
            ]
            if self.guard.config.base == "car":
                self.velocity[2] = self.velocity[0] * result.curvature
            self.place += complex(*self.velocity[:2]) * cmath.rect(tick, self.heading)
            self.heading += self.velocity[2] * tick
        self.gaps.append(self._gap())
        self.speeds.append(abs(complex(*self.velocity[:2])))
        return result

    def _seen(self):
        return (self.obstacles - self.place) * cmath.rect(1, -self.heading)

    def _gap(self):
        return float(self._body.distances(self._seen()).min())


def stop_at_a_wall(speed, distance, **changes):
    """(The floor afterwards, each result, the seconds from the first limit until 8 cm away)."""
    floor = Floor(wall(distance - 0.5j, distance + 0.5j), **changes)
    results = floor.drive((speed, 0, 0), 3 + 2 * abs(speed))
    braking = [result.status for result in results].index(Status.LIMITED)
    return floor, results, (np.argmax(np.array(floor.gaps) <= 0.08) - braking) * SETTINGS["period"]


def passes_a_corridor(spare, noise):
    """Unchanged, at 0.8 m/s."""
    sides = (wall(-1 + y * (0.165 + spare), 5 + y * (0.165 + spare)) for y in (1j, -1j))
    results = Floor(*sides, noise=noise).drive((0.8, 0, 0), 4)
    return {result.status for result in results} == {Status.PASSED}


def slide(degrees, speed, noise):
    """(The floor afterwards, the last second's results, the share kept of the speed along it)."""
    points, along = slanted(degrees)
    floor = Floor(points, noise=noise, avoid="steer")
    floor.drive((speed, 0, 0), 2.5 / speed)
    before, results = floor.place, floor.drive((speed, 0, 0), 1)
    return floor, results, ((floor.place - before) / along).real / (speed * along.real)
