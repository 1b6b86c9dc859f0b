"""Feeds any gate's channels, and notes what their messages show of each sensor."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from math import atan2, hypot, inf, nan
from typing import Any

import numpy as np

from rtlc_ros.gate.cycle import Gate
from rtlc_ros.messages.channel import Channel, Message
from rtlc_ros.messages.types import LASER_SCAN, POINT_CLOUD
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.sensor import MAX_VIEWS, Sensor
from rtlc_ros.tools.traffic import Traffic

MAX_NOTES = 100


@dataclass
class FrameFacts:
    """Of one frame on a sensor's topic, as the driver sent it."""

    traffic: Traffic = field(default_factory=Traffic)
    beams: int = 0  # or points, in the largest message
    range_min: float = nan
    range_max: float = nan
    mounting: Mounting | None = None
    readings: int = 0
    no_returns: Counter[str] = field(default_factory=Counter)  # by the words of `no_return`

    def add(self, kind: str, message: Message) -> None:
        if kind == POINT_CLOUD:
            self.beams = max(self.beams, int(message.height) * int(message.width))
            return
        if kind == LASER_SCAN:
            sent, limits = message.ranges, (message.range_min, message.range_max)
        else:
            sent, limits = [message.range], (message.min_range, message.max_range)
        self.range_min, self.range_max = map(float, limits)
        self.beams, self.readings = max(self.beams, len(sent)), self.readings + len(sent)
        furthest = 0.999 * self.range_max if self.range_max > 0 else inf
        with np.errstate(invalid="ignore"):
            ranges = np.asarray(sent, dtype=float)
            words = {
                "inf": ranges == inf,
                "zero": ranges == 0,
                "nan": np.isnan(ranges),
                "max": (ranges >= furthest) & (ranges < inf),
            }
        self.no_returns.update({word: int(np.count_nonzero(it)) for word, it in words.items()})

    @property
    def no_return_shares(self) -> dict[str, float]:
        return {word: n / self.readings for word, n in self.no_returns.most_common() if n}


class Survey:
    def __init__(self, gate: Gate[Any, Any, Any]) -> None:
        self._sensing = gate.sensing
        self.traffic: dict[Channel[Any], Traffic] = defaultdict(Traffic)
        self.frames: dict[Sensor, dict[str, FrameFacts]] = {
            channel: {} for channel in gate.sensing.channels if isinstance(channel, Sensor)
        }
        self._grave_notes: dict[str, str] = {}

    def feed(self, channel: Channel[Any], message: Message, now: int) -> bool:
        kept, stamp = channel.receive(message, now), channel.stamp(message)
        self.traffic[channel].add(stamp, now)
        if isinstance(channel, Sensor):
            frame, frames = message.header.frame_id.lstrip("/")[:200], self.frames[channel]
            if frame in frames or len(frames) < MAX_VIEWS:
                facts = frames.setdefault(frame, FrameFacts())
                facts.traffic.add(stamp, now)
                facts.add(channel.type, message)
                if view := channel.views.get(frame):
                    facts.mounting = view.mounting
            self._keep_grave_notes()
        return kept

    def notes(self) -> list[tuple[str, bool]]:
        """Each grave one that ever stood, and the others that still do."""
        self._keep_grave_notes()
        mild = [note for note in self._sensing.notes() if not note[1]]
        return [(text, True) for text in self._grave_notes.values()] + mild

    def sensors(self) -> list[dict[str, Any]]:
        """A row for each frame of each sensor. A note that names no topic is the first's."""
        rows = [
            _row(sensor, frame, facts)
            for sensor, frames in self.frames.items()
            for frame, facts in frames.items()
        ]
        for text, _ in self.notes() if rows else ():
            on_topic = [row for row in rows if text.startswith(f"'{row['topic']}'")]
            in_frame = [row for row in on_topic if f"frame '{row['frame']}'" in text]
            (in_frame or on_topic or rows)[0]["notes"].append(text)
        return rows

    def _keep_grave_notes(self) -> None:
        for text, is_grave in self._sensing.notes():
            if is_grave and len(self._grave_notes) < MAX_NOTES:
                self._grave_notes.setdefault(without_figures(text), text)


def without_figures(text: str) -> str:
    """So that one complaint at many bearings counts once. Quoted names keep their digits."""
    return re.sub(r"('[^']*')|-?\d[\d.]*", lambda match: match[1] or "", text)


def _row(sensor: Sensor, frame: str, facts: FrameFacts) -> dict[str, Any]:
    mounting, problem = facts.mounting, sensor.input.problems.get(frame)
    return {
        "name": sensor.name,
        "topic": sensor.topic,
        "type": sensor.type,
        "frame": frame,
        "mounting": _as_in_a_urdf(mounting) if mounting else None,
        "mounting_source": mounting.source if mounting else None,
        "messages": facts.traffic.count,
        "rate": facts.traffic.rate,
        "latency": facts.traffic.latency,
        "beams": facts.beams,
        "range_min": facts.range_min,
        "range_max": facts.range_max,
        "no_return": facts.no_return_shares,
        "notes": [problem] if problem else [],
    }


def _as_in_a_urdf(mounting: Mounting) -> list[float]:
    turn = mounting.rotation
    level = hypot(turn[0, 0], turn[1, 0])
    roll, yaw = atan2(turn[2, 1], turn[2, 2]), atan2(turn[1, 0], turn[0, 0])
    if level < 1e-9:  # it looks straight up or down, where roll and yaw are one
        roll, yaw = 0.0, atan2(-turn[0, 1], turn[1, 1])
    values = (*mounting.position, roll, atan2(-turn[2, 0], level), yaw)
    return [round(float(value), 4) + 0.0 for value in values]
