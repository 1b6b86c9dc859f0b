"""A robot among walls and posts, with sensors that cast rays. It shares no code with the filter."""

import math
from array import array
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan, PointCloud2, PointField, Range

STEP = 0.005  # s
EPOCH = 100 * 10**9  # ns on the clock when the world begins


def nanoseconds(time):
    return EPOCH + round(time * 1e9)


def stamped(message, frame, time):
    message.header.frame_id = frame
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(nanoseconds(time), 10**9)
    return message


def cross(a, b):
    return a.real * b.imag - a.imag * b.real


@dataclass(kw_only=True)
class Thing:
    """Places are x + iy."""

    shift: Callable = lambda time: 0j
    shows: Callable = lambda time, count: True  # to a sensor's reading of that number
    bottom: float = 0.0
    top: float = 3.0


@dataclass
class Wall(Thing):
    start: complex
    end: complex

    def hit(self, origins, ways):
        along, to_start = self.end - self.start, self.start - origins
        distance = cross(to_start, along) / cross(ways, along)
        share = cross(to_start, ways) / cross(ways, along)
        return np.where((share >= 0) & (share <= 1), distance, np.inf)

    def gap(self, local, half_width, bumper):
        a, b = local(self.start), local(self.end)
        xs = [end.real for end in (a, b) if abs(end.imag) <= half_width]
        for y in (-half_width, half_width):
            if (a.imag - y) * (b.imag - y) < 0:
                xs.append(a.real + (b.real - a.real) * (y - a.imag) / (b.imag - a.imag))
        return min(xs) - bumper if xs and max(xs) > 0 else math.inf


@dataclass
class Post(Thing):
    centre: complex
    radius: float

    def hit(self, origins, ways):
        middle = (self.centre - origins) / ways
        return middle.real - np.sqrt((self.radius / abs(ways)) ** 2 - middle.imag**2)

    def gap(self, local, half_width, bumper):
        centre = local(self.centre)
        beside = max(abs(centre.imag) - half_width, 0.0)
        if beside > self.radius or centre.real < 0:
            return math.inf
        return centre.real - math.sqrt(self.radius**2 - beside**2) - bumper


@dataclass(kw_only=True)
class Device:
    topic: str = "scan"
    frame: str = "laser"
    place: tuple = (0.0, 0.0, 0.2)
    angles: tuple = (0.0, 0.0, 0.0)  # roll, pitch and yaw, as in a URDF
    rate: float = 10.0
    phase: float = 0.0  # s
    latency: float = 0.0  # from its last ray until it is published
    range_min: float = 0.12
    range_max: float = 12.0
    noise: float = 0.0  # a bound
    count: int = 0

    def quaternion(self):
        (cr, sr), (cp, sp), (cy, sy) = ((math.cos(a / 2), math.sin(a / 2)) for a in self.angles)
        x, y = sr * cp * cy - cr * sp * sy, cr * sp * cy + sr * cp * sy
        return x, y, cr * cp * sy - sr * sp * cy, cr * cp * cy + sr * sp * sy

    def transform(self, parent="base_link"):
        link = stamped(TransformStamped(child_frame_id=self.frame), parent, 0)
        p, q = link.transform.translation, link.transform.rotation
        (p.x, p.y, p.z), (q.x, q.y, q.z, q.w) = map(float, self.place), self.quaternion()
        return link

    def cast(self, world, rays, times):
        """The range along each unit ray of its own frame, each at its own time."""
        *axis, w = self.quaternion()
        rays = rays + 2 * np.cross(axis, np.cross(axis, rays) + w * rays)
        places, headings = world.poses_at(times)
        turns = np.exp(1j * headings)
        origins = places + complex(*self.place[:2]) * turns
        ways, time = (rays[:, 0] + 1j * rays[:, 1]) * turns, float(np.mean(times))
        with np.errstate(all="ignore"):
            ranges = np.where(rays[:, 2] < -1e-9, -self.place[2] / rays[:, 2], np.inf)
            for thing in world.things:
                if thing.shows(time, self.count):
                    hit = thing.hit(origins - thing.shift(time), ways)
                    height = self.place[2] + hit * rays[:, 2]
                    real = (hit > 0) & (height >= thing.bottom) & (height <= thing.top)
                    ranges = np.where(real, np.minimum(ranges, hit), ranges)
        return ranges + world.random.uniform(-self.noise, self.noise, len(ranges))


def fan(angles, elevations=0.0):
    level = np.cos(elevations)
    rise = np.sin(elevations) + 0 * angles
    return np.stack([np.cos(angles) * level, np.sin(angles) * level, rise], axis=1)


@dataclass(kw_only=True)
class Scanner(Device):
    first: float = -math.pi
    width: float = math.tau * 359 / 360  # negative if it turns clockwise
    beams: int = 360
    sweep: float = 0.0  # s from the first ray to the last
    stamps_when_published: bool = False
    no_return: float = math.inf
    too_near: float = math.nan
    habit: Callable = lambda ranges, time, count: None  # changes the ranges in place

    def read(self, world, now):
        began, share = now - self.latency - self.sweep, np.linspace(0, 1, self.beams)
        true = self.cast(world, fan(self.first + share * self.width), began + share * self.sweep)
        ranges = np.where(true < self.range_min, self.too_near, true)
        ranges[true > self.range_max] = self.no_return
        self.habit(ranges, now, self.count)
        scan = LaserScan(angle_min=self.first, angle_increment=self.width / (self.beams - 1))
        scan.angle_max, scan.scan_time = self.first + self.width, self.sweep
        scan.time_increment = self.sweep / (self.beams - 1)
        scan.range_min, scan.range_max = self.range_min, self.range_max
        scan.ranges = array("f", ranges.astype(np.float32).tobytes())
        return stamped(scan, self.frame, now if self.stamps_when_published else began)


@dataclass(kw_only=True)
class Sonar(Device):
    cone: float = 0.5

    def read(self, world, now):
        rays = fan(np.linspace(-self.cone / 2, self.cone / 2, 61))
        nearest = float(self.cast(world, rays, np.full(61, now)).min())
        message = Range(field_of_view=self.cone, min_range=self.range_min, max_range=self.range_max)
        message.range = nearest if nearest <= self.range_max else math.inf
        return stamped(message, self.frame, now)


@dataclass(kw_only=True)
class Camera(Device):
    number: str = "<f4"
    padding: int = 0  # bytes after each row

    def read(self, world, now):
        across, up = np.meshgrid(np.linspace(-0.7, 0.7, 80), np.linspace(-0.7, 0.7, 40))
        rays = fan(across.ravel(), up.ravel())
        ranges = self.cast(world, rays, np.full(len(rays), now))
        ranges[(ranges < self.range_min) | (ranges > self.range_max)] = math.nan
        points = (rays * ranges[:, None]).reshape(40, 80, 3)
        return stamped(cloud_of(points, self.number, self.padding), self.frame, now)


def cloud_of(points, number="<f4", padding=0):
    (height, width, _), size = points.shape, int(number[-1])
    cloud = PointCloud2(height=height, width=width, point_step=3 * size)
    cloud.row_step, cloud.is_bigendian = 3 * size * width + padding, number[0] == ">"
    cloud.fields = [
        PointField(name=name, offset=index * size, datatype={4: 7, 8: 8}[size], count=1)
        for index, name in enumerate("xyz")
    ]
    rows = (row.astype(number).tobytes() + b"\x3f" * padding for row in points)
    cloud.data = array("B", b"".join(rows))
    return cloud


@dataclass
class Base:
    """As sluggish as nav2.yaml allows."""

    bumper: float = 0.15
    half_width: float = 0.22
    delay: float = 0.1
    lag: float = 0.1
    accel: float = 2.5
    decel: float = 1.0
    speed_noise: float = 0.0
    tells_pose: bool = True
    odometry_scale: float = 1.0
    odometry_period: float = 0.05


class World:
    def __init__(self, things, devices, base=None, seed=0):
        self.things, self.devices, self.base = things, devices, base or Base()
        self.random = np.random.default_rng(seed)
        self.time = self.speed = self.turn_rate = self.heading = 0.0
        self.place = self._told_place = 0j
        self.least_gap = math.inf
        self._path = deque([(0.0, 0j, 0.0)], maxlen=80)
        self._commands = deque([(-math.inf, 0.0, 0.0)])
        self._steps = 0

    def command(self, speed, turn_rate):
        self._commands.append((self.time + self.base.delay, speed, turn_rate))

    def advance(self, duration):
        """The (topic, message) pairs that are published meanwhile."""
        published = []
        for _ in range(round(duration / STEP)):
            self._move()
            if self._steps % round(self.base.odometry_period / STEP) == 0:
                published.append(("odom", self._odometry()))
            for device in self.devices:
                if (due := device.phase + device.count / device.rate) <= self.time + 1e-9:
                    published.append((device.topic, device.read(self, due)))
                    device.count += 1
        return published

    def gap(self, half_width=None):
        """From the bumper to the nearest thing straight ahead that the robot cannot pass under."""
        turn, base = complex(math.cos(self.heading), -math.sin(self.heading)), self.base
        gaps = [math.inf]
        for thing in self.things:
            if thing.bottom < 0.5:
                origin = self.place - thing.shift(self.time)
                local = lambda place, origin=origin: (place - origin) * turn  # noqa: E731
                gaps.append(thing.gap(local, half_width or base.half_width, base.bumper))
        return min(gaps)

    def poses_at(self, times):
        known, places, headings = map(np.array, zip(*self._path, strict=True))
        return np.interp(times, known, places), np.interp(times, known, headings)

    def _move(self):
        base, commands, before = self.base, self._commands, self.speed
        while len(commands) > 1 and commands[1][0] <= self.time + 1e-9:
            commands.popleft()
        _, target, turn_rate = commands[0]
        share = 1 - math.exp(-STEP / base.lag)
        limit = STEP * (base.decel if (target - before) * before < 0 else base.accel)
        self.speed += min(max((target - before) * share, -limit), limit)
        turn = STEP * self.turn_rate
        self.turn_rate += (turn_rate - self.turn_rate) * share
        turn = (turn + STEP * self.turn_rate) / 2
        way, middle = STEP * (before + self.speed) / 2, self.heading + turn / 2
        step = way * complex(math.cos(middle), math.sin(middle))
        self.place, self.heading = self.place + step, self.heading + turn
        self._told_place += step * base.odometry_scale
        self._steps += 1
        self.time = self._steps * STEP
        self._path.append((self.time, self.place, self.heading))
        # Less the step's way, so that this also bounds the gap between the steps.
        self.least_gap = min(self.least_gap, self.gap() - abs(way))

    def _odometry(self):
        base, message = self.base, Odometry(child_frame_id="base_link")
        noise = self.random.uniform(-base.speed_noise, base.speed_noise)
        message.twist.twist.linear.x = self.speed * base.odometry_scale + noise
        message.twist.twist.angular.z = self.turn_rate
        if base.tells_pose:
            p, q = message.pose.pose.position, message.pose.pose.orientation
            p.x, p.y = self._told_place.real, self._told_place.imag
            q.z, q.w = math.sin(self.heading / 2), math.cos(self.heading / 2)
        return stamped(message, "odom", self.time)
