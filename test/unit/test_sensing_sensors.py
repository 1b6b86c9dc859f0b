"""From the messages of whole sensors to the state that a filter is given."""

import cmath
import math

import numpy as np
import pytest
from sensor_msgs.msg import PointCloud2, PointField, Range
from std_msgs.msg import Float64MultiArray
from support.scan_oracle import nanoseconds as at
from support.scan_oracle import stamped
from support.sensor_bench import SCAN, Bench, link

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.sensing.planar import _to_the_outline
from rtlc_ros.sensing.sensor import MAX_VIEWS
from rtlc_ros.sensing.vector import StateTopic, VaryingTopic, VectorSensing

NAN, INF = math.nan, math.inf
NO_MEMORY = {"sensing.memory": 0}
SECOND = {"sensors.rear.topic": "rear", "sensors.rear.type": SCAN}
NUMBERS = "std_msgs/Float64MultiArray"
LEAD = {"lead_speed.topic": "lead", "lead_speed.type": NUMBERS, "lead_speed.field": "data[0]"}


def numbers(*values):
    return Float64MultiArray(data=list(map(float, values)))


@pytest.mark.parametrize(
    ("latency", "age", "duration", "taken"),
    [(0, 0.2, 0, 0.2), (0.1, 0.2, 0, 0.3), (0, 0.2, 0.209, 0.2), (0, 0.2, 0.211, 0.411)],
)
def test_a_return_is_placed_at_the_earliest_time_of_its_beam(latency, age, duration, taken):
    bench = Bench({"gap.latency": latency, "speed_error": 0.1}).drive(1, speed=2)
    assert bench.scan(INF, 5, INF, age=age, time_increment=duration / 2)
    middle_beam = duration if duration < 0.21 else 0
    expected = 5 - 2 * taken + middle_beam - 0.1 * taken
    assert bench.gap() == pytest.approx(expected, abs=1e-3)
    assert bench.channels["scan"].input.age(bench.now) == pytest.approx(taken)


def test_a_remembered_return_widens_by_the_drift_and_for_a_while_by_the_speeds_error():
    values = {"sensing.odometry_drift": 0.1, "speed_error": 0.1, "sensing.memory": 2}
    bench = Bench({**values, "gap.latency": 0.05, "gap.timeout": 0.2}).drive(0.05, speed=1)
    bench.scan(8, 5, 8)
    bench.drive(1, speed=1).scan(8, 8, 8)
    state = bench.observe()
    assert state.values[1] == pytest.approx(4 - 0.1 - 0.025)
    assert state.detail == "remembered by 'scan' at 0°"


@pytest.mark.parametrize(("aside", "counts"), [(0.51, True), (0.53, False)])
def test_a_return_counts_if_its_disc_touches_the_strip(aside, counts):
    bench = Bench({"speed_error": 0.1}).drive(1)
    bench.scan(*[8] * 5, 2, age=0.2, middle=math.asin(aside / 2) - 0.125)
    assert (bench.gap() < 2) == counts


@pytest.mark.parametrize(
    ("values", "ranges", "expected"),
    [
        ({"gap.sight": 4}, 3, (2.8, 0)),
        ({"gap.sight": 4}, 5, (3.8, 0)),
        ({"gap.sight": 9, "gap.offset": 1}, INF, (7.8, 0)),
        ({"gap.sight": 4, **LEAD}, 5, (5, 1.5)),
        ({"gap.sight": 4, **LEAD}, INF, (4, 0)),
    ],
)
def test_nothing_is_known_beyond_sight_and_a_moving_lead_is_where_it_was_seen(
    values, ranges, expected
):
    bench = Bench({**values, "gap.allow_empty": True}).drive(1, speed=2)
    bench.scan(INF, ranges, INF, age=0.1)
    if has_speed := "lead" in bench.channels:
        bench.send("lead", numbers(1.5))
    bench.time = 1.25
    state = bench.observe()
    assert state.values == pytest.approx((2, *expected)) and not bench.sensing.notes()
    assert state.ages == pytest.approx((0.25, 0.35 if has_speed else 0.25, 0.25))
    assert state.lead_speed_time == (at(1) if has_speed else None)
    assert bench.sensing.latest() == pytest.approx((2, expected[0], 1.5 * has_speed))


def test_the_gap_is_the_least_of_the_last_scans():
    bench, gaps = Bench({"gap.timeout": 0.25, "sensing.memory": 1}), []
    for count, distance in enumerate((5, 4, 3, 2.5, 6, 6, 6, 6)):
        bench.drive(count / 10).send("/tf_static", link("laser", yaw=count * 1e-9))  # nothing kept
        bench.scan(distance, frame="laser")
        gaps.append(bench.gap())
        assert bench.gap() == gaps[-1]
    assert gaps == pytest.approx([5, 4, 3, 2.5, 2.5, 2.5, 6, 6])
    bench.send("/tf_static", link("laser"))
    bench.scan(8, frame="laser")  # with no newer speed
    assert bench.gap() == pytest.approx(6)


def test_the_bumper_is_ahead_of_the_foremost_frame_of_the_gaps_own_sensor():
    bench = Bench({**SECOND, "gap.offset": 0.1}).drive(1)
    for frame, x in (("front", 0.5), ("back", 0.2), ("far", 2)):
        bench.send("/tf_static", link(frame, place=x))
    bench.scan(5, frame="far", topic="rear", middle=3)
    bench.scan(3, frame="/front")
    assert bench.gap() == pytest.approx(2.9)
    for topic, frame in (("scan", "back"), ("rear", "far")):
        bench.scan(8, frame=frame, topic=topic)
        assert bench.gap() == pytest.approx(2.9)
    body = bench.sensing.strip.surroundings._mask.covers
    places = np.array([-0.99 - 0.49j, -0.99 + 0.49j, 0.59 - 0.49j, -1.01, 0.61, 0.51j])
    assert body(places).tolist() == [True] * 3 + [False] * 3


@pytest.mark.parametrize(
    ("ranges", "middle", "gap", "words"),
    [
        ([0.05] * 30, 0, -INF, "sees something at the bumper"),
        ([5] * 5, 2, NAN, "no sensor looks straight ahead"),
        ([0.05, 0.05, NAN, NAN, 5], 0, NAN, "than gap.max_invalid"),
        ([0.05, 0.05, NAN, 5, 5], 0, 4.88, "seen by"),
    ],
)
def test_a_road_that_cannot_be_seen(ranges, middle, gap, words):
    bench = Bench({**SECOND, "gap.offset": 0.1, "gap.max_invalid": 0.5}).drive(1)
    bench.scan(*ranges, middle=middle)
    bench.scan(5, topic="rear", middle=3)
    state = bench.observe()
    assert state.values[1] == pytest.approx(gap, abs=0.01, nan_ok=True) and words in state.detail


def test_any_sensor_may_be_the_one_that_looks_ahead_and_the_furthest_gives_the_sight():
    third = {"sensors.third.topic": "third", "sensors.third.type": SCAN}
    bench = Bench({**SECOND, **third, "gap.sight": 8}).drive(1)
    bench.scan(5, middle=3)
    for topic, reach in (("rear", 8.5), ("third", 2.0)):
        bench.scan(*[INF] * 40, 1.9, topic=topic, range_max=reach)
    assert bench.gap() == 8


@pytest.mark.parametrize(
    ("values", "fields", "words"),
    [
        ({}, {"range_min": 0.5}, ""),
        ({}, {"range_min": 0.51}, "blind up to 0.51 m"),
        ({"gap.min_range": 0.6}, {"range_min": 0.1}, "blind up to 0.60 m"),
        ({"gap.min_range": 0.1}, {"range_min": 0.6}, "blind up to 0.60 m"),
        ({"gap.sight": 9.1}, {}, "beyond the sensors' range_max of 9 m"),
        ({"gap.mounting": [0, 0, 0]}, {}, "'scan', frame 'laser': gap.mounting is used"),
    ],
)
def test_a_set_up_that_breaks_the_guarantee_is_a_grave_note(values, fields, words):
    bench = Bench(values).drive(1)
    bench.send("/tf_static", link("laser", place=0.3))
    bench.scan(5, frame="laser", **fields)
    bench.observe()
    assert [(words in note, is_grave) for note, is_grave in bench.sensing.notes()] == [
        (True, True)
    ] * bool(words)


@pytest.mark.parametrize(
    ("first", "second", "later", "is_replaced"),
    [
        ([2], [3], 0.019, False),  # an echo
        ([2], [3], 0.021, True),
        ([2], [INF], 0.119, False),
        ([2], [INF], 0.121, True),
        ([INF], [INF], 0.021, True),
        ([INF], [2], 0.021, True),
        ([2] * 20, [3], 0.299, False),  # a fragment
        ([2] * 20, [3], 0.301, True),
    ],
)
def test_which_sweep_replaces_which(first, second, later, is_replaced):
    bench = Bench({"gap.timeout": 0.3}).drive(1)
    bench.scan(*first)
    bench.drive(1 + later).scan(*second)
    assert len(bench.channels["scan"].views["base_link"].looks) == 2 - is_replaced


def test_a_range_is_replaced_by_any_later_one():
    bench = Bench({**NO_MEMORY, "gap.type": "sensor_msgs/Range", "gap.no_return": "max"}).drive(1)
    for time, distance, gap in ((1, 2, 2), (1, 3, 2), (1.001, 4, 4), (1.002, 8, INF)):
        message = stamped(Range(range=float(distance), max_range=8.0), "base_link", time)
        bench.drive(time).send("scan", message)
        assert bench.gap() == pytest.approx(gap)


def test_a_cloud_looks_wherever_it_has_had_a_point():
    values = {**NO_MEMORY, "gap.type": "sensor_msgs/PointCloud2", "gap.min_range": 0.1}
    bench, gaps = Bench(values).drive(1), []
    fields = [PointField(name=name, offset=4 * n, datatype=7) for n, name in enumerate("xyz")]
    for count, point in enumerate([(-3, 0, 1), (3, 0.1, 1), (-3, 0, 1)]):
        data = np.array(point, np.float32).tobytes()
        cloud = PointCloud2(height=1, width=1, point_step=12, fields=fields, data=data)
        assert bench.drive(1 + count).send("scan", stamped(cloud, "base_link", 1 + count))
        gaps.append(bench.gap())
    assert gaps == pytest.approx([NAN, 3, INF], abs=0.01, nan_ok=True)
    (look,) = bench.channels["scan"].views["base_link"].looks
    assert look.sweep.min_range == 0.1 and np.count_nonzero(look.sweep.ranges == INF) < 60
    assert not bench.send("scan", stamped(cloud, "unknown", 3))  # its mounting is never assumed


def test_a_frame_that_has_worked_is_missed_and_a_stray_one_is_forgotten():
    bench = Bench({"gap.timeout": 0.3}).drive(1)
    for time, frames in ((1, "abcc"), (1.05, "ab"), (1.25, "a"), (1.31, "a")):
        assert all(bench.drive(time).scan(5, frame=frame) for frame in frames)
        assert list(bench.channels["scan"].views) == list("ab" if time > 1.3 else "abc")
    assert not bench.fault() and bench.sensing.notes()[0][1] is False
    bench.drive(1.36).scan(5, frame="a")
    assert bench.fault() == (Status.STALE, "the gap is lost: no stamp within 0.3 s [frame 'b']")
    assert not bench.scan(5, frame="a", age=-1) and bench.fault()[0] == Status.INVALID


def test_too_many_frames_are_a_fault_until_some_fall_silent():
    bench = Bench({"gap.timeout": 0.3}).drive(1)
    assert all(bench.scan(5, frame=str(count)) for count in range(MAX_VIEWS))
    assert bench.scan(5, frame="0") and not bench.scan(5, frame="one more")
    assert "limit of 64 frames" in bench.fault()[1]
    assert bench.drive(2).scan(5, frame="one more") and not bench.fault()


def test_returns_in_an_exclusion_zone_are_ignored():
    zone = "[[1, -1], [2, -1], [2, 1], [1, 1]]"
    bench = Bench({"sensing.exclusion_zones": [zone], "sensing.base_frame": "/body"}).drive(1)
    bench.scan(1.5, 3, 9, frame="body")
    assert bench.gap() == pytest.approx(3) and not bench.sensing.notes()


def test_plain_numbers_on_topics_of_their_own():
    gap = {"gap.topic": "gap", "gap.type": NUMBERS, "gap.field": "data[1]", "gap.offset": 1}
    bench = Bench({**gap, **LEAD, "gap.corridor_width": 0, "gap.sight": 50}).drive(1, speed=2)
    for bench.time, topic, values in ((1.1, "gap", (0, 8)), (1.3, "lead", (3,))):
        bench.send(topic, numbers(*values))
    assert bench.observe()[:3] == ((2, 7, 3), pytest.approx((0.3, 0.2, 0)), at(1.3))
    for gap, seen in ((20, (20, 4)), (INF, (50, 0))):
        bench.sensing.receive((2, gap, 4), 0, bench.now)
        assert bench.observe().values == (2, *seen)


def test_a_vector_and_its_parameters():
    varying = VaryingTopic(fields=("data[1]", "data[0]"))
    sensing = VectorSensing(StateTopic(fields=("data[1]",)), ["x"], varying, ["a", "b"])
    assert [sensing.channels[n].input.fault(0)[1] for n in (0, 1)] == [
        f"waiting for the {name}" for name in ("state", "parameter topic")
    ]
    assert [(each.topic, each.type) for each in sensing.channels] == [
        (topic, StateTopic().type) for topic in ("state", "varying")
    ]
    assert np.isnan(sensing.observe(0).values).all() and sensing.state_alone(0) is None
    for channel in sensing.channels:
        channel.prepare(numbers(1, 2))
        channel.receive(numbers(1, 2), at(0))
    assert sensing.observe(at(0.5)) == ([2], 0.5, {"a": 2, "b": 1})
    assert sensing.state_alone(at(0)) == [2]
    assert len(VectorSensing(StateTopic(), ["x"], VaryingTopic(), []).channels) == 1
    with pytest.raises(ConfigError, match="lists no parameter"):
        VectorSensing(StateTopic(), ["x"], VaryingTopic(topic="wall"), [])


def test_each_planar_point_is_as_wide_as_its_beam_and_as_its_age_allows():
    """A scan of one beam is 1 mrad wide."""
    values = {**SECOND, "obstacle_speed": 0.5, "speed_error": 0.1, "sensing.memory": 1}
    bench = Bench({**values, "sensors.rear.timeout": 0.7, "speed.timeout": 0.2}, is_planar=True)
    bench.drive(1).send("/tf_static", link("back", place=-0.1, yaw=math.pi))
    bench.scan(3, age=0.4)
    bench.scan(4, age=0.1)
    bench.scan(5, topic="rear", frame="back", age=0.2)
    bench.time = 1.1
    state = bench.observe()
    assert state.places == pytest.approx([3, 4, -5.1]) and state.age == pytest.approx(0.1)
    assert state.radii == pytest.approx([0.003 + 0.04, 0.004 + 0.01 + 0.05, 0.005 + 0.02 + 0.1])
    assert state.describe((-5, 0)).startswith("seen by 'rear'") and state.blindness == ""
    assert [each.timeout for each in bench.gate.watchdog.state] == [0.2, 0.5, 0.7]
    assert bench.sensing.sensor_age(bench.now) == pytest.approx(0.3)


@pytest.mark.parametrize(("distance", "is_filled"), [(2.44, True), (2.46, False)])
def test_a_surface_is_filled_in_once_it_is_near_the_stop(distance, is_filled):
    bench = Bench({"max_decel": 10, "horizon": 0.15}, is_planar=True).drive(1, speed=1.5)
    bench.scan(distance - 0.13, distance, angle_increment=0.005)
    assert (len(bench.observe().places) > 2) == is_filled
    assert bench.sensing.surroundings.track.fastest_change == 20


def test_what_any_sensor_sees_past_is_free_from_where_the_robot_is():
    bench = Bench(SECOND, is_planar=True).drive(1, turn=1)
    bench.scan(3, 3, 3, age=0.4)
    bench.scan(INF, INF, 2, topic="rear", middle=math.pi, age=0.4)
    places = np.array([2.9, 3.1, -8.9, -9.1, 1j]) * cmath.rect(1, -0.41)
    assert bench.observe().seen_free(places).tolist() == [True, False, True, False, False]


@pytest.mark.parametrize(
    ("memory", "range_min", "is_noted"),
    [(0, 0.24, False), (0, 0.26, True), (1, 0.34, False), (1, 0.36, True)],
)
def test_a_blind_zone_outside_the_footprint_is_a_grave_note(memory, range_min, is_noted):
    bench = Bench({"sensing.memory": memory, "min_gap": 0.05}, is_planar=True).drive(1)
    bench.scan(0.19, 5, range_min=range_min)
    text = f"'scan' is blind up to {range_min - 0.2:.2f} m outside the footprint"
    assert bench.sensing.notes() == [(f"{text}. Raise min_gap above that", True)] * is_noted


@pytest.mark.parametrize(
    ("place", "distance"), [(0.35 + 0.25j, 0.05), (0.8 + 0.6j, 0.3), (0.2j, 0.1), (0.7 + 0.2j, 0.2)]
)
def test_how_far_a_sensor_is_from_the_outline(place, distance):
    outline = (0.1, 0.2), (0.5, 0.2), (0.5, 0.6), (0.1, 0.6), (0.1, 0.4)
    assert _to_the_outline(place, outline) == pytest.approx(distance)


def test_a_scanner_on_a_moving_frame_and_a_clock_that_jumps_back():
    bench = Bench().drive(1)
    for time, x in ((0.8, 0.5), (1, 0.0)):
        assert bench.send("/tf", link("arm", place=x * 1j, time=time))
    bench.scan(5, frame="arm", age=0.2)
    assert bench.sensing.strip.surroundings.obstacles(at(1)).places == pytest.approx([5 + 0.5j])
    bench.time = 0.5
    assert bench.fault()[0] == Status.STALE


def test_before_the_gaps_own_sensor_is_placed_the_bumper_is_at_the_origin():
    bench = Bench(SECOND).drive(1)
    bench.scan(0.5, topic="rear")
    bench.scan(5)
    assert bench.gap() == pytest.approx(0.5)


def test_only_returns_on_a_round_robot_are_its_own():
    bench = Bench(is_planar=True).drive(1)
    for distance, count in ((0.198, 0), (0.201, 126)):
        bench.drive(bench.time + 1).scan(*[distance] * 126)
        assert len(bench.observe().obstacles.places) == count


def test_each_sensor_queues_a_burst_of_scans_and_only_a_few_clouds():
    cloud = Bench({**SECOND, "gap.type": "sensor_msgs/PointCloud2"}).channels
    assert (cloud["scan"].depth, cloud["rear"].depth) == (4, 32)


def test_a_mounting_in_doubt_gives_the_returns_of_both_and_hides_none():
    bench = Bench({"gap.offset": 0.1, "gap.mounting": [0, 0, 0]}).drive(1)
    bench.scan(5)
    motion = bench.channels["scan"].views["base_link"]._motion
    motion._suspect, motion._count = 4, 9  # it may look backward
    bench.drive(2).scan(0.8, -INF, range_min=0.05, scan_time=0.001)
    assert bench.gap() == pytest.approx(0.7, abs=1e-3)
    bench.drive(3).scan(3, -INF, range_min=2.0)
    assert bench.gap() < 0.1 and bench.sensing.notes()[0][1]


def test_each_channel_has_the_type_that_was_asked_for():
    planar = Bench({"footprint_topic": "outline"}, is_planar=True).channels
    kinds = [planar[topic].type.rpartition("/")[2] for topic in ("odom", "scan", "/tf", "outline")]
    assert kinds == ["Odometry", "LaserScan", "TFMessage", "PolygonStamped"]
