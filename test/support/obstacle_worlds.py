"""Worlds of posts and boxes, and their exact distance from the robot. Places are x + iy."""

import json
from dataclasses import dataclass, field
from functools import cache
from math import inf, pi

import numpy as np

from support import DATA

HALF = 0.21 + 0.165j  # of the robot's length and width
BARN = DATA / "barn" / "worlds.jsonl"  # The BARN Challenge, GitHub Daffan/the-barn-challenge (MIT)


@dataclass
class World:
    posts: list = field(default_factory=list)  # (centre, radius)
    boxes: list = field(default_factory=list)  # (centre, heading, half of its length and width)
    start: tuple = (0j, 0.0)  # place and heading
    path: tuple = ()  # from the start to the goal

    def __post_init__(self):
        self._centres = np.array([centre for centre, _ in self.posts], complex)
        self._radii = np.array([radius for _, radius in self.posts])

    def gaps(self, places, headings):
        """From the footprint at each pose to the nearest obstacle.

        Boxes that cross with no corner inside each other are missed, but a corner enters first.
        """
        places, turns = np.array(places)[:, None], np.exp(1j * np.array(headings))[:, None]
        to_posts = _outside(HALF, (self._centres - places) / turns) - self._radii
        gaps = to_posts.min(axis=1, initial=inf)
        if self.boxes:
            centres, angles, halves = map(np.array, zip(*self.boxes, strict=True))
            axes = np.exp(1j * angles)
            theirs = _outside(HALF, (centres + axes * _corners(halves) - places) / turns)
            ours = _outside(halves, (places + turns * _corners(HALF) - centres) / axes)
            gaps = np.minimum(gaps, np.minimum(theirs, ours).min(axis=(0, 2)))
        return np.maximum(gaps, 0.0)


def wall_ahead(distance):
    """With walls far to the sides, since a scanner that sees nothing at all counts as blind."""
    sides = [(side, 0.0, distance + 0.1j) for side in (3j, -3j)]
    return World(boxes=[(complex(HALF.real + distance + 0.1), 0.0, 0.1 + 3j), *sides])


def corridor(spare):
    """The robot starts inside it, and its goal is 5 m on."""
    walls = [(3 + side * (HALF.imag + spare + 0.1), 0.0, 4 + 0.1j) for side in (1j, -1j)]
    return World(boxes=walls, path=(0j, 5 + 0j))


def clutter(seed):
    """A room 5 m square with posts, from chair legs to barrels, and boxes at any angle."""
    random = np.random.default_rng([seed, 0])

    def place(radius):
        while abs(centre := complex(*random.uniform(-2.5, 2.5, 2))) < abs(HALF) + radius + 0.1:
            pass
        return centre

    radii = random.choice([0.02, 0.04, 0.075, 0.2], random.integers(6, 25))
    halves = random.uniform(0.04, 0.35, (random.integers(2, 7), 2)) @ (1, 1j)
    boxes = [(place(abs(half)), random.uniform(0, pi), half) for half in halves]
    walls = [(2.6 * 1j**side, side * pi / 2, 0.1 + 2.7j) for side in range(4)]
    return World([(place(r), r) for r in radii], boxes + walls, (0j, random.uniform(-pi, pi)))


@cache
def barn_records():
    return {record["world"]: record for record in map(json.loads, BARN.read_text().splitlines())}


def barn(number):
    """With the challenge's start and goal, joined by its reference path."""
    record, start, goal = barn_records()[number], -2.25 + 3j, -2.25 + 13j
    posts = [(-4.425 + 0.075j + 0.15 * complex(*cell), 0.075) for cell in record["posts"]]
    path = [-4.425 + 5.075j + 0.15 * complex(*cell) for cell in record["path"]]
    return World(posts, [], (start, pi / 2), (start, *path, goal))


def _corners(half):
    return np.array([half, np.conj(half), -half, -np.conj(half)]).reshape(4, 1, -1)


def _outside(half, places):
    along, across = abs(places.real) - half.real, abs(places.imag) - half.imag
    return np.hypot(np.maximum(along, 0.0), np.maximum(across, 0.0))
