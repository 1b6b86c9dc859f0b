"""A road with moving shapes, and the truth about it. It imports nothing of rtlc_ros."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from support.drive_oracle import Car

BUMPER, HALF_WIDTH = 3.79, 0.95  # of Autoware's sample vehicle
LANE = 3.5
ORIGIN, BEARING = complex(81_234.5, 49_876.5), 2.2  # maps have large coordinates
FINE = 0.02  # m


class Road:
    """Pieces of (length, curvature) from station 0. It is straight before and after them."""

    def __init__(self, *pieces):
        pieces = [(60, 0), *pieces, (900, 0)]
        curvatures = np.concatenate([np.full(round(length / FINE), k) for length, k in pieces])
        turns = np.cumsum(curvatures) * FINE
        self._headings = BEARING + np.append(0, turns)
        steps = FINE * np.exp(1j * (BEARING + turns - curvatures * FINE / 2))
        self._places = ORIGIN + np.append(0, np.cumsum(steps))
        self._stations = np.arange(len(self._places)) * FINE - 60

    def pose(self, station, aside=0.0):
        """(Place, heading as a number of length 1)."""
        heading = np.exp(1j * np.interp(station, self._stations, self._headings))
        return np.interp(station, self._stations, self._places) + 1j * aside * heading, heading

    def curvature(self, station):
        return np.angle(self.pose(station + 0.05)[1] / self.pose(station - 0.05)[1]) / 0.1

    def free_way(self, station, corners, half_width=HALF_WIDTH, reach=110.0):
        """How far the vehicle can drive until its front or its side touches this polygon."""
        ways = np.arange(0, reach, 0.05)
        places, headings = self.pose(station + ways)
        centre = corners.mean()
        near = abs(places - centre) < abs(corners - centre).max() + BUMPER + half_width
        touches = overlaps((corners - places[near, None]) / headings[near, None], half_width)
        return ways[near][touches].min(initial=math.inf)


def overlaps(corners, half_width=HALF_WIDTH):
    """For rows of convex polygons in the vehicle's frame, by separating axes."""
    body = np.array([0, BUMPER, BUMPER, 0]) + 1j * half_width * np.array([1, 1, -1, -1])
    normals = 1j * (np.roll(corners, 1, axis=1) - corners)
    axes = np.hstack([normals, np.tile([1, 1j], (len(corners), 1))]).conj()[:, :, None]
    theirs, ours = (corners[:, None, :] * axes).real, (body * axes).real
    return ((theirs.min(2) <= ours.max(2)) & (ours.min(2) <= theirs.max(2))).all(1)


@dataclass
class Thing:
    """`route` gives its station and its distance to the left, from the time."""

    route: object
    size: tuple = (4.5, 1.9)  # or a diameter, or a list of complex corners
    turn: float = 0.0  # from the road's heading, while it stands
    label: int = 1
    seen_from: float = -math.inf  # s

    def state(self, road, time):
        """(Place, heading, velocity)."""
        before, (place, heading), after = (
            road.pose(*self.route(time + d)) for d in (-1e-3, 0, 1e-3)
        )
        velocity = (after[0] - before[0]) / 2e-3
        moves = abs(velocity) > 0.01
        return (
            place,
            velocity / abs(velocity) if moves else heading * np.exp(1j * self.turn),
            velocity,
        )

    def corners(self, road, time):
        place, heading, _ = self.state(road, time)
        if isinstance(self.size, float):
            own = self.size / 2 * np.exp(1j * np.linspace(0, math.tau, 24, endpoint=False))
        elif isinstance(self.size, list):
            own = np.array(self.size)
        else:
            own = (
                np.array([1, -1, -1, 1]) * self.size[0] / 2
                + np.array([1, 1, -1, -1]) * self.size[1] / 2 * 1j
            )
        return place + own * heading


def moving(station, aside=0.0, speed=0.0, across=0.0):
    return lambda time: (station + speed * time, aside + across * time)


def changing_lanes(station, speed, start, end, begin, duration):
    def route(time):
        share = min(max((time - begin) / duration, 0.0), 1.0)
        return station + speed * time, start + (end - start) * (1 - math.cos(math.pi * share)) / 2

    return route


class Vehicle:
    """As slow to obey as the shipped file allows, and downhill."""

    def __init__(self, speed):
        self._car, self._coming, self.time = Car(speed, -0.5, 0.1, 0.5, (0, 0, 0)), [], 0.0

    station = property(lambda self: self._car.x)
    speed = property(lambda self: self._car.v)

    def command(self, accel):
        heapq.heappush(self._coming, (self.time + 0.15, accel))

    def advance(self, time):
        while self._coming and self._coming[0][0] <= time:
            due, accel = heapq.heappop(self._coming)
            self._car.move(due - self.time)
            self.time, self._car.target = due, accel
        self._car.move(time - self.time)
        self.time = time
