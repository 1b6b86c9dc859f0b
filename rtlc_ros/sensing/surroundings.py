"""The sensing layer: any sensors in, obstacle points in the robot's frame and free space out."""

from bisect import bisect_right
from cmath import phase
from collections.abc import Callable, Mapping
from itertools import accumulate
from math import degrees
from typing import Any, NamedTuple

import numpy as np

from rtlc_ros.core.polygon import Polygon, polygon
from rtlc_ros.messages.channel import Channel, Message
from rtlc_ros.messages.inputs import Input
from rtlc_ros.messages.types import TRANSFORMS
from rtlc_ros.sensing.config import SensorConfig, SurroundingsConfig
from rtlc_ros.sensing.frames import Frames, Mounting
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.sensing.odometry import Track
from rtlc_ros.sensing.returns import TIME, Returns
from rtlc_ros.sensing.sensor import Sensor
from rtlc_ros.sensing.sweep import Flags, Floats, Places

Body = Callable[[Sensor, Mounting], Polygon]  # the robot's outline, given a sensor's place


class Obstacles(NamedTuple):
    places: Places  # in the robot's frame
    radii: Floats  # each obstacle is within this of its place, the range's own error aside
    ages: Floats  # s
    counts: list[tuple[str, int]]  # how many, in order, come from each topic

    def describe(self, index: int) -> str:
        """Which sensor saw it, and where."""
        ends = accumulate(count for _, count in self.counts)
        topic = self.counts[bisect_right(list(ends), index)][0]
        seen = "seen" if self.ages[index] <= REMEMBERED_AFTER else "remembered"
        return f"{seen} by '{topic}' at {round(degrees(phase(self.places[index])))}°"


REMEMBERED_AFTER = 0.6  # s; only for the wording


class TfChannel(Channel[None]):
    depth, optional = 100, True

    def __init__(self, topic: str, frames: Frames, is_static: bool) -> None:
        super().__init__(topic, TRANSFORMS, Input("TF", None), lambda _: lambda _: None)
        self._frames, self.latched = frames, is_static

    def receive(self, message: Message, now: int) -> bool:
        self._frames.receive(message, self.latched)
        return True


class Surroundings:
    def __init__(
        self, config: SurroundingsConfig, sensors: Mapping[str, SensorConfig], body: Body
    ) -> None:
        self.config, self._body = config, body
        self.range_error = self.speed_error = 0.0
        self.frames, self.track = Frames(), Track(0.0)
        self._zones = [polygon("exclusion_zones", zone) for zone in config.exclusion_zones]
        self._outline: Polygon = ()
        self._mask = Mask(self._zones)
        self.sensors = [Sensor(name, settings, self) for name, settings in sensors.items()]
        self.channels: list[Channel[Any]] = [
            *self.sensors,
            TfChannel(config.tf_static_topic, self.frames, is_static=True),
            TfChannel(config.tf_topic, self.frames, is_static=False),
        ]

    def configure(
        self, timeouts: list[float], range_error: float, speed_error: float, fastest_change: float
    ) -> None:
        for sensor, timeout in zip(self.sensors, timeouts, strict=True):
            sensor.input.timeout = timeout
        self.range_error, self.speed_error = range_error, speed_error
        self.track.fastest_change = fastest_change

    def obstacles(self, time: int) -> Obstacles:
        """As seen from where the robot was at `time`."""
        parts = [(s.topic, view.returns) for s in self.sensors for view in s.views.values()]
        returns, pose = Returns.joined([part for _, part in parts]), self.track.pose(time)
        places, ages = returns.seen_from(pose), time / 1e9 - returns.facts[TIME]
        radii = returns.radii(pose, places, self.config.odometry_drift)
        if self.speed_error:  # over longer times, odometry_drift is the bound
            longest = max(sensor.input.timeout + sensor.config.latency for sensor in self.sensors)
            radii = radii + self.speed_error * np.minimum(abs(ages), longest)
        return Obstacles(places, radii, ages, [(topic, len(part.places)) for topic, part in parts])

    def seen_free(self, places: Places, time: int) -> Flags:
        """Which of these places, in the robot's frame at `time`, a sensor now sees past."""
        pose, free = self.track.pose(time), np.zeros(len(places), bool)
        fixed = Returns(pose.place + places * np.exp(1j * pose.heading), np.zeros(0))
        for look in (k for s in self.sensors for view in s.views.values() for k in view.looks):
            distance, before, after = look.beams_around(
                fixed.seen_from(look.pose), look.with_strays
            )
            free |= (np.fmax(before, after) >= distance) & (distance <= look.sweep.max_range)
        return free

    def blindness(self) -> str:
        return next(filter(None, (sensor.blindness() for sensor in self.sensors)), "")

    def notes(self) -> list[tuple[str, bool]]:
        return [note for sensor in self.sensors for note in sensor.notes()]

    def forget(self) -> None:
        """Drop all that was seen, and wait for each sensor anew."""
        for sensor in self.sensors:
            sensor.input.clear()

    def base_frames(self) -> list[str]:
        if self.config.base_frame:
            return [self.config.base_frame.lstrip("/")]
        return list(filter(None, (self.track.frame, "base_link", "base_footprint")))

    def mask(self, sensor: Sensor, mounting: Mounting) -> Mask:
        if (outline := self._body(sensor, mounting)) != self._outline:
            self._outline, self._mask = outline, Mask([outline, *self._zones])
        return self._mask
