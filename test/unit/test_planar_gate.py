"""The footprint node's decisions, on real messages and given the time."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from geometry_msgs.msg import Point32, PolygonStamped, TransformStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from support import CONFIG
from tf2_msgs.msg import TFMessage

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.core.decision import Warnings
from rtlc_ros.gate.planar import PlanarFilterConfig, PlanarGate
from rtlc_ros.gate.planar.outline import stopping_outlines

SHIPPED = PlanarFilterConfig.from_file(CONFIG / "planar.yaml").values()
CAR = {"base": "car", "min_turn_radius": 0.6, "command.wheelbase": 0.3}
CAR |= {"command.type": "ackermann_msgs/AckermannDrive"}


def twist(ahead, left=0.0, turn=0.0):
    message = Twist()
    message.linear.x, message.linear.y, message.angular.z = map(float, (ahead, left, turn))
    return message


@dataclass
class Drive:
    """The layout of AckermannDrive, as a bag's reader gives it."""

    speed: float
    steering_angle: float
    acceleration: float = 0.0
    jerk: float = 0.0


class Room:
    """A robot that drives along x in a box, with the shipped delay, lag and braking."""

    def __init__(self, values=(), ahead=9.0, side=3.0, fan=360, example=None):
        self.values = {**SHIPPED, **dict(values)}
        self.gate = PlanarGate(PlanarFilterConfig.from_values(self.values))
        self.ahead, self.side, self.fan, self.decel = ahead, side, fan, 1.0
        self.now, self.x, self.speed, self.in_flight, self.blind = 10**9, 0.0, 0.0, [0.0] * 2, False
        self.wheels, self.scanner = self.gate.sensing.channels[:2]
        self.wheels.prepare(Odometry())
        self.scanner.prepare(LaserScan())
        self.gate.commands.prepare(example or Twist())

    def scan(self):
        angles = np.radians(np.arange(self.fan) - self.fan / 2 + 0.01)
        along = np.where(np.cos(angles) > 0, self.ahead - self.x, -3 - self.x) / np.cos(angles)
        ranges = np.minimum(along, self.side / abs(np.sin(angles))) + (
            math.inf if self.blind else 0
        )
        scan = LaserScan(angle_min=angles[0], angle_increment=math.radians(1), range_max=20.0)
        scan.header.frame_id, scan.range_min, scan.ranges = "base_link", 0.05, ranges.tolist()
        return scan

    def cycle(self, command):
        self.now += 50_000_000
        odometry = Odometry()
        odometry.twist.twist.linear.x = self.speed
        self.wheels.receive(odometry, self.now)
        if self.now // 50_000_000 % 2:
            self.scanner.receive(self.scan(), self.now)
        if command is not None:
            self.gate.commands.receive(command, self.now)
        decision = self.gate.decide(self.now)
        self.sent = self.gate.commands.outgoing(decision, self.now)
        self.in_flight.append(decision.output.ahead)
        target = self.in_flight.pop(0)
        for _ in range(10):
            change = min(max((target - self.speed) / 0.05, -self.decel), self.decel) * 0.005
            self.x, self.speed = self.x + (self.speed + change / 2) * 0.005, self.speed + change
        return decision

    def run(self, make_command, cycles):
        return [self.cycle(make_command()) for _ in range(cycles)]

    @property
    def gap(self):
        return self.ahead - self.x - 0.21


@pytest.mark.parametrize(("speed", "ahead"), [(1, 3), (3, 14)])
def test_it_stops_close_to_a_wall_and_names_it(speed, ahead):
    room = Room(ahead=ahead)
    decisions = room.run(lambda: twist(speed), 90 if speed == 1 else 190)
    assert 0.03 <= room.gap <= 0.08 and room.speed < 0.05
    assert {d.status for d in decisions} == {Status.PASSED, Status.LIMITED}
    assert "'scan' at" in decisions[-1].reason and not any(d.warnings for d in decisions)
    (outline,) = stopping_outlines(room.gate.guard.filter)
    assert 0.21 <= max(corner.real for corner in outline) <= 0.21 + room.gap - 0.03


@pytest.mark.parametrize("fan", [360, 270])
def test_a_tight_corridor_passes_unchanged(fan):
    room = Room(side=0.225, fan=fan)
    assert {d.status for d in room.run(lambda: twist(0.8), 100)} == {Status.PASSED}


def test_reversing_into_unseen_space_is_capped():
    assert Room().run(lambda: twist(-1), 3)[-1].status == Status.PASSED
    capped = Room(fan=270).run(lambda: twist(-1), 3)[-1]
    assert capped.output.ahead == pytest.approx(-0.3) and "no sensor sees" in capped.reason


def test_a_blind_scanner_stops_it():
    room = Room()
    room.run(lambda: twist(0.5), 10)
    room.blind = True
    stop = room.run(lambda: twist(0.5, 0, 1), 6)[-1]
    assert stop.status == Status.INVALID and "blind" in stop.reason and room.sent == Twist()


def test_a_lost_planner_stops_gently_on_its_arc_and_then_idles():
    room = Room({"stop_decel": 0.5})
    room.run(lambda: twist(0.5, 0, 0.01), 20)
    decisions = room.run(lambda: None, 70)
    speeds = np.array([d.output.ahead for d in decisions])
    assert all(d.output.turn == pytest.approx(d.output.ahead / 50) for d in decisions)
    assert -np.diff(speeds).min() < 0.03 and decisions[-1].silent and not decisions[-1].alarm


def test_the_bypass_is_slow_and_ends_by_itself():
    room = Room({"bypass_time": 0.3}, ahead=0.245)
    assert room.run(lambda: twist(0.5), 3)[-1].output.ahead == 0
    room.gate.guard.bypass(True, room.now)
    decisions = room.run(lambda: twist(0.5), 7)
    assert [d.output.ahead for d in decisions] == pytest.approx([0.1] * 5 + [0] * 2)
    assert "bypass" in decisions[0].reason


@pytest.mark.parametrize("fan", [360, 270])
def test_a_docked_robot_can_leave_and_cannot_push_on(fan):
    room = Room(ahead=0.3, fan=fan)
    room.gate.guard.bypass(True, room.now)
    while room.gap > 0.018:
        assert room.cycle(twist(0.5)).output.ahead > 0
    room.run(lambda: twist(0), 10)
    room.gate.guard.bypass(False, room.now)
    assert room.gap < 0.005
    assert not any(d.output.ahead for d in room.run(lambda: twist(0.5), 10))
    room.run(lambda: twist(-0.2), 30)
    assert room.gap > 0.2


def test_weak_brakes_are_reported():
    room = Room()
    room.run(lambda: twist(1), 30)
    room.decel = 0.4
    assert any(d.warnings & Warnings.WEAK_BRAKES for d in room.run(lambda: twist(0), 30))


def test_weaker_brakes_are_refused_during_a_stop():
    room = Room(ahead=2)
    while room.cycle(twist(1)).status == Status.PASSED:
        assert room.x < 2
    weaker = PlanarFilterConfig.from_values({**room.values, "max_decel": 0.5})
    with pytest.raises(ConfigError, match="would make the margin -"):
        room.gate.configure(weaker)
    room.run(lambda: twist(0), 40)
    room.gate.configure(weaker)
    assert room.gate.guard.filter.config.max_decel == 0.5


def test_a_stamped_twist_gets_the_time_of_the_decision():
    room = Room({"command.type": "geometry_msgs/TwistStamped"}, example=TwistStamped())
    room.cycle(TwistStamped(twist=twist(0.2, 0.1, 0.3)))
    assert room.sent.twist == twist(0.2, 0.1, 0.3) and room.sent.header.stamp.sec == 1


def test_a_car_keeps_its_steering_while_it_brakes_and_loses_a_soft_limit():
    room = Room(CAR, example=Drive(0.0, 0.0))
    room.run(lambda: Drive(1.0, 0.01), 30)
    assert room.sent == Drive(1.0, 0.01)
    assert room.cycle(Drive(3.0, 0.01, acceleration=0.4)).status == Status.LIMITED
    assert (room.sent.speed, room.sent.acceleration) == (pytest.approx(1.1, abs=0.01), 1.0)
    room.ahead = room.x + 0.5
    assert room.run(lambda: Drive(1.0, 0.01), 2)[-1].status == Status.INFEASIBLE
    room.cycle(Drive(1.0, 0.4))
    assert (room.sent.speed, room.sent.steering_angle) == (0, pytest.approx(0.01))


def test_the_footprint_can_come_from_a_topic():
    room = Room({"footprint_topic": "footprint", "footprint": "[]", "robot_radius": 0.1}, ahead=1)
    channel, message = room.gate.sensing.channels[-1], PolygonStamped()
    channel.prepare(message)
    assert room.cycle(twist(1)).reason == "waiting for the footprint"
    corners = (0.5, 0.2), (-0.2, 0.2), (-0.2, -0.2), (0.5, -0.2)
    message.polygon.points = [Point32(x=x, y=y) for x, y in corners]
    channel.receive(message, room.now)
    room.run(lambda: twist(1), 60)
    assert 0.53 <= 1 - room.x <= 0.58
    message.header.frame_id = "nowhere"
    channel.receive(message, room.now)
    assert "'nowhere'" in room.cycle(twist(-1)).reason and room.sent == Twist()


@pytest.mark.parametrize(
    ("frame", "motion", "is_taken"),
    [
        ("odom", (0, 0, 0), True),
        ("odom", (1, 0, 0), False),
        ("odom", (0, 0, 1), False),
        ("base_link", (1, 0, 1), True),
    ],
)
def test_a_shifted_footprint_is_taken_unless_late_tf_explains_it(frame, motion, is_taken):
    room = Room({"footprint_topic": "footprint"})
    tf, channel = room.gate.sensing.channels[-2:]
    message, odometry, link = PolygonStamped(), Odometry(), TransformStamped()
    channel.prepare(message)
    message.header.frame_id, link.header.frame_id, link.child_frame_id = frame, "odom", "base_link"
    tf.receive(TFMessage(transforms=[link]), room.now)
    odometry.twist.twist = twist(*motion)
    corners = np.array([0.5 + 0.25j, -0.25 + 0.25j, -0.25 - 0.25j, 0.5 - 0.25j])
    rings = corners, corners * np.exp(0.05j)
    for ring in rings:
        room.now += 200_000_000
        room.wheels.receive(odometry, room.now)
        message.polygon.points = [Point32(x=it.real, y=it.imag) for it in ring]
        channel.receive(message, room.now)
    assert np.array(channel.input.value) @ (1, 1j) == pytest.approx(rings[is_taken])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"footprint": "[]"}, "footprint or robot_radius"),
        ({"footprint": "[[0, 1], [1"}, "footprint must be corners"),
        ({"command.type": "std_msgs/Float64"}, "command.type must be one of"),
        ({**CAR, "command.wheelbase": 0}, "command.wheelbase"),
        ({**CAR, "base": "holonomic"}, "base must be car"),
        ({"sensors.rear.topic": "rear"}, "sensors.rear.type must be"),
        ({"sensors.rear.topik": "rear"}, "sensors.NAME.topic"),
    ],
)
def test_a_set_up_that_cannot_work_is_refused(values, message):
    with pytest.raises(ConfigError, match=message):
        PlanarFilterConfig.from_values({**SHIPPED, **values})
