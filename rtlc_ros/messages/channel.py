"""A subscribed topic: it turns messages into the samples of an `Input`."""

from collections.abc import Callable
from typing import Any, Generic

from rtlc_ros.messages.inputs import Input, Value
from rtlc_ros.messages.stamps import from_stamp, stamp_of

Message = Any  # of rclpy, or of a bag's reader
Reader = Callable[[Message], Value]


class Channel(Generic[Value]):
    depth = 1  # of the queue. At 1, a flood cannot pile up
    latched = False  # it is sent once, and kept for those who listen later
    optional = False  # the filter works without it

    def __init__(
        self,
        topic: str,
        kind: str,
        source: Input[Value],
        make_reader: Callable[[Message], Reader[Value]],
    ) -> None:
        self.topic, self.type, self.input = topic, kind, source
        self.make_reader = make_reader

    def prepare(self, example: Message) -> None:
        """Check the configured fields against a message of this channel's type."""
        self.read = self.make_reader(example)
        self._stamp = stamp_of(example)

    def stamp(self, message: Message) -> int:
        """In nanoseconds; 0 if there is none."""
        return from_stamp(self._stamp(message)) if self._stamp else 0

    def receive(self, message: Message, now: int) -> bool:
        return self.input.receive(self.read(message), self.stamp(message), now)


class OptionalChannel(Channel[Value]):
    """No watchdog guards it: the filter does without it while its input has a fault."""

    optional = True
    depth = 2  # so that a replay feeds it every message, since no status tells its age

    def receive(self, message: Message, now: int) -> bool:
        return self.input.receive(self.read(message), min(self.stamp(message), now), now)
