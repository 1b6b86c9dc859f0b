"""What real scanners do to a robot. Each scene runs in one process, and also over DDS."""

from math import inf, nan, pi, radians, tau
from typing import NamedTuple

from geometry_msgs.msg import Twist

from rtlc_ros.core.decision import Warnings
from rtlc_ros.core.status import Status
from support.scan_oracle import Base, Camera, Post, Scanner, Sonar, Wall, World

SCENES = {}


class Cycle(NamedTuple):
    time: float
    gap: float  # the true one
    output: float
    status: Status
    reason: str
    warnings: int


class Run:
    """A world in a loop with a filter. A subclass carries the messages."""

    def __init__(self, world, settings=(), config="nav2", tf=True):
        self.world, self.cycles, self.is_car = world, [], config == "ackermann"
        self.period, self.min_gap = (0.05, 0.2) if not self.is_car else (0.025, 0.3)
        links = {device.frame: device.transform() for device in world.devices} if tf else {}
        self.start(f"{config}.yaml", dict(settings), list(links.values()))

    def nominal(self, speed=0.0, turn_rate=0.0):
        if self.is_car:
            message = self.car_command()
            message.drive.speed = speed
            return message
        message = Twist()
        message.linear.x, message.angular.z = speed, turn_rate
        return message

    def drive(self, seconds, speed=0.5, turn_rate=0.0):
        """The cycles of that time."""
        world, first = self.world, len(self.cycles)
        for _ in range(round(seconds / self.period)):
            published = world.advance(self.period)
            command, *verdict = self.cycle(published, self.nominal(speed, turn_rate))
            world.command(*command)
            self.cycles.append(Cycle(world.time, world.gap(), command[0], *verdict))
        return self.cycles[first:]

    def command_in(self, message):
        return (message.drive.speed, 0.0) if self.is_car else (message.linear.x, message.angular.z)

    def stops_near(self, within=0.15):
        """It kept min_gap at every instant, and was not held back for nothing."""
        world = self.world
        assert world.least_gap >= self.min_gap, (world.least_gap, self.cycles[-1])
        assert world.gap() < self.min_gap + within and world.speed < 0.03, self.cycles[-1]

    def raised_no_alarm(self, after=0.5):
        alarms = [c for c in self.cycles if c.time > after and c.status > Status.LIMITED]
        alarms += [cycle for cycle in self.cycles if cycle.warnings & Warnings.SENSING]
        assert not alarms, (len(alarms), alarms[:3])


def scene(*variants):
    def register(play):
        for name, *arguments in variants or [("",)]:
            label = "-".join(filter(None, (play.__name__, name)))
            SCENES[label] = lambda start, arguments=arguments: play(start, *arguments)

    return register


def room(ahead=1.5, **of_the_front):
    corners = [ahead + 2j, -2 + 2j, -2 - 2.5j, ahead - 2.5j]
    sides = [Wall(corners[index], corners[index + 1]) for index in range(3)]
    return [Wall(corners[3], corners[0], **of_the_front), *sides]


def all_are(cycles, status, words=""):
    others = [cycle for cycle in cycles if cycle.status != status or words not in cycle.reason]
    assert cycles and not others, others[:3]


@scene(("backward", (0, 0, pi)), ("sideways", (0, 0, pi / 2)), ("upside_down", (pi, 0, 1.0)))
def mounted_by_tf(start, angles):
    run = start(World([*room(4), Post(1.4 + 0.2j, 0.1)], [Scanner(angles=angles, sweep=0.09)]))
    run.drive(4)
    run.stops_near()
    run.raised_no_alarm()


@scene(("backward", pi), ("sideways", pi / 2))
def mounted_wrongly_without_tf(start, yaw):
    run = start(World(room(), [Scanner(angles=(0, 0, yaw))]), tf=False)
    assert run.drive(4.5)[-1].warnings & Warnings.SENSING
    assert run.reports("contradict the odometry")
    run.stops_near()


@scene()
def front_and_rear_on_one_topic(start):
    half = {"first": -pi / 2, "width": pi, "beams": 181}
    front = Scanner(frame="front", place=(0.2, 0, 0.2), **half)
    rear = Scanner(frame="rear", place=(-0.2, 0, 0.2), angles=(0, 0, pi), phase=0.001, **half)
    run = start(World(room(), [front, rear], Base(bumper=0.35)))
    run.drive(3.5)
    run.stops_near()
    run.raised_no_alarm()
    run.world.devices.remove(front)
    all_are(run.drive(1)[-4:], Status.STALE, "front")


@scene()
def a_message_for_each_echo(start):
    def sees_through(ranges, time, count):
        ranges[120:240] = inf

    run = start(World(room(), [Scanner(), Scanner(habit=sees_through, phase=0.001)]))
    run.drive(4)
    run.stops_near()
    run.raised_no_alarm()


@scene()
def a_scan_in_fragments(start):
    quarter = {"width": radians(89), "beams": 90, "sweep": 0.024}
    parts = [Scanner(first=i * pi / 2 - pi, phase=i * 0.025, **quarter) for i in range(4)]
    run = start(World(room(), parts))
    run.drive(4)
    run.stops_near()
    run.raised_no_alarm()
    del parts[2]
    all_are(run.drive(1)[-4:], Status.STALE, "°")


@scene(("every_second", 2, 1), ("every_third", 3, 2), ("two_in_three", 3, 1))
def a_chair_leg_is_missed(start, out_of, seen):
    leg = Post(1.4 + 0.05j, 0.012, shows=lambda time, count: count % out_of < seen)
    run = start(World([*room(5), leg], [Scanner(rate=5)], Base(tells_pose=False)))
    run.drive(5)
    run.stops_near()


@scene()
def a_person_walks_away(start):
    person = Post(1.2, 0.2, shift=lambda time: 1.2j * min(max(time - 3, 0), 1.2))
    run = start(World([*room(5), person], [Scanner(noise=0.01)]))
    run.drive(3)
    run.stops_near()
    left = next(cycle.time for cycle in run.drive(3) if cycle.gap > 1)
    assert all("gap" not in cycle.reason for cycle in run.cycles if cycle.time > left + 2)
    all_are([cycle for cycle in run.cycles if cycle.time > left + 2.5], Status.PASSED)  # eased
    run.raised_no_alarm()


@scene(
    ("leg", [*room(3), Post(1.3, 0.02)], "inf"),
    ("wall", room(1.3), "inf"),
    ("leg_where_nan_is_no_return", [*room(3), Post(1.3, 0.02)], "nan"),
    ("wall_where_nan_is_no_return", room(1.3), "nan"),
)
def a_blind_zone(start, things, no_return):
    camera = Scanner(first=-0.5, width=1.0, beams=320, range_min=0.5, range_max=3.4)
    run = start(World(things, [camera]), {"gap.no_return": no_return})
    run.drive(6)
    run.stops_near(within=0.2)
    assert run.reports("is blind up to 0.35 m") and run.reports("range_max of 3.4 m")


@scene(("zeros", 0.0, "inf"), ("zeros_for_no_return", 0.0, "zero"), ("infinities", inf, "inf"))
def a_scanner_goes_blind(start, value, no_return):
    def goes_blind(ranges, time, count):
        if 1 <= time < 2:
            ranges[:] = value

    run = start(World(room(), [Scanner(habit=goes_blind)]), {"gap.no_return": no_return})
    blind = run.drive(1.9)[-12:]
    all_are(blind, Status.INVALID, "the gap")
    assert not any(cycle.output for cycle in blind)
    run.drive(3)
    run.stops_near()


@scene()
def a_near_wall_vanishes(start):
    run = start(World(room(shows=lambda time, count: time < 1.5), [Scanner()]))
    all_are(run.drive(4.5)[-40:], Status.INVALID, "0°")
    assert run.world.least_gap >= 0.2 and run.reports("vanished at once")


@scene()
def zero_for_no_return_in_the_open(start):
    things = [Post(2.0, 0.1), Post(-1 + 2j, 0.2)]
    burger = Scanner(first=0.0, rate=5, range_max=3.5, no_return=0.0, too_near=0.0)
    run = start(World(things, [burger]), {"gap.no_return": "zero"})
    run.drive(5)
    run.stops_near()
    run.raised_no_alarm()


def mast(ranges, time, count):
    ranges[20:30] = ranges[250:256] = 0.14


def too_close_at_85_degrees(ranges, time, count):
    ranges[265] = -inf


@scene(
    ("mast", [], {"habit": mast}),
    ("one_beam_too_close", [], {"habit": too_close_at_85_degrees}),
    ("wall_behind_the_bumper", [Wall(-1 + 0.23j, 0.1 + 0.23j)], {}),
    ("wall_alongside", [Wall(-1 + 0.29j, 1.5 + 0.29j)], {"noise": 0.01}),
)
def what_is_beside_does_not_block(start, things, habits):
    run = start(World([*room(), *things], [Scanner(**habits)]))
    all_are(run.drive(1.5)[10:], Status.PASSED)
    assert "'scan' at " in run.drive(2.5)[-1].reason and "°" in run.cycles[-1].reason
    run.stops_near()
    run.raised_no_alarm()


@scene(("nan", nan), ("zero", 0.0), ("minus_infinity", -inf))
def backing_away_from_a_wall_inside_range_min(start, too_near):
    run = start(World(room(0.25), [Scanner(range_min=0.3, too_near=too_near)]))
    assert not any(cycle.output for cycle in run.drive(0.6))
    assert {cycle.output for cycle in run.drive(1.5, speed=-0.2)[2:]} == {-0.2}
    assert run.world.gap() > 0.3


@scene()
def dust(start):
    def specks(ranges, time, count):
        if count % 8 == 7:
            ranges[170 + count % 21] = 0.3 + count % 3 / 10

    run = start(World(room(5), [Scanner(habit=specks)]))
    all_are(run.drive(3.5)[10:], Status.PASSED)


@scene(("exact", 0.0, 0.0), ("noisy", 0.03, 0.02))
def parked_at_a_wall(start, noise, speed_noise):
    run = start(World(room(1.2), [Scanner(noise=noise)], Base(speed_noise=speed_noise)))
    run.drive(4)
    parked = run.drive(4)
    run.stops_near()
    run.raised_no_alarm()
    all_are(parked, Status.LIMITED)
    assert not any(cycle.output for cycle in parked), [cycle.output for cycle in parked]


@scene()
def following_with_a_slow_scanner(start):
    cart = Wall(0.9 - 0.3j, 0.9 + 0.3j, shift=lambda time: 0.3 * time)
    run = start(World([*room(9), cart], [Scanner(rate=5)]))
    run.drive(5)
    outputs = [cycle.output for cycle in run.drive(2)]
    assert 0.27 < min(outputs) <= max(outputs) < 0.33, outputs
    assert run.world.least_gap >= 0.2 and run.world.gap() < 0.9
    run.raised_no_alarm()


@scene(
    ("stamped_late", {"latency": 0.15, "stamps_when_published": True}, {"gap.latency": 0.15}),
    ("stamped_after_its_sweep", {"rate": 7.5, "sweep": 0.13, "stamps_when_published": True}, {}),
    ("stamped_at_its_first_ray", {"rate": 7.5, "sweep": 0.13, "latency": 0.01}, {}),
)
def a_fast_car(start, habits, settings):
    car = Base(bumper=0.1, half_width=0.18, delay=0.05, accel=4, decel=4)
    run = start(World(room(10), [Scanner(range_max=16.0, **habits)], car), settings, "ackermann")
    assert max(cycle.output for cycle in run.drive(6, speed=5.0)) == 5
    run.stops_near(within=0.2)
    run.raised_no_alarm()


@scene(("with_a_pose", True), ("with_twists_only", False))
def driving_an_arc(start, tells_pose):
    lidar = Scanner(rate=5, sweep=0.19, first=pi, width=-tau * 359 / 360, noise=0.01)
    run = start(World(room(1.6), [lidar], Base(tells_pose=tells_pose)))
    run.drive(5, turn_rate=0.2)
    assert run.world.heading > 0.35
    run.stops_near()
    run.raised_no_alarm()


@scene()
def a_sonar_sees_what_the_scanner_does_not(start):
    sonar = Sonar(
        topic="sonar", frame="sonar", place=(0.15, 0, 0.05), range_min=0.02, range_max=2.0
    )
    settings = {"sensors.sonar.topic": "sonar", "sensors.sonar.type": "sensor_msgs/msg/Range"}
    run = start(World([*room(5), Post(1.3, 0.05, top=0.1)], [Scanner(), sonar]), settings)
    assert "'sonar'" in run.drive(4)[-1].reason
    run.stops_near()
    run.raised_no_alarm()


@scene(("plain", "<f4", 0), ("big_endian_doubles_in_padded_rows", ">f8", 5))
def a_camera_sees_a_box_between_floor_and_lintel(start, number, padding):
    mounting = {"place": (0.1, 0, 0.3), "angles": (0, 0.3, 0), "number": number, "padding": padding}
    things = [*room(5), Post(1.5, 0.1, top=0.15), Wall(1 - 1j, 1 + 1j, bottom=0.62)]
    settings = {
        "sensors.camera.topic": "points",
        "sensors.camera.type": "sensor_msgs/msg/PointCloud2",
        "sensors.camera.max_height": 0.6,
    }
    run = start(
        World(things, [Scanner(), Camera(topic="points", frame="eye", **mounting)]), settings
    )
    assert "'points'" in run.drive(4)[-1].reason
    run.stops_near()
    run.raised_no_alarm()
