"""The stamps of messages, as integer nanoseconds."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any


def stamp_of(example: Any) -> Callable[[Any], Any] | None:
    """A function that finds a message's stamp, if it has one."""
    for path in ("header.stamp", "stamp"):
        try:
            attrgetter(f"{path}.nanosec")(example)
        except AttributeError:
            continue
        return attrgetter(path)
    return None


def from_stamp(stamp: Any) -> int:
    return int(stamp.sec) * 1_000_000_000 + int(stamp.nanosec)


def set_stamp(stamp: Any, time: int) -> None:
    stamp.sec, stamp.nanosec = divmod(time, 1_000_000_000)
