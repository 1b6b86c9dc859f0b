"""`avoid: steer` keeps a blind driver going, along walls and round posts."""

import numpy as np
import pytest
from support.planar_floor import CAR, ROUND, Floor, post, slanted, slide, wall

from rtlc_ros.planar import Status

BASES = [{"base": "holonomic"}, {"base": "differential"}, {"base": "differential", **ROUND}, CAR]


@pytest.mark.parametrize("degrees", [20, 45, 60])
@pytest.mark.parametrize(("speed", "noise"), [(1.0, 0.0), (0.5, 0.01)])
def test_a_holonomic_robot_keeps_80_percent_of_its_speed_along_a_wall(degrees, speed, noise):
    floor, results, kept = slide(degrees, speed, noise)
    assert kept >= 0.8
    assert min(floor.gaps) >= 0.03 and "steering clear" in {result.reason for result in results}


@pytest.mark.parametrize("base", BASES[1:])
@pytest.mark.parametrize("degrees", [20, 45])
def test_a_base_that_cannot_slide_turns_along_a_wall(base, degrees):
    floor = Floor(slanted(degrees)[0], avoid="steer", **base)
    floor.drive((0.7, 0, 0), 4.5)
    assert np.mean(floor.speeds[-20:]) > 0.8 * 0.7 and min(floor.gaps) >= 0.03


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize(("centre", "speed"), [(1.2, 0.4), (1.5 + 0.1j, 1), (-1.2 + 0.1j, -0.5)])
def test_it_goes_round_a_post(base, centre, speed):
    floor = Floor(post(centre, 0.1), noise=0.005, avoid="steer", **base)
    floor.drive((speed, 0, 0), 1 + 2.6 / abs(speed))
    assert abs(floor.place.real) > abs(centre) + 0.3 and min(floor.gaps) >= 0.03


@pytest.mark.parametrize("base", BASES)
def test_it_stops_at_a_wall_that_it_meets_head_on(base):
    floor = Floor(wall(1 - 3j, 1 + 3j, 0.04), avoid="steer", **base)
    floor.drive((0.7, 0, 0), 3)
    assert 0.03 <= floor.gaps[-1] <= 0.08 and abs(floor.place.imag) + abs(floor.heading) < 0.02


@pytest.mark.parametrize("base", BASES[:2])
def test_a_tight_corridor_passes_unchanged(base):
    floor = Floor(*(wall(-1 + y, 4 + y) for y in (0.225j, -0.225j)), avoid="steer", **base)
    assert {result.status for result in floor.drive((0.8, 0, 0), 2)} == {Status.PASSED}
