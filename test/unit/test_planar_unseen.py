"""The cap on twists whose stop reaches into space that no sensor sees."""

import numpy as np
import pytest
from support.planar_floor import CAR, ROUND, make_filter
from support.planar_oracle import Body, arc

from rtlc_ros.planar.unseen import SKIN, share_in_sight

RESPONSE_TIME = 0.25


def share(twist, seen, **changes):
    guard = make_filter(**changes)
    return share_in_sight(guard.config, guard.shape, twist, seen)


@pytest.mark.parametrize(
    ("changes", "twist", "way", "turn"),
    [
        (
            {"footprint": [(0.3, 0), (-0.1, 0.2), (-0.1, -0.2)]},
            (0.8, -0.4, 0.6),
            0.8 * 0.45 - 0.4j * 0.35,
            0.6 * 0.4,
        ),
        (CAR, (0.8, 0, 0.6), 0.8 * 0.45, 0.6 * 0.45),
    ],
)
def test_it_looks_at_the_outline_along_the_stop(changes, twist, way, turn):
    guard, asked = make_filter(**changes), []

    def seen(places):
        asked.extend(places)
        return np.ones(len(places), bool)

    assert share(twist, seen, max_decel=2, **changes) == 1
    times = np.arange(1, 7)[:, None] / 6
    path = (arc(way, turn, times) + guard.shape.outline * np.exp(1j * turn * times)).ravel()
    clear_of_the_robot = Body(guard.config.footprint).distances(path) > SKIN + 0.002
    apart = abs(path[:, None] - asked)
    assert apart.min(axis=0).max() < 0.002 and apart[clear_of_the_robot].min(axis=1).max() < 0.002


@pytest.mark.parametrize("sight", [0.2, 0.4, 0.6, 1.0, 2.0])
def test_the_share_is_within_an_eighth_of_the_range_of_the_largest_in_sight(sight):
    def seen(places):
        return abs(places) < 0.21 + sight

    speed = 2 * share((2, 0, 0), seen, **ROUND)
    fastest = np.sqrt(RESPONSE_TIME**2 + 2 * sight) - RESPONSE_TIME
    assert fastest - (2 - 0.3) / 8 <= speed <= fastest + 0.01


def test_one_unseen_place_may_be_a_dropped_beam_and_two_are_not():
    def blind_to(count):
        return lambda places: np.arange(len(places)) >= count

    assert share((1, 0, 0), blind_to(1)) == 1 and share((1, 0, 0), blind_to(2)) == 0.3
    assert share((0.2, 0, 0), blind_to(99)) == 1
