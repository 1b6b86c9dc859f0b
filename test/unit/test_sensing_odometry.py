"""Where the robot was, and how far a return may be from where the odometry puts it."""

import cmath
import math

import numpy as np
import pytest
from nav_msgs.msg import Odometry
from support.scan_oracle import nanoseconds as at
from support.scan_oracle import stamped

from rtlc_ros.messages.channel import Channel
from rtlc_ros.messages.inputs import Input
from rtlc_ros.sensing.config import SpeedConfig
from rtlc_ros.sensing.odometry import KEPT, OdometryChannel, Pose, Track
from rtlc_ros.sensing.returns import RADIUS, RANGE, TIME, Returns


def on_an_arc(velocity, turn, time):
    """The pose after a constant twist, without its doubt."""
    place = velocity * (cmath.exp(1j * turn * time) - 1) / (1j * turn)
    return place, turn * time, abs(velocity * time), abs(turn * time)


@pytest.mark.parametrize(
    ("time", "beyond"), [(0.3, 0), (0.27, 0), (0.015, 0), (1, 0), (1.2, 0.2), (-0.1, 0.1)]
)
def test_a_steady_twist_leads_along_its_arc_and_doubt_grows_beyond_the_samples(time, beyond):
    track = Track(3.0)
    assert (track.pose(at(time)), track.twist(at(time))) == (Pose(), (0, 0, 0))
    for count in range(21):
        track.add(at(count / 20), (0.8, -0.3, -0.5))
    *pose, doubt = track.pose(at(time))
    assert pose == pytest.approx(on_an_arc(0.8 - 0.3j, -0.5, time), abs=2e-4)
    assert doubt == pytest.approx(3 * beyond**2 / 2)


def test_each_twist_counts_for_half_of_the_time_between_two_and_beyond_its_own_end():
    track = Track(0.0)
    for time, twist in ((1, (1, 2, 0.1)), (1.5, (3, -4, 0.3)), (1.5, (9, 9, 9)), (1.2, (9, 9, 9))):
        track.add(at(time), twist)
    for unusable in (math.nan, 1000):
        track.add(at(2), (0, unusable, 0))
    way = (1 - 0.5j) * cmath.exp(0.05j)
    assert track.pose(at(1.5))[:2] == pytest.approx((way, 0.1))
    assert [track.pose(at(time)).heading for time in (0.5, 2)] == pytest.approx([-0.05, 0.25])
    assert [track.twist(at(time))[0] for time in (0.5, 1, 1.1, 1.5, 2)] == [1, 1, 3, 3, 3]


@pytest.mark.parametrize(
    ("further", "more_turned", "is_believed"),
    [(0.114, 0, True), (0.116, 0, False), (0, -0.094, True), (0, 0.096, False)],
)
def test_a_told_pose_counts_where_it_agrees_with_the_twist(further, more_turned, is_believed):
    """Within half of the way and the turn, and 1.5 cm or three times that in radians."""
    track, first = Track(2.0), Pose(5 - 7j, 3.1)
    way = 0.2 * cmath.exp(0.05j)
    turn = math.remainder(3.1 + 0.1 + more_turned, math.tau)
    track.add(at(0), (2, 0, 1), first)
    track.add(at(0.1), (2, 0, 1), Pose(first.place + (way + further) * cmath.exp(3.1j), turn))
    expected = (way + further, 0.1 + more_turned) if is_believed else (way, 0.1)
    assert track.pose(at(0.1))[:2] == pytest.approx(expected)


def test_a_pose_that_never_changes_is_not_told_at_all():
    track = Track(9.0)
    for count, told in enumerate((None, Pose(), Pose(), None)):
        track.add(at(count / 10), (0.1, 0, 0), told)
    assert track.pose(at(0.3)).place == pytest.approx(0.03)


def test_the_track_is_bounded_and_keeps_its_newest_samples():
    track = Track(1.0)
    for count in range(2 * KEPT + 1):
        track.add(at(count), (1, 0, 0))
    assert track.pose(at(KEPT)) == (KEPT, 0, KEPT, 0, 0) and track.pose(at(KEPT - 1)).doubt


@pytest.mark.parametrize(("scale", "way"), [(1, 0.11), (2, 0.2)])
def test_odometry_gives_its_frame_its_twist_and_unless_scaled_its_pose(scale, way):
    kind, field = "nav_msgs/msg/Odometry", "twist.twist.linear.x"
    config, track = SpeedConfig(topic="odom", type=kind, field=field, scale=scale), Track(2.0)
    plain = Channel("odom", kind, Input("the speed", 0.0), lambda _: lambda _: 0.0)
    channel = OdometryChannel(plain, config, track)
    channel.prepare(Odometry())

    def receive(time, along, now=None):
        message = stamped(Odometry(child_frame_id="/body"), "odom", time)
        twist, pose, place = message.twist.twist, message.pose.pose, cmath.rect(along, 1.2)
        twist.linear.x, twist.linear.y, twist.angular.z = 1.0, 0.01, 0.02
        pose.position.x, pose.position.y = place.real, place.imag
        (c, s), (roll_c, roll_s) = ((math.cos(a), math.sin(a)) for a in (0.6, 0.3))
        q = pose.orientation
        q.w, q.x, q.y, q.z = c * roll_c, c * roll_s, s * roll_s, s * roll_c
        return channel.receive(message, at(now or time))

    assert receive(1, 5) and receive(1.1, 5.11) and not receive(1.05, 5, now=1.1)
    assert (track.frame, track.twist(at(1))) == ("body", (scale, 0.01, 0.02))
    assert track.pose(at(1.1)).place == pytest.approx(way, abs=2e-3 * (scale - 1) + 1e-9)
    assert receive(1.2, math.nan) and math.isfinite(abs(track.pose(at(1.2)).place))
    assert receive(0.5, 0) and track.pose(at(0.5)) == Pose()  # the clock has jumped back


def test_a_return_widens_with_the_way_and_the_turn_since_it_was_seen():
    then, now = Pose(0j, 0.0, 10.0, 2.0, 0.01), Pose(1 + 1j, math.pi / 2, 13.0, 2.5, 0.02)
    seen = Returns.seen(np.array([1 + 5j]), np.array([7.0]), 0.1, then, 3 * 10**9)
    assert seen.facts[[TIME, RADIUS, RANGE], 0] == pytest.approx([3, 0.11, 7])
    assert (places := seen.seen_from(now)) == pytest.approx([4])
    assert seen.radii(now, places, 0.0) == pytest.approx([0.13])
    assert seen.radii(now, places, 0.1) == pytest.approx([0.13 + 0.1 * (3 + 0.5 * (4 + 3))])
