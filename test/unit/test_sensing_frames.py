"""Where a frame is on the robot: by TF, as typed, or assumed."""

import cmath
import math

import numpy as np
import pytest
from geometry_msgs.msg import Point32, PolygonStamped
from support.scan_oracle import nanoseconds as at
from support.scan_oracle import stamped
from support.sensor_bench import SCAN, Bench, link
from tf2_msgs.msg import TFMessage

from rtlc_ros.sensing.config import GapConfig
from rtlc_ros.sensing.footprint import _differ
from rtlc_ros.sensing.frames import LINKS_KEPT, MAX_FRAMES, FrameError, Frames, Mounting
from rtlc_ros.sensing.mounting import MountingChoice
from rtlc_ros.sensing.objects.placing import Placing

BASES = ["base_link", "base_footprint"]


def seen_from_above(mounting):
    origin, x_axis, _ = mounting.from_above
    return pytest.approx((origin, cmath.phase(x_axis)), abs=1e-9)


def test_the_newest_link_counts_whether_it_is_fixed_or_moving():
    frames = Frames()
    frames.receive(link("/mast", "/base_link", 1j, 1.0, length=1.05), True)
    history = [(2, True), (3, True), (4, False), (5, False), (6, True)]
    for count, (x, is_static) in enumerate(history):
        frames.receive(link("laser", "mast", x, time=count), is_static)
        found = frames.mounting("laser", "base_link", at(count))
        assert seen_from_above(found) == (1j + cmath.rect(x, 1), 1)
        assert (found.source, found.moves) == ("TF", not is_static)
        assert found.centre == (found.from_above[0] if is_static else 0)
        assert (frames.mounting("laser", "base_link", at(count)) is found) == is_static
    assert frames.knows("base_link") and frames.knows("laser") and not frames.knows("odom")
    turned = Mounting(found.matrix, "typed", True).turned(1j)
    assert (turned.source, turned.moves, turned.is_like(found)) == ("typed", True, False)
    assert found.is_like(Mounting(found.matrix.copy(), ""))
    assert Mounting.of((1, 2, 3), "typed").position.tolist() == [1, 2, 0]


def test_a_moving_frame_is_taken_at_the_nearest_time_and_its_links_are_bounded():
    frames = Frames()
    for count in range(LINKS_KEPT + 2):
        frames.receive(link("arm", place=count, time=count), False)
    assert frames.mounting("arm", "base_link", at(7.4)).position[0] == 7
    with pytest.raises(FrameError, match="no recent place for the frame 'arm'"):
        frames.mounting("arm", "base_link", at(0.9))


def test_frames_beyond_the_limit_are_left_out_and_the_known_ones_still_move():
    frames, first = Frames(), link("0").transforms[0]
    frames._parents = dict.fromkeys(map(str, range(MAX_FRAMES)), "base_link")
    frames.receive(TFMessage(transforms=[*link("new").transforms, first]), True)
    assert not frames.knows("new") and frames.mounting("0", "base_link", 0)


@pytest.mark.parametrize(("place", "length"), [(0, 0.89), (0, 1.11), (2e8, 1), (math.nan, 1)])
def test_a_senseless_link_is_named(place, length):
    frames = Frames()
    frames.receive(link("laser", place=complex(place), length=length), True)
    with pytest.raises(FrameError, match="invalid transform for the frame 'laser'"):
        frames.mounting("laser", "base_link", 0)


def test_a_frame_that_is_upside_down():
    frames, message = Frames(), link("laser", length=0.0)
    message.transforms[0].transform.rotation.x = 1.0
    frames.receive(message, True)
    assert frames.mounting("laser", "base_link", 0).from_above == (0, 1, -1j)


@pytest.mark.parametrize(
    ("settings", "tf", "expected", "source", "words"),
    [
        ({}, None, (0, 0), "assumed", "set gap.mounting"),
        ({"forward_angle": 1}, None, (0, -1), "typed", ""),
        ({"mounting": (1, 2, 3)}, None, (1 + 2j, 3), "typed", ""),
        ({}, (1j, 2), (1j, 2), "TF", ""),
        ({"forward_angle": 1}, (1j, -1.08), (1j, -1.08), "TF", ""),
        ({"forward_angle": 1}, (1j, -1.1), (1j, -1), "typed", "points -6°"),
        ({"mounting": (1, 0.04, 1.08)}, (1, 1), (1 + 0.04j, 1.08), "typed", ""),
        ({"mounting": (1, 0, 1.1)}, (1, 1), (1, 1.1), "typed", "by 6° and 0.00 m"),
        ({"mounting": (1, 0.06, 1)}, (1, 1), (1 + 0.06j, 1), "typed", "by 0° and 0.06 m"),
    ],
)
def test_what_is_typed_goes_before_tf_and_a_difference_is_told(
    settings, tf, expected, source, words
):
    frames = Frames()
    if tf:
        frames.receive(link("laser", "base_footprint", *tf, time=5), False)
    config = GapConfig(topic="scan", type=SCAN, corridor_width=1, **settings)
    choice = MountingChoice("gap", config, frames, may_assume=True)
    found, note = choice.choose("laser", BASES, at(5))
    assert seen_from_above(found) == expected and found.source == source
    assert words in note and bool(words) == bool(note)
    assert "mounting" not in settings or tf or not choice.choose("base_link", BASES, 0)[1]


def test_a_frame_that_tf_knows_elsewhere_is_not_assumed():
    frames, config = Frames(), GapConfig(topic="scan", type=SCAN, corridor_width=1)
    frames.receive(link("laser", "elsewhere"), False)
    with pytest.raises(FrameError, match="'laser' to 'base_link'"):
        MountingChoice("gap", config, frames, may_assume=True).choose("laser", BASES, 0)


def test_the_odometry_bridges_the_time_to_the_nearest_transform():
    bench = Bench({"speed_error": 0.1, "max_decel": 1, "max_accel": 1, "lead_max_decel": 1})
    bench.drive(1, speed=2).send("/tf", link("base_footprint", "map", 5, time=-0.1))
    around = bench.sensing.strip.surroundings
    for time, doubt in ((-0.1, 0), (-0.2, 0.01 + 0.01 + 0.04), (0.5, 0.06 + 0.01)):
        placing = Placing.of(around, "map", at(9), at(time))
        assert (placing.origin, placing.doubt) == pytest.approx((-5.2 - 2 * time, doubt))
    tilted = placing._replace(z_axis=0.1j, own_height=2.0)
    heights = (np.array([3.0]), None)
    assert [tilted.places(np.zeros(1), each)[0].imag for each in heights] == pytest.approx(
        [0.3, 0.2]
    )
    for frame, words in (("", "names no frame"), ("far", "'far' to 'base_footprint'")):
        with pytest.raises(FrameError, match=words):
            Placing.of(around, frame, 0, 0)


@pytest.mark.parametrize(
    ("motion", "scale", "shift", "is_taken"),
    [
        ((0, 0), 1, 0.006j, True),
        ((0, 0), 1, 0.004 + 0.002j, False),
        ((0, 0.011), 1, 0.1, True),
        ((0, 0.013), 1, 0.1, False),
        ((1, 0), 1, 0.1, False),
        ((1, 0), 1.002, 0, True),
    ],
)
def test_a_footprint_in_another_frame(motion, scale, shift, is_taken):
    bench = Bench({"footprint_topic": "outline"}, is_planar=True).drive(1, 1, 1).drive(1.5)
    bench.drive(1.6, *motion).drive(2, *motion).send(
        "/tf", link("base_footprint", "odom", 3, time=2)
    )
    bench.scan(5, frame="base_footprint")
    corners, outline = np.array([2, -1 + 0.5j, -1 - 0.5j]), bench.channels["outline"].input
    for ring in (corners, corners * scale + shift):
        message = stamped(PolygonStamped(), "/odom", 2)
        message.polygon.points = [Point32(x=it.real + 3, y=it.imag) for it in ring]
        assert bench.send("outline", message)
        assert bool(bench.fault()) == (ring is corners)  # what was seen before it is forgotten
        bench.scan(1, 5, frame="base_footprint")
    assert np.array(outline.value) @ (1, 1j) == pytest.approx(
        ring if is_taken else corners, abs=1e-6
    )
    assert abs(bench.observe().places).min() > 4
    assert not bench.send("outline", PolygonStamped()) and outline.received == 3


def test_a_footprint_with_too_many_corners_is_not_cut_short():
    bench, message = Bench({"footprint_topic": "outline"}, is_planar=True), PolygonStamped()
    ring = np.exp(2j * np.pi * np.arange(300) / 300)
    message.polygon.points = [Point32(x=it.real, y=it.imag) for it in ring]
    assert not bench.send("outline", message) and "footprint must have" in bench.fault("outline")[1]


def test_a_list_cannot_be_placed_in_a_frame_that_is_unknown_or_steep():
    bench, steep = Bench(), link("wall", length=0.7)
    around = bench.sensing.strip.surroundings
    with pytest.raises(FrameError, match="'wall' to 'base_link'"):
        Placing.of(around, "wall", 0, 0)
    steep.transforms[0].transform.rotation.x = 0.7
    bench.send("/tf_static", steep)
    with pytest.raises(FrameError, match="not level"):
        Placing.of(around, "wall", 0, 0)


def test_a_moving_robots_footprint_differs_if_its_edges_do():
    wide, long = (((0, 0), (x, 0), (x, y), (0, y)) for x, y in ((3, 4), (4, 3)))
    assert _differ(wide, long, in_place=False)


def test_a_footprint_lies_in_the_plane_of_its_frame():
    bench, tilt = Bench({"footprint_topic": "outline"}, is_planar=True), link("deck")
    tilt.transforms[0].transform.rotation.x = 0.1
    bench.send("/tf_static", tilt)
    message = stamped(PolygonStamped(), "deck", 0)
    message.polygon.points = [Point32(x=1.0), Point32(x=-1.0), Point32(y=1.0)]
    assert bench.send("outline", message)
    assert (1, 0) in bench.channels["outline"].input.value
