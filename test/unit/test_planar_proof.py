"""Each lemma of docs/planar-proof.md, against brute force."""

import cmath
import math
import random

import numpy as np
import pytest
from support import planar_oracle as oracle
from support.planar_floor import BOX, FORK

from rtlc_ros.planar import PlanarConfig
from rtlc_ros.planar.area import standing, swept
from rtlc_ros.planar.body import best_cosine
from rtlc_ros.planar.clearance import Pair, nearer_than, nearest
from rtlc_ros.planar.envelope import STANDS, Envelope, braking_axis
from rtlc_ros.planar.leaving import at_most, comes_no_nearer
from rtlc_ros.planar.pieces import convex_pieces
from rtlc_ros.planar.shape import Shape

SLIVER = [(0.5, 0.3), (-0.1, 0.31), (-0.1, 0.3)]  # and the origin is outside it
FOOTPRINTS = [BOX, FORK, SLIVER, ()]
NO_ERRORS, TICK = (0.0, 0.0, 0.0), 0.005


def bodies(footprint):
    """(The filter's, the oracle's)."""
    shape = Shape(PlanarConfig(footprint=footprint, robot_radius=0.2))
    return shape.body, oracle.Body(footprint, 0.2)


def pairs_of(body, place, area):
    return [
        Pair(place.real, place.imag, 0.0, piece, piece.faces[0]).measured_from(area)
        for piece in body.pieces
    ]


def cloud(places):
    return places.real.tolist(), places.imag.tolist(), [0.0] * len(places)


class Stop:
    """A robot at some velocity, which gets a twist for a while, and then zero."""

    def __init__(self, seed, is_car=False, is_straight=False):
        self.draw = draw = random.Random(seed)
        self.velocity, self.twist = (
            tuple(draw.choice((0, 1, 1)) * draw.uniform(-top, top) for top in (1.0, 1.0, 3.0))
            for _ in range(2)
        )
        if is_car or is_straight:
            self.velocity = 0.0, 0.0, 0.0
            self.twist = draw.uniform(-1, 1), draw.uniform(-1, 1) * (not is_car), 0.0
        self.decels = [draw.uniform(1, 3), draw.uniform(1, 3), draw.uniform(2, 6)]
        self.lag, self.until = draw.choice((0.0, 0.05, 0.2)), TICK * draw.randint(10, 80)
        self.is_car, self.curvature = is_car, draw.uniform(-3, 3) * is_car
        axes = (braking_axis(v, 0.0, b) for v, b in zip(self.velocity, self.decels, strict=True))
        braking = Envelope(*axes, (0.0, 0.0))
        self.envelope = braking.with_command(self.twist, self.curvature, NO_ERRORS, self.until)

    def area(self, body):
        return swept(body, self.envelope, self.lag, 0.0, self.is_car)

    def speeds(self, axis, ends_at=math.inf):
        """In the middle of each tick. It speeds up at once, and slows as late as it may."""
        speed, speeds, limits = self.velocity[axis], [], (self.decels[axis], self.lag)
        for tick in range(600):
            target = self.twist[axis] if (tick + 0.5) * TICK < self.until else 0.0
            speed = target if speed * (target - speed) >= 0 else speed
            middle = oracle.slowed_late(speed, target, *limits, TICK / 2)
            speed = oracle.slowed_late(speed, target, *limits, TICK)
            speeds.append(middle if tick * TICK < ends_at else 0.0)
        return np.array(speeds)

    def poses(self):
        """Any axis may stop dead at any time."""
        ends = [self.draw.choice((math.inf, math.inf, self.draw.random())) for _ in range(3)]
        ahead, left, turn = (self.speeds(axis, ends[axis]) for axis in range(3))
        if self.is_car:
            turn = ahead * self.curvature * (np.arange(600) * TICK < ends[2])
        headings = np.cumsum(turn) * TICK
        steps = (ahead + 1j * left) * np.exp(1j * (headings - turn * TICK / 2)) * TICK
        return np.cumsum(steps), headings


@pytest.mark.parametrize("seed", range(20))
def test_lemma_1_bounds_the_way_at_every_time_and_the_time_to_stand(seed):
    stop = Stop(seed)
    axis, speeds = stop.envelope.ahead, stop.speeds(0)
    for side, toward in ((axis.plus, speeds), (axis.minus, -speeds)):
        ways = np.cumsum(np.maximum(toward, 0)) * TICK
        bounds = [side.way_by((tick + 1) * TICK, stop.lag) for tick in range(len(ways))]
        assert (ways <= np.array(bounds) + 1e-5).all()
    assert (abs(speeds[math.ceil(axis.stop_time(stop.lag) / TICK) :]) <= STANDS).all()


@pytest.mark.parametrize("seed", range(5))
def test_lemma_1_gives_away_no_more_than_the_lag(seed):
    stop = Stop(seed, is_straight=True)
    axis = stop.envelope.ahead
    way = axis.plus.way(stop.lag) + axis.minus.way(stop.lag)
    assert abs(stop.speeds(0).sum()) * TICK >= way - abs(stop.twist[0]) * stop.lag - 1e-5


def test_the_best_cosine_is_that_of_a_search():
    draw = random.Random(0)
    for _ in range(300):
        angle, spread = draw.uniform(-20, 20), draw.choice((0, 0.3, 4)) * draw.random()
        found = np.cos(angle + np.linspace(-spread, spread, 2001)).max()
        assert found - 1e-12 <= best_cosine(angle, spread) <= found + 1e-5


@pytest.mark.parametrize("footprint", FOOTPRINTS)
@pytest.mark.parametrize("is_car", [False, True])
def test_lemmas_2_and_3_the_area_holds_every_stop(footprint, is_car):
    body, _ = bodies(footprint)
    for seed in range(12):
        stop = Stop(seed, is_car)
        area, (places, headings) = stop.area(body), stop.poses()
        assert abs(headings - area.headings.heading).max() <= area.headings.spread + 1e-4
        for piece in body.pieces:
            corners = np.array([[complex(corner.x, corner.y)] for corner in piece.corners])
            swept_over = places + corners * np.exp(1j * headings)
            for face in piece.faces[seed % 3 :: 3]:
                reach = (swept_over * cmath.rect(1, -face.angle)).real.max() + piece.rounding
                assert reach <= face.reach + area.growth(piece, face) + 1e-4


@pytest.mark.parametrize("footprint", FOOTPRINTS)
def test_lemma_4_distances_are_never_too_long_and_nearly_exact(footprint):
    (body, exact), random_ = bodies(footprint), np.random.default_rng(0)
    places, area = random_.uniform(-0.7, 0.7, (300, 2)) @ (1, 1j), standing(body)
    for place, distance in zip(places, exact.distances(places), strict=True):
        pair = min(pairs_of(body, place, area), key=lambda pair: pair.distance)
        assert pair.distance <= distance + 1e-12 <= max(at_most(pair, area, 0.0), 0.0) + 1e-9
        assert not distance or pair.distance >= distance - 0.003


@pytest.mark.parametrize("footprint", FOOTPRINTS)
@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_what_a_look_along_every_direction_does(footprint, seed):
    (body, _), random_ = bodies(footprint), np.random.default_rng(seed)
    area, places = Stop(seed).area(body), random_.uniform(-2, 2, (200, 2)) @ (1, 1j)
    places = places[np.angle(places).argsort()] if seed % 2 else places
    along = np.array([face.x * places.real + face.y * places.imag for face in body.pieces[0].faces])
    reaches = [[[face.reach + area.growth(p, face)] for face in p.faces] for p in body.pieces]
    distances = (along - reaches).max(axis=1).min(axis=0)
    # Points are also cleared by their range alone, which can be the better bound.
    distances = np.maximum(distances, abs(places) - area.way - body.radius)
    found = {complex(pair.x, pair.y) for pair in nearer_than(area, cloud(places), 0.3, [])}
    assert found == set(places[distances < 0.3]) and found
    least = nearest(area, cloud(places[distances > 0]), math.inf, []).distance
    assert least == pytest.approx(distances[distances > 0].min(), abs=1e-9)


@pytest.mark.parametrize("footprint", FOOTPRINTS)
def test_lemma_5_an_excused_point_comes_no_nearer_wherever_it_truly_is(footprint):
    (body, exact), random_, excused = bodies(footprint), np.random.default_rng(0), 0
    for seed in range(12):
        stop = Stop(seed, is_straight=seed % 3 > 0)
        area, (places, headings) = stop.area(body), stop.poses()
        truths = random_.uniform(-0.55, 0.55, (40, 2)) @ (1, 1j)
        for truth, before in zip(truths, exact.distances(truths), strict=True):
            seen = pairs_of(body, truth + cmath.rect(0.05, random_.uniform(0, 7)), standing(body))
            if all(comes_no_nearer(pair, area, 0.05) for pair in seen):
                later = exact.distances(((truth - places) * np.exp(-1j * headings))[:200:4])
                assert later.min() >= before - 1e-9
                excused += 1
    assert excused > 20


@pytest.mark.parametrize("seed", range(20))
def test_the_convex_pieces_make_up_the_footprint(seed):
    random_ = np.random.default_rng(seed)
    ring = random_.uniform(0.2, 1, 12) * np.exp((-1) ** seed * 2j * np.pi * np.arange(12) / 12)
    footprint = tuple((z.real, z.imag) for z in ring.tolist())
    places = random_.uniform(-1, 1, (300, 2)) @ (1, 1j)
    pieces = [oracle.Body([(z.real, z.imag) for z in ring]) for ring in convex_pieces(footprint)]
    union = np.min([piece.distances(places) for piece in pieces], axis=0)
    assert union == pytest.approx(oracle.Body(footprint).distances(places))
    for piece in pieces:
        edges = piece.corners - np.roll(piece.corners, 1)
        assert ((edges / np.roll(edges, 1)).imag >= -1e-9).all()
