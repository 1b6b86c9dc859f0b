"""Where the robot was at a recent time, by dead reckoning from its odometry."""

from bisect import bisect_left
from cmath import rect
from math import atan2, isfinite, remainder, tau
from typing import Any, NamedTuple

from rtlc_ros.messages.channel import Channel, Message
from rtlc_ros.messages.fields import Field
from rtlc_ros.messages.types import ODOMETRY
from rtlc_ros.sensing.config import SpeedConfig

KEPT = 2000  # samples, at least
MAX_SPEED = 1000.0  # m/s and rad/s; beyond this a sample is a fault, and moves nothing

Twist = tuple[float, float, float]


class Pose(NamedTuple):
    place: complex = 0j
    heading: float = 0.0
    travelled: float = 0.0  # m since the start, whichever way
    turned: float = 0.0  # rad, likewise
    doubt: float = 0.0  # m, where the time lies outside the samples

    def moved(self, way: complex, turn: float, doubt: float = 0.0) -> "Pose":
        """`way` is in the robot's frame at this pose."""
        place = self.place + way * rect(1, self.heading)
        travelled, turned = self.travelled + abs(way), self.turned + abs(turn)
        return Pose(place, self.heading + turn, travelled, turned, doubt)


class Track:
    """The odometry's poses serve where they agree with its twists, so that a jump moves nothing."""

    def __init__(self, fastest_change: float) -> None:
        self.fastest_change = fastest_change  # m/s²
        self.frame = ""  # the robot's, if the odometry names it
        self.clear()

    def clear(self) -> None:
        self._times: list[int] = []
        self._poses: list[Pose] = []
        self._twists: list[Twist] = []
        self._told: Pose | None = None

    def add(self, time: int, twist: Twist, told: Pose | None = None) -> None:
        if not sum(map(abs, twist)) < MAX_SPEED or (self._times and time <= self._times[-1]):
            return
        pose = Pose()
        if self._times:
            elapsed, before = (time - self._times[-1]) / 1e9, self._twists[-1]
            mean = (
                (before[0] + twist[0]) / 2,
                (before[1] + twist[1]) / 2,
                (before[2] + twist[2]) / 2,
            )
            way, turn = _along(mean, elapsed)
            if told and self._told and told != self._told:
                told_way = (told.place - self._told.place) * rect(1, -self._told.heading)
                told_turn = remainder(told.heading - self._told.heading - turn, tau) + turn
                slack = (0.05 + self.fastest_change * elapsed / 2) * elapsed
                if abs(told_way - way) <= abs(way) / 2 + slack and (
                    abs(told_turn - turn) <= abs(turn) / 2 + 3 * slack
                ):
                    way, turn = told_way, told_turn
            pose = self._poses[-1].moved(way, turn)
        self._told = told
        self._times.append(time)
        self._poses.append(pose)
        self._twists.append(twist)
        if len(self._times) > 2 * KEPT:
            del self._times[:KEPT], self._poses[:KEPT], self._twists[:KEPT]

    def twist(self, time: int) -> Twist:
        """The first that was measured from `time` on, or else the last."""
        if not self._times:
            return 0.0, 0.0, 0.0
        return self._twists[min(bisect_left(self._times, time), len(self._times) - 1)]

    def pose(self, time: int) -> Pose:
        times = self._times
        if not times:
            return Pose()
        after = bisect_left(times, time)
        if after < len(times) and times[after] == time:
            return self._poses[after]
        if 0 < after < len(times):
            share = (time - times[after - 1]) / (times[after] - times[after - 1])
            a, b = self._poses[after - 1], self._poses[after]
            return Pose(
                a.place + share * (b.place - a.place),
                a.heading + share * (b.heading - a.heading),
                a.travelled + share * (b.travelled - a.travelled),
                a.turned + share * (b.turned - a.turned),
            )
        end = -1 if after else 0
        beyond = (time - times[end]) / 1e9
        doubt = self.fastest_change * beyond * beyond / 2
        return self._poses[end].moved(*_along(self._twists[end], beyond), doubt)


class OdometryChannel(Channel[Any]):
    """A channel that carries the speed, and also feeds a `Track`."""

    depth = 10

    def __init__(self, plain: Channel[Any], config: SpeedConfig, track: Track) -> None:
        super().__init__(plain.topic, plain.type, plain.input, plain.make_reader)
        self._config, self._track = config, track

    def prepare(self, example: Message) -> None:
        super().prepare(example)
        config = self._config
        paths = {"": config.field or "speed", "lateral_": config.lateral_field}
        self._parts = [
            Field(f"speed.{name}field", path, example).read if path else lambda _: 0.0
            for name, path in {**paths, "turn_": config.turn_field}.items()
        ]

    def twist(self, message: Message) -> Twist:
        ahead, left, turn = (float(read(message)) for read in self._parts)
        return self._config.scale * ahead, left, turn

    def receive(self, message: Message, now: int) -> bool:
        if self.input.time is None or self.input.time > now:  # the clock has jumped back
            self._track.clear()
        kept = super().receive(message, now)
        if kept and self.input.time is not None:
            told = None
            if self.type == ODOMETRY:
                self._track.frame = message.child_frame_id.lstrip("/")
                told = _pose(message.pose.pose) if self._config.scale == 1 else None
            self._track.add(self.input.time, self.twist(message), told)
        return kept


def _along(twist: Twist, time: float) -> tuple[complex, float]:
    turn = twist[2] * time
    return complex(twist[0], twist[1]) * time * rect(1, turn / 2), turn


def _pose(pose: Message) -> Pose | None:
    p, q = pose.position, pose.orientation
    heading = atan2(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z)
    return Pose(complex(p.x, p.y), heading) if isfinite(p.x + p.y + heading) else None
