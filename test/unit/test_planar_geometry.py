"""The bounds of docs/planar-proof.md from both sides, and the shapes that they rest on."""

import cmath
import math
import random

import numpy as np
import pytest
from support import planar_oracle as oracle
from support.planar_floor import BOX, FORK, make_filter

from rtlc_ros.core import ConfigError
from rtlc_ros.planar import PlanarConfig
from rtlc_ros.planar.area import SLICES, Leg, standing, swept
from rtlc_ros.planar.clearance import Pair, nearer_than, nearest, nearest_by_face
from rtlc_ros.planar.envelope import Axis, Envelope, Side
from rtlc_ros.planar.leaving import _may_face, comes_no_nearer
from rtlc_ros.planar.pieces import convex_pieces
from rtlc_ros.planar.shape import Shape

KITE = [(0.9, 0.45), (0.45, 0.62), (0.3, 0.31), (0.55, 0.2)]  # well away from the origin
TICK, LAG = 0.002, 0.1
TIMES = np.arange(1500) * TICK + TICK / 2


def shape_of(footprint):
    return Shape(PlanarConfig(footprint=footprint, robot_radius=0.2))


def setpoints(side, later=0.0):
    return np.clip(side.line - side.decel * (TIMES - later), 0, side.top)


def ways(side):
    return np.cumsum(setpoints(side, LAG)) * TICK


def draw_side(draw, decel):
    top = draw.choice((0, 1)) * draw.uniform(0.1, 1)
    return Side(top, top and top + decel * draw.uniform(0, 0.3), decel)


def best_cosines(angle, lows, highs):
    nearest_turn = (lows + highs) / 2 - np.angle(np.exp(1j * ((lows + highs) / 2 - angle)))
    return np.cos(nearest_turn - np.clip(nearest_turn, lows, highs))


def test_lemma_1_the_way_by_a_time_is_that_of_a_later_stop():
    side = Side(0.9, 1.3, 2.5)
    found = [side.way_by(time + TICK / 2, LAG) for time in TIMES[::20]]
    assert found == pytest.approx(ways(side)[::20], abs=1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_lemma_3_the_area_is_its_integral_with_the_headings_at_most_a_slice_ahead(seed):
    draw, is_car, wander = random.Random(seed), seed % 3 == 0, 0.2 * (seed % 2)
    ahead, aside, turn = (Axis(draw_side(draw, b), draw_side(draw, b)) for b in (1.5, 1, 3))
    bends = draw.choice(((0, 0), (0.4, 0), (0, 0.7), (0.6, 0.6))) if is_car else (0, 0)
    body = shape_of(KITE if seed % 4 else ()).body
    area = swept(body, Envelope(ahead, aside, turn, bends), LAG, wander, is_car)

    rolls = max(ahead.stop_time(LAG), aside.stop_time(LAG))
    left, right, turns_for = ways(turn.plus), ways(turn.minus), turn.stop_time(LAG)
    if is_car:
        left, right = np.dot((bends, bends[::-1]), (ways(ahead.plus), ways(ahead.minus)))
        turns_for = rolls * any(bends)
    astray = wander * np.minimum(TIMES + TICK / 2, rolls)
    lows, highs = -right - astray, left + astray
    assert area.stop_time == max(rolls, turns_for)
    changes_for = max(turns_for, rolls * bool(wander))
    ends = np.ceil(TIMES / changes_for * SLICES) * changes_for / SLICES if changes_for else TIMES
    at_the_end = np.minimum((ends / TICK).astype(int), len(TIMES) - 1)
    quarters = ahead.plus, aside.plus, ahead.minus, aside.minus
    sides = {count * math.pi / 2: side for count, side in enumerate(quarters)}
    (piece,) = body.pieces
    assert area.way == pytest.approx(sum(ways(side)[-1] for side in sides.values()), abs=1e-5)
    for face in piece.faces[seed % 7 :: 7]:
        travel = 0.0
        for angle, side in sides.items():
            cosines = np.maximum(best_cosines(face.angle - angle, lows, highs), 0)
            travel += setpoints(side) @ cosines[at_the_end] * TICK + LAG * side.top * cosines[-1]
        corners = max(
            c.length * best_cosines(face.angle - c.bearing, lows[-1], highs[-1])
            for c in piece.corners
        )
        reach = travel + corners + piece.rounding
        assert face.reach + area.growth(piece, face) == pytest.approx(reach, abs=1e-3)


@pytest.mark.parametrize("footprint", [KITE, FORK, ()])
def test_the_faces_are_the_even_ones_and_each_edges_own(footprint):
    shape = shape_of(footprint)
    rings = convex_pieces(tuple(footprint)) if footprint else []
    normals = [(ring[i] - ring[i - 1]) * -1j for ring in rings for i in range(len(ring))]
    wanted = [*np.exp(2j * np.pi * np.arange(48) / 48), *(n / abs(n) for n in normals)]
    found = np.exp(1j * shape.angles)
    apart = abs(found[:, None] - wanted)
    assert max(apart.min(axis=0).max(), apart.min(axis=1).max()) < 1e-9
    assert shape.angles[0] == -math.pi and np.diff([*shape.angles, math.pi]).min() > 1e-9
    keys = [face.key for piece in shape.body.pieces for face in piece.faces]
    assert keys == list(range(len(keys)))


def test_a_face_knows_its_corner_its_neighbours_and_what_it_looks_at():
    (piece,) = shape_of(KITE).body.pieces
    middle = np.mean(KITE, axis=0)
    for face, following in zip(piece.faces, [*piece.faces[1:], piece.faces[0]], strict=True):
        assert piece.beside(face, 1) is following
        for each in (face, following):
            assert each.x * face.apex.x + each.y * face.apex.y == pytest.approx(each.reach)
        place = complex(face.apex.x, face.apex.y) + complex(face.x, face.y) * (2 + 0.3j)
        assert face.past(face.apex, place.real, place.imag) == pytest.approx(0.3)
        for angle in (face.angle - 0.05, face.angle + 0.05):
            seen = piece.toward(*(middle + 0.3 * np.array([math.cos(angle), math.sin(angle)])))
            assert abs(math.remainder(seen.angle - angle, math.tau)) <= math.pi / 48


@pytest.mark.parametrize("footprint", [KITE, BOX, ()])
def test_lemma_5_looks_along_the_directions_in_which_a_point_may_lie_and_few_more(footprint):
    shape, exact, random_ = shape_of(footprint), oracle.Body(footprint, 0.2), random.Random(0)
    (piece,), middle = shape.body.pieces, complex(*np.mean(footprint or [(0, 0)], axis=0))
    for _ in range(40):
        place = middle + cmath.rect(random_.uniform(0.45, 0.6), random_.uniform(0, math.tau))
        truths = place + 0.0399 * np.exp(2j * np.pi * np.arange(36) / 36)
        away = exact.distances(truths + 1e-7) + 1j * exact.distances(truths + 1e-7j)
        away -= (1 + 1j) * exact.distances(truths)
        after = np.searchsorted(shape.angles, np.angle(away * np.exp([[1e-4j], [-1e-4j]])))
        needed = set((after[0] - 1) % len(shape.angles)) | set(after[1] % len(shape.angles))
        pair = Pair(place.real, place.imag, 0.0, piece, piece.faces[0])
        found = {face.index for face in piece.faces if _may_face(pair, face, 0.04)}
        assert needed <= found and len(found) <= len(needed) + 2


def test_lemma_5_an_exact_point_lies_between_two_directions():
    (piece,) = shape_of(()).body.pieces
    pair = Pair(1.0, 0.05, 0.0, piece, piece.faces[0])
    assert [face.index for face in piece.faces if _may_face(pair, face, 1e-9)] == [24, 25]


def test_lemma_5_a_points_radius_counts_as_doubt():
    body = shape_of(()).body
    area = standing(body).with_leg(Leg(0.1, math.radians(112), 0.0))

    def is_excused(radius, gap_error):
        pair = Pair(0.25, 0.0, radius, body.pieces[0], body.pieces[0].faces[0])
        return comes_no_nearer(pair.measured_from(standing(body)), area, gap_error)

    assert is_excused(0.04, 0.0) and is_excused(0.0, 0.04) and not is_excused(0.04, 0.04)


@pytest.mark.parametrize("footprint", [BOX, FORK])
def test_the_search_takes_off_each_points_radius(footprint):
    shape, random_ = shape_of(footprint), np.random.default_rng(0)
    places = random_.uniform(0.4, 0.8, 300) * np.exp(2j * np.pi * np.arange(300) / 300)
    radii, area = random_.uniform(0, 0.2, 300), standing(shape.body)
    distances = np.maximum(shape.distances(places), abs(places) - shape.radius) - radii
    cloud = places.real.tolist(), places.imag.tolist(), radii.tolist()
    found = {complex(pair.x, pair.y) for pair in nearer_than(area, cloud, 0.2, [])}
    assert found == set(places[distances < 0.2])
    assert nearest(area, cloud, math.inf, []).distance == pytest.approx(distances.min(), abs=1e-3)

    lines = nearest_by_face(area, cloud, 0.2)
    assert len({pair.face.key for pair in lines}) == len(lines)
    assert lines[0].distance == nearest(area, cloud, 0.2, []).distance
    for pair in nearer_than(area, cloud, 0.2, []):
        assert any(pair.beyond(area, line.face) >= line.distance for line in lines)


@pytest.mark.parametrize("footprint", [KITE, FORK, ()])
def test_the_outline_goes_evenly_round_the_footprint_and_holds_its_corners(footprint):
    shape, exact = shape_of(footprint), oracle.Body(footprint, 0.2)
    outline = shape.outline
    around = abs(exact.corners - np.roll(exact.corners, 1)).sum() or 0.2 * math.tau
    steps = abs(outline - np.roll(outline, 1))
    assert steps.min() > 0 and steps.max() <= around / 24 + 1e-9
    assert len(outline) <= 24 + len(footprint) and steps.sum() == pytest.approx(around, rel=0.01)
    assert exact.distances(outline).max() < 1e-9 and set(exact.corners) <= set(outline)
    far = np.array([2 + 1j, -1 - 3j])
    assert shape.distances(far) == pytest.approx(exact.distances(far), rel=0.003)
    assert shape.top_speed((3, -4, -2)) == pytest.approx(5 + 2 * exact.radius)
    top = exact.corners.imag.max() if footprint else 0.2
    assert shape.reach_along(1j) == pytest.approx(top)


@pytest.mark.parametrize(
    ("footprint", "count"),
    [
        (oracle.OUTLINES["ell"], 2),
        (oracle.OUTLINES["fork"], 3),
        ([(0, 0), (1, 0), (2, 0), (2, 0), (2, 1), (0, 1), (0, 0)], 1),
        ([(0, 0), (2, 0), (3, 1), (3, 2), (2, 3), (1.5, 2.8), (1, 3), (-1, 2), (-1, 1)], 2),
    ],
    ids=["ell", "fork", "straight and repeated corners", "a dent"],
)
def test_a_footprint_is_cut_into_few_pieces_wherever_its_list_starts(footprint, count):
    whole = oracle.Body([c for i, c in enumerate(footprint) if c != footprint[i - 1]]).corners
    for start in range(len(footprint)):
        rings = convex_pieces(tuple(footprint[start:] + footprint[:start]))
        assert count <= len(rings) <= 2 * count - 1
        areas = [(np.roll(ring, 1).conjugate() * ring).imag.sum() for ring in [whole, *rings]]
        assert sum(areas[1:]) == pytest.approx(abs(areas[0]))
        assert all(len(set(ring)) == len(ring) for ring in rings)


def test_a_footprint_has_no_part_of_the_radius_that_is_also_given():
    assert make_filter(robot_radius=0.5).shape.radius == pytest.approx(math.hypot(0.21, 0.165))


def test_the_least_settings_are_accepted_and_less_is_not():
    least = {"base": "car", "min_turn_radius": 0.01, "max_lateral_decel": 0.01}
    assert make_filter(**least).config.decels[1] == 0.01
    for name in ("min_turn_radius", "max_lateral_decel"):
        with pytest.raises(ConfigError, match=name):
            make_filter(**{**least, name: 0.009})
