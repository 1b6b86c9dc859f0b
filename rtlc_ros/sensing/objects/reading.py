"""Reads the list and the planned path. An unusable message becomes the words that say why."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from rtlc_ros.core.settings import ConfigError
from rtlc_ros.messages.arrays import ArrayField
from rtlc_ros.messages.channel import Message, Reader
from rtlc_ros.messages.fields import Field
from rtlc_ros.sensing.objects import autoware
from rtlc_ros.sensing.objects.config import (
    PATH_ARRAYS,
    PREDICTED_OBJECTS,
    TRACKED_OBJECTS,
    ObjectsConfig,
)
from rtlc_ros.sensing.objects.shapes import FARTHEST, MAX_OBJECTS, Object, Objects, box
from rtlc_ros.sensing.sweep import BadReading, Floats, Places

MAX_PATH_POINTS = 10_000
KNOWN: dict[str, Reader[Object]] = {
    TRACKED_OBJECTS: autoware.tracked,
    PREDICTED_OBJECTS: autoware.predicted,
}


class Plan(NamedTuple):
    frame: str
    places: Places
    heights: Floats


class ListReader:
    def __init__(self, config: ObjectsConfig, example: Message) -> None:
        self._config = config
        self._array = ArrayField("objects.array_field", config.array_field, example)
        self._has_header = hasattr(getattr(example, "header", None), "frame_id")
        if not (self._has_header or config.frame):
            raise ConfigError(f"objects.frame is needed, since {config.type} has no header")
        self._known = self._read = KNOWN.get(config.type)
        if not self._read and (item := self._array.example) is not None:
            self._read = _by_fields(config, item)

    def __call__(self, message: Message) -> Objects | str:
        try:
            return self._objects(message)
        except BadReading as error:
            return str(error)
        except ConfigError as error:
            return f"cannot be read: {error}"

    def _objects(self, message: Message) -> Objects:
        config, items = self._config, self._array.read(message)
        if len(items) > MAX_OBJECTS:
            raise BadReading(f"has more than the limit of {MAX_OBJECTS} objects")
        if not self._read and len(items):  # a recorded list shows its items' fields only now
            self._read = _by_fields(config, items[0])

        def name(index: int) -> str:
            return autoware.name(items[index]) if self._known else f"{config.array_field}[{index}]"

        found: list[Object] = []
        try:
            for each in map(self._read, items) if self._read else ():
                found.append(each)  # one at a time, so that a failure can be named
        except BadReading as error:
            raise BadReading(f"{error} [{name(len(found))}]") from None
        frame = (message.header.frame_id if self._has_header else "") or config.frame
        objects = Objects.of(_plain(frame), found, name, config.velocity in ("", "own"))
        return objects._replace(heights=None) if len(config.position_fields) == 2 else objects


def path_reader(kind: str, _example: Message) -> Reader[Plan | str]:
    items, position = attrgetter(PATH_ARRAYS[kind]), attrgetter("pose.position")

    def read(message: Message) -> Plan | str:
        if len(items(message)) > MAX_PATH_POINTS:
            return f"has more than the limit of {MAX_PATH_POINTS} points"
        points = np.array([(p.x, p.y, p.z) for p in map(position, items(message))], float)
        if not (abs(points) < FARTHEST).all():
            return "holds NaN or a number out of range"
        x, y, z = points.reshape(-1, 3).T
        return Plan(_plain(message.header.frame_id), x + 1j * y, z)

    return read


def _by_fields(config: ObjectsConfig, example: Message) -> Reader[Object]:
    def readers(setting: str, paths: Sequence[str], count: int) -> list[Reader[float]]:
        given = [Field(f"objects.{setting}", path, example).read for path in paths]
        return given + [lambda _: 0.0] * (count - len(given))

    x, y, z = readers("position_fields", config.position_fields, 3)
    (yaw,) = readers("yaw_field", [config.yaw_field] if config.yaw_field else [], 1)
    ahead, left = readers("velocity_fields", config.velocity_fields, 2)
    length, width = readers("size_fields", config.size_fields, 2)
    return lambda m: ((x(m), y(m), z(m), yaw(m), ahead(m), left(m)), box(length(m), width(m)))


def _plain(frame: str) -> str:
    return frame.lstrip("/")[:200]
