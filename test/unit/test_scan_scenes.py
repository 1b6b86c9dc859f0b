"""The shipped configurations among walls and posts, with real messages and a given clock."""

import tracemalloc
from array import array
from dataclasses import dataclass, field
from math import inf, nan, pi
from types import SimpleNamespace

import numpy as np
import pytest
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan, PointCloud2, Range
from std_msgs.msg import Header
from support import CONFIG
from support.scan_oracle import (
    Base,
    Camera,
    Device,
    Post,
    Scanner,
    Wall,
    World,
    cloud_of,
    nanoseconds,
    stamped,
)
from support.scan_scenes import SCENES, Run, all_are, room

from rtlc_ros.core.status import Status
from rtlc_ros.formats.parameter_file import read_parameters
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

KINDS = {kind.__name__: kind for kind in (Odometry, LaserScan, PointCloud2, Range)}
CLOUD = {"gap.type": "sensor_msgs/msg/PointCloud2"}


@dataclass
class Drive:
    """The fields of ackermann_msgs that count. Building the package takes half a minute."""

    speed: float = 0.0
    acceleration: float = 0.0
    jerk: float = 0.0


@dataclass
class DriveStamped:
    header: Header = field(default_factory=Header)
    drive: Drive = field(default_factory=Drive)


class InProcess(Run):
    car_command = DriveStamped

    def start(self, config, settings, links):
        values = read_parameters(CONFIG / config, FilterConfig.node, FilterConfig.declared())
        self.gate = CruiseGate(FilterConfig.from_values({**values, **settings}))
        self.channels = {channel.topic: channel for channel in self.gate.sensing.channels}
        for channel in self.channels.values():
            if not channel.optional:
                channel.prepare(KINDS[channel.type.rpartition("/")[2]]())
        self.gate.commands.prepare(self.nominal())
        self.send("/tf_static", SimpleNamespace(transforms=links))

    def send(self, topic, message):
        self.channels[topic].receive(message, nanoseconds(self.world.time))

    def cycle(self, published, nominal):
        gate, now = self.gate, nanoseconds(self.world.time)
        for topic, message in published:
            self.send(topic, message)
        gate.commands.receive(nominal, now)
        decision = gate.decide(now)
        command = self.command_in(gate.commands.outgoing(decision, now))
        return command, decision.status, decision.reason, decision.warnings

    def reports(self, words):
        return words in self.notes()

    def notes(self):
        return "\n".join(text for text, _ in self.gate.sensing.notes())


@pytest.mark.parametrize("play", SCENES.values(), ids=SCENES)
def test_scene(play):
    play(InProcess)


def test_a_tilted_scanner_tells_the_floor_from_a_box():
    tilted = Scanner(place=(0, 0, 0.3), angles=(0, 0.2, 0), first=-1.0, width=2.0, beams=200)
    run = InProcess(World([Post(2.2, 0.15)], [tilted]), {"gap.min_height": 0.04})
    all_are(run.drive(2.5)[10:], Status.PASSED)
    run.drive(3)
    run.stops_near()


def test_a_trailer_in_an_exclusion_zone_is_ignored():
    def fork(ranges, time, count):
        ranges[175:186] = 0.25

    zone = {"sensing.exclusion_zones": ["[[0.1, 0.1], [0.3, 0.1], [0.3, -0.1], [0.1, -0.1]]"]}
    blocked, masked = (InProcess(World(room(), [Scanner(habit=fork)]), s) for s in ({}, zone))
    assert not any(cycle.output for cycle in blocked.drive(1))
    masked.drive(4)
    masked.stops_near()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"gap.mounting": [0.0, 0.0, 0.0]}, "differs from it by 90°"),
        ({"gap.mounting": [0.1, 0.0, pi / 2]}, "0.10 m"),
        ({"gap.forward_angle": pi / 2}, "180° from straight ahead"),
        ({"gap.mounting": [0.0, 0.0, pi / 2]}, ""),
        ({"gap.forward_angle": -pi / 2}, ""),
    ],
)
def test_a_typed_mounting_that_tf_contradicts_is_reported(settings, words):
    run = InProcess(World(room(), [Scanner(angles=(0, 0, pi / 2))]), settings)
    run.drive(0.3)
    assert words in run.notes() and bool(words) == bool(run.notes())


def cluttered(seed):
    random = np.random.default_rng(seed)
    places = random.uniform(0.9, 2.4, 8) * np.exp(1j * random.uniform(-2, 2, 8))
    lidar = Scanner(
        place=(random.uniform(-0.1, 0.2), random.uniform(-0.1, 0.1), 0.2),
        angles=(random.choice([0, pi]), 0, random.uniform(-pi, pi)),
        rate=(rate := random.choice([5, 7.5, 15])),
        sweep=random.choice([0, 0.95]) / rate,
        stamps_when_published=bool(random.integers(2)),
        range_min=0.3,
        noise=0.015,
    )
    base = Base(
        bumper=lidar.place[0] + 0.15,
        speed_noise=0.005,
        tells_pose=bool(random.integers(2)),
        odometry_scale=random.uniform(0.98, 1.02),
    )
    posts = [Post(complex(place), random.uniform(0.04, 0.2)) for place in places]
    return World([*room(3), *posts], [lidar], base, seed), random


@pytest.mark.parametrize("seed", range(12))
def test_no_standing_obstacle_is_nearer_than_the_gap_allows(seed):
    world, random = cluttered(seed)
    run, checked = InProcess(world), 0
    run.drive(0.5, speed=0.0)
    for leg in range(20):
        if leg >= 5 and checked > 50:
            break
        speed, turn_rate = random.uniform(0, 0.8), random.uniform(-1.2, 1.2)
        if world.gap() <= 0:
            speed, turn_rate = -0.4, 0.0
        for _ in range(20):
            run.drive(0.05, speed, turn_rate)
            gap = run.gate.sources.latest()[1]
            if world.gap() > 0:  # turning is not guarded, and may end in contact
                stops_blind = gap != gap and run.cycles[-1].output == 0
                assert stops_blind or gap - 0.03 <= world.gap(), run.cycles[-1]
                checked += 1
        assert not run.notes()
    assert checked > 50


@pytest.mark.parametrize(
    ("things", "turn_rate"),
    [
        ([Wall(1 - 0.8j, 1 + 0.8j, shift=lambda time: 0.5 * time)], 0.0),
        ([Wall(1 - 0.8j, 1 + 0.8j, shift=lambda time: 0.9 * time)], 0.0),
        ([*room(9), Wall(0.8 - 1j, 0.8 + 1j, shift=lambda time: 0.9 * time)], 0.0),
        ([Wall(-9 + 0.6j, 9 + 0.6j), Wall(-9 - 0.6j, 9 - 0.6j)], 0.0),
        ([Wall(1 - 1j, 1 + 1j)], 3.0),
    ],
    ids=["behind a van", "behind a faster van", "and in a room", "in a corridor", "spinning"],
)
def test_a_sound_set_up_raises_no_alarm(things, turn_rate):
    run = InProcess(World(things, [Scanner(rate=5, noise=0.01)]))
    run.drive(5, 0.0 if turn_rate else 0.5, turn_rate)
    run.raised_no_alarm()


def test_memory_stays_bounded_among_returns_that_never_repeat():
    def snow(ranges, time, count):
        ranges[:] = world.random.choice([nan, 0.6, 0.9, 1.2], len(ranges)) + time / 100

    world = World([], [Scanner(beams=720, habit=snow)])
    run, sizes = InProcess(world), []
    run.drive(3, 0.0, 0.5)
    tracemalloc.start()
    for _ in range(2):
        run.drive(3, 0.0, 0.5)
        run.cycles.clear()
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert len(run.gate.sources.strip.surroundings.obstacles(0).places) <= 3000 + 720
    assert sizes[1] - sizes[0] < 200_000


def changed(**fields):
    def change(message):
        for name, value in fields.items():
            setattr(message, name, value(message) if callable(value) else value)
        return message

    return change


def in_frame(frame):
    def change(message):
        message.header.frame_id = frame
        return message

    return change


def points(count, value):
    return lambda old: changed(header=old.header)(cloud_of(np.full((1, count, 3), value)))


BAD = {
    "no beams": (Scanner, changed(ranges=array("f")), "0 beams"),
    "a million beams": (Scanner, changed(ranges=array("f", [1.0]) * 10**6), "limit"),
    "NaN beams": (Scanner, changed(ranges=array("f", [nan] * 360)), "invalid beams"),
    "NaN angles": (Scanner, changed(angle_increment=nan), "angle_increment"),
    "infinite angles": (Scanner, changed(angle_min=inf), "angle_min"),
    "a missing frame": (Scanner, in_frame("lidar"), "'lidar'"),
    "a truncated cloud": (Camera, changed(data=lambda m: m.data[:-9]), "truncated"),
    "a million points": (Camera, points(10**6, 1.0), "1000000 points"),
    "NaN points": (Camera, points(100, nan), "no valid return"),
    "huge points": (Camera, points(100, 3e38), "no valid return"),
    "no points": (Camera, points(0, 1.0), "no valid return"),
    "no fields": (Camera, changed(fields=[]), "field 'x'"),
    "no point_step": (Camera, changed(point_step=0), "point_step"),
}


@pytest.mark.parametrize(("kind", "spoil", "words"), BAD.values(), ids=BAD)
def test_bad_input_stops_the_robot_is_named_and_passes(kind, spoil, words):
    device = kind()
    run = InProcess(World(room(3), [device]), CLOUD if kind is Camera else {})
    assert run.drive(0.5)[-1].output == 0.5
    read = device.read
    device.read = lambda world, now: spoil(read(world, now))
    stopped = run.drive(0.5)[-4:]
    all_are(stopped, Status.INVALID, words)
    assert not any(cycle.output for cycle in stopped)
    device.read = read
    assert run.drive(1.2)[-1].output == 0.5


@pytest.mark.parametrize("name", ["range_min", "range_max", "scan_time", "time_increment"])
@pytest.mark.parametrize("value", [nan, inf, -inf, -1.0, 3e38])
def test_a_scan_with_a_senseless_number_never_hides_a_wall(name, value):
    lidar = Scanner()
    read, spoil = lidar.read, changed(**{name: value})
    lidar.read = lambda world, now: spoil(read(world, now))
    run = InProcess(World(room(0.6), [lidar]))
    run.drive(1.2)
    assert run.world.least_gap >= 0.2


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (Device(frame="base_link").transform("laser"), "loop"),
        (Device(place=(nan, 0, 0)).transform(), "invalid transform"),
        (Device().transform("elsewhere"), "does not connect"),
    ],
)
def test_broken_tf_stops_the_robot_and_is_named(link, words):
    run = InProcess(World(room(3), [Scanner()]))
    run.drive(0.5)
    run.send("/tf_static", SimpleNamespace(transforms=[link]))
    all_are(run.drive(0.5)[-4:], Status.INVALID, words)


@pytest.mark.parametrize("tf", [True, False])
@pytest.mark.parametrize("count", [1, 100])
def test_stray_frames_do_not_block_for_ever(tf, count):
    run = InProcess(World(room(4), [Scanner()]), tf=tf)
    run.drive(0.5)
    for index in range(count):
        run.send("scan", stamped(Scanner().read(run.world, 0.5), f"stray{index}", 0.5))
    all_are(run.drive(2.5)[-10:], Status.PASSED)


def test_a_clock_that_jumps_back_is_followed():
    run = InProcess(World(room(3), [Scanner()]))
    run.drive(2)
    run.world = World(room(1.2), [Scanner()])
    run.drive(4)
    run.stops_near()
