"""From a message to a fan of beams."""

import cmath
import math

import numpy as np
import pytest
from sensor_msgs.msg import LaserScan, PointCloud2, PointField, Range

from rtlc_ros.sensing import laser_scan, point_cloud
from rtlc_ros.sensing import range as range_sensor
from rtlc_ros.sensing.config import SensorConfig
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.sensing.sectors import SectorAges
from rtlc_ros.sensing.sweep import BadReading, Fan, Sweep, by_rep_117

NAN, INF, DEGREE = math.nan, math.inf, math.radians(1)
AHEAD, NO_MASK = Mounting.of((0, 0, 0), "typed"), Mask([])


def config_of(**settings):
    return SensorConfig(topic="sensor", type="sensor_msgs/LaserScan", **settings)


def same(found, expected):
    return list(found) == pytest.approx(list(expected), nan_ok=True, abs=1e-6)


def fan(first, last, count):
    step = (last - first) / (count - 1) * DEGREE
    return Sweep(first * DEGREE, step, np.arange(count, dtype=float), 0.0, 9.0)


def scan(ranges=(1, 2, 3), mounting=AHEAD, settings=None, **fields):
    usual = {"angle_min": -0.5, "angle_increment": 0.5, "range_min": 0.25, "range_max": 8.0}
    message = LaserScan(ranges=list(map(float, ranges)), **{**usual, **fields})
    return laser_scan.read(message, config_of(**(settings or {})), mounting, NO_MASK)


@pytest.mark.parametrize(
    ("limits", "ranges", "kept"),
    [
        ({}, [NAN, NAN, NAN, 0.25, 8, INF, -INF], (0.25, 8)),
        ({"range_min": 0.0, "range_max": 0.5}, [NAN, NAN, 0.125, 0.25, INF, INF, -INF], (0, 0.5)),
        ({"range_min": INF, "range_max": 0.0}, [NAN, NAN, 0.125, 0.25, 8, 9, -INF], (0, INF)),
    ],
)
def test_a_scan_follows_rep_117_and_senseless_limits_are_none(limits, ranges, kept):
    sweep = scan([-1, 0, 0.125, 0.25, 8, 9, -INF], **limits)
    assert same(sweep.ranges, ranges) and (sweep.min_range, sweep.max_range) == kept


@pytest.mark.parametrize(
    ("word", "top", "expected"),
    [
        ("zero", 8, [INF, NAN, 1, 7.99, 7.993]),
        ("nan", 8, [0, INF, 1, 7.99, 7.993]),
        ("max", 8, [0, NAN, 1, 7.99, INF]),
        ("max", 0.5, [0, NAN, INF, INF, INF]),
        ("max", 0, [0, NAN, 1, 7.99, 7.993]),
    ],
)
def test_a_drivers_own_word_for_no_return(word, top, expected):
    assert same(by_rep_117([0, NAN, 1, 7.99, 7.993], word, top), expected)
    assert scan([0, NAN, 8], settings={"no_return": word}).ranges.tolist().count(INF) == 1


@pytest.mark.parametrize(
    ("increment", "scan_time", "duration", "in_order"),
    [
        (0.125, 1, 0.25, True),
        (-0.125, 1, 0.25, False),
        (0, 0.5, 0.5, False),
        (1, 0, 2, True),
        (1.5, 0, 0, False),
        (0, -1, 0, False),
        (NAN, NAN, 0, False),
    ],
)
def test_how_long_a_scan_takes(increment, scan_time, duration, in_order):
    sweep = scan(time_increment=float(increment), scan_time=float(scan_time))
    assert (sweep.duration, sweep.in_order) == (duration, in_order)


@pytest.mark.parametrize(
    ("count", "first", "step", "problem"),
    [
        (1, 0, 0, ""),
        (2, -99, -6.5, ""),
        (20_000, 0, 1e-6, ""),
        (0, 0, 1, "0 beams"),
        (20_001, 0, 1, "20001 beams"),
        (2, 100, 1, "angle_min"),
        (2, 0, 7, "angle_increment"),
        (2, 0, 0, "angle_increment"),
    ],
)
def test_the_limits_of_a_scan(count, first, step, problem):
    angles = {"angle_min": float(first), "angle_increment": float(step)}
    if problem:
        with pytest.raises(BadReading, match=problem):
            scan([1] * count, **angles)
    else:
        sweep = scan([1] * count, **angles)
        assert same((sweep.first, sweep.step), (first, step or 1e-3))


@pytest.mark.parametrize("band", [{"min_height": 0.1}, {"max_height": 0.7}, {}])
def test_a_tilted_scan_drops_what_is_outside_its_heights(band):
    mounting, angles = Mounting.of((0, 0, 0.5, 0.4, 0.1, 0), "typed"), np.arange(40) * 0.15 - 3
    heights = 0.5 + 2 * mounting.rotation[2, :2] @ (np.cos(angles), np.sin(angles))
    sweep = scan([2] * 40, mounting, band, angle_min=-3.0, angle_increment=0.15)
    dropped = (heights < band.get("min_height", -9)) | (heights > band.get("max_height", 9))
    assert same(sweep.ranges, np.where(dropped, INF, 2)) and sweep.proves_life == bool(band)
    assert not scan([INF], mounting, band).proves_life


@pytest.mark.parametrize("field_of_view", [0, 0.5, 6])
@pytest.mark.parametrize(("reading", "distance"), [(0.125, -INF), (0.25, 0.25), (9, 8), (INF, INF)])
def test_a_range_fills_its_cone(field_of_view, reading, distance):
    limits = {"min_range": 0.25, "max_range": 8.0, "field_of_view": float(field_of_view)}
    message = Range(range=float(reading), **limits)
    sweep = range_sensor.read(message, config_of(), AHEAD, NO_MASK)
    assert (sweep.first, sweep.width) == pytest.approx(
        (-field_of_view / 2, field_of_view), abs=3e-6
    )
    assert set(sweep.ranges) == {distance} and sweep.is_cone and sweep.proves_life
    assert sweep.spread == bool(field_of_view) * sweep.step / 2 <= 0.005
    assert (sweep.min_range, sweep.max_range) == (0.25, 8)


def test_a_range_with_senseless_limits_has_none_and_its_cone_is_in_radians():
    def read(**fields):
        return range_sensor.read(Range(range=0.5, **fields), config_of(), AHEAD, NO_MASK)

    assert (read(min_range=INF).min_range, read().max_range) == (0, INF)
    assert set(read(max_range=0.25).ranges) == {0.25}
    for field_of_view in (-0.1, 6.3):
        with pytest.raises(BadReading, match="field_of_view"):
            read(field_of_view=field_of_view)


def cloud(points, rows=1, kind="<f4", spare=0, **changes):
    """Each point has a field before x, y and z, and each row `spare` bytes after its points."""
    table, size = np.insert(np.array(points, kind).reshape(-1, 3), 0, 9, axis=1), int(kind[2])
    data = b"".join(row.tobytes() + bytes(spare) for row in np.split(table.astype(kind), rows))
    fields = [
        PointField(name=name, offset=size * place, datatype={4: 7, 8: 8}[size])
        for place, name in enumerate("ixyz")
    ]
    layout = {"height": rows, "width": len(table) // rows, "point_step": 4 * size, "fields": fields}
    layout |= {"row_step": len(data) // rows, "is_bigendian": kind[0] == ">"}
    return PointCloud2(**{"data": data[: len(data) - spare], **layout, **changes})


def returns_of(sweep):
    beams = np.flatnonzero(np.isfinite(sweep.ranges))
    return sweep.ranges[beams] * np.exp(1j * (sweep.first + sweep.step * beams))


@pytest.mark.parametrize("layout", [{}, {"rows": 2, "kind": ">f8", "spare": 5}])
@pytest.mark.parametrize(("band", "count"), [({}, 2), ({"min_height": -1, "max_height": 3}, 4)])
def test_a_cloud_is_its_nearest_point_in_each_direction_within_the_heights(layout, band, count):
    mounting = Mounting.of((0.5, -0.25, 1, 0.2, 0.3, 1), "typed")
    bearings = np.exp(1j * np.array([-2, -2, 1, 2, 2.5, 3]))
    places = mounting.centre + np.array([3, 4, 0.4, 2, 5, 1]) * bearings
    heights = [0.06, 1, 1.99, 0.04, 2.01, 1]
    local = (
        np.stack((places.real, places.imag, heights), 1) - mounting.position
    ) @ mounting.rotation
    points = [*local, (0, 0, 0), (NAN, 1, 1)]
    mask = Mask([((-0.6, -0.2), (-0.4, -0.2), (-0.4, 0), (-0.6, 0))])  # around the last place
    sweep = point_cloud.read(cloud(points, **layout), config_of(**band), mounting, mask)
    expected = (places - mounting.centre)[[0, 2, 3, 4][:count]]
    assert (abs(returns_of(sweep) - expected) <= sweep.spread * abs(expected) + 1e-5).all()
    assert np.count_nonzero(~np.isnan(sweep.ranges)) == 4 and len(sweep.ranges) == 1440
    assert sweep.min_range == pytest.approx(0.4, abs=1e-5) and sweep.spread == sweep.step / 2
    assert sweep.level and sweep.proves_life and sweep.max_range == INF


@pytest.mark.parametrize("point", [(-2, 0, 0), (-2, -1e-4, 0), (0, 2, 0), (0, 0, 0.5)])
def test_a_point_on_an_axis_or_straight_behind_is_a_return(point):
    mounting = Mounting.of((0, 0, 1, 0, 0, 0), "typed")
    sweep = point_cloud.read(cloud([point]), config_of(), mounting, NO_MASK)
    assert returns_of(sweep) == pytest.approx([complex(*point[:2])], abs=0.005)
    assert sweep.min_range == min(math.hypot(*point[:2]), 0.5)
    assert not point_cloud.read(cloud([]), config_of(), mounting, NO_MASK).proves_life


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"data": bytes(63)}, "63 bytes of 64"),
        ({"row_step": 0, "data": bytes(63)}, "63 bytes of 64"),
        ({"point_step": 15}, "'z' beyond point_step"),
        ({"fields": [PointField(name="x", datatype=2)]}, "no floating-point field 'x'"),
        ({"width": 250_001}, "500002 points"),
    ],
)
def test_a_cloud_that_cannot_be_read_says_why(changes, problem):
    with pytest.raises(BadReading, match=problem):
        point_cloud.read(cloud([(1, 1, 1)] * 4, 2, **changes), config_of(), AHEAD, NO_MASK)


@pytest.mark.parametrize(
    ("sweep", "expected"),
    [
        (fan(-20, 20, 5), [(0, 1), (2, 3), (4, NAN), (NAN, NAN)]),
        (fan(20, -20, 5), [(3, 4), (1, 2), (NAN, NAN), (NAN, NAN)]),
        (fan(0, 270, 4), [(3, 0), (0, 1), (0, 1), (2, 3)]),
    ],
)
def test_the_beams_beside_an_angle(sweep, expected):
    found = sweep.beside(np.radians([-15, 3, 25, -170]))
    assert same(np.ravel(found, "F"), np.ravel(expected))


@pytest.mark.parametrize(
    ("first", "last", "is_covered"),
    [
        (-93.7, 93.7, True),
        (93.7, -93.7, True),
        (-93.8, 0, False),
        (0, 93.8, False),
        (300, 400, True),
    ],
)
def test_a_fan_covers_one_that_is_wider_by_two_beams_and_a_little(first, last, is_covered):
    assert fan(-90, 90, 181).covers(fan(first, last, 5)) == is_covered
    assert fan(0, 358.6, 360).covers(fan(first, last, 5)) and not fan(0, 358.4, 360).is_round


@pytest.mark.parametrize(("step", "straight", "roughly"), [(4, 5, 15), (45, 3, 3)])
def test_the_beams_that_look_ahead_are_at_least_the_nearest(step, straight, roughly):
    beams = Fan(-math.pi, (step + 1e-6) * DEGREE, 360 // step, 0.5 + 0j, 0.5j)
    assert len(beams.straight_ahead) in (straight, straight - (step > 30))
    assert len(beams.roughly_ahead) in (roughly, roughly - (step > 30))
    assert beams.looks_ahead and not Fan(-0.1, 0.01, 20, 0.29 + 0j, 0.29j).looks_ahead
    assert same(beams.shares[[0, -1]], [0, 1]) and beams.along[0] == pytest.approx(-0.5)


def test_a_mask_is_any_of_its_polygons():
    ell = (0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)
    mask = Mask([ell, ((0.2, -1), (0.2, 0.5), (0.8, 0.5), (0.8, -1))])
    places = np.array([0.5 + 0.2j, 1.9 + 0.9j, 0.5 + 1j, 0.5 - 0.9j, 1.5 + 1.5j, -0.1 + 1j, 9])
    assert mask.covers(places).tolist() == [True] * 4 + [False] * 3
    assert mask.reach == pytest.approx(5**0.5) and Mask([]).reach == 0


@pytest.mark.parametrize(
    ("later", "stamp", "bearing"),
    [
        ([(-90, 90)], 2, None),
        ([(-82, 82)], 2, None),  # ragged ends
        ([(-72, 90)], 1, -85),
        ([(-90, 72)], 1, 85),
        ([(-90, -21), (21, 90)], 1, -5),
        ([(-90, -6), (6, 90)], 2, None),
    ],
)
def test_a_view_is_as_old_as_its_oldest_sector(later, stamp, bearing):
    ages = SectorAges()
    ages.note(fan(-89, 91, 181), 1)
    for first, last in later:
        ages.note(fan(first + 0.01, last + 0.01, 50), 2)
    assert ages.oldest()[0] == stamp
    assert (
        bearing is None
        or abs(cmath.phase(cmath.rect(1, (ages.oldest()[1] - bearing) * DEGREE))) < 0.1
    )


def test_a_single_beam_and_a_round_scan_have_ages_too():
    ages = SectorAges()
    ages.note(fan(91, 92, 2), 1)
    assert ages.oldest() == (1, 90)
    ages.note(fan(101, 102, 2), 2)
    assert ages.oldest() == (1, 90)
    ages.note(fan(120, 120 + 315, 8), 3)
    assert ages.oldest()[0] == 3


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("end", "stamp"), [(11, 2), (9, 1)])
def test_a_fan_refreshes_one_sector_beyond_each_end(side, end, stamp):
    ages = SectorAges()
    ages.note(fan(-24 * side, 24 * side, 9), 1)
    ages.note(fan(-24 * side, end * side, 9), 2)
    assert ages.oldest()[0] == stamp


def test_a_sector_is_refreshed_only_by_a_fan_that_is_near_it():
    ages = SectorAges()
    ages.note(fan(-4, 6, 3), 1)
    ages.note(fan(-14, -11, 2), 2)
    ages.note(fan(-9, -6, 2), 2)
    assert ages.oldest() == (1, 0)


def test_sectors_to_the_right_of_the_first_are_counted_alike():
    ages = SectorAges()
    ages.note(fan(-9, 31, 9), 1)
    ages.note(fan(6, 31, 9), 2)
    assert ages.oldest() == (1, -5)
