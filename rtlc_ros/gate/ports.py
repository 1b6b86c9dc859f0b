"""A subscribed topic: it turns messages into the samples of an `Input`."""

from collections.abc import Callable
from typing import Any

from rtlc_ros.gate.fields import finiteness_test
from rtlc_ros.gate.inputs import Input
from rtlc_ros.gate.stamps import from_stamp, set_stamp, stamp_of

Reader = Callable[[Any], Any]


class Port:
    def __init__(
        self, topic: str, kind: str, source: Input[Any], make_reader: Callable[[Any], Reader]
    ) -> None:
        self.topic, self.type, self.input = topic, kind, source
        self._make_reader = make_reader

    def prepare(self, example: Any) -> None:
        """Check the configured fields against a message of this port's type."""
        self.read = self._make_reader(example)
        self._stamp = stamp_of(example)

    def stamp(self, message: Any) -> int:
        """In nanoseconds; 0 if there is none."""
        return from_stamp(self._stamp(message)) if self._stamp else 0

    def receive(self, message: Any, now: int) -> bool:
        return self.input.receive(self.read(message), self.stamp(message), now)


class CommandPort(Port):
    """Keeps the planner's last sound message, so that its other fields can go out untouched."""

    def __init__(
        self, topic: str, kind: str, source: Input[Any], make_reader: Callable[[Any], Reader]
    ) -> None:
        super().__init__(topic, kind, source, make_reader)
        self._unusable = source.value

    def prepare(self, example: Any) -> None:
        super().prepare(example)
        read, is_finite = self.read, finiteness_test(example)
        self.read = lambda message: read(message) if is_finite(message) else self._unusable
        self._message = example

    def receive(self, message: Any, now: int) -> bool:
        value = self.read(message)
        kept = self.input.receive(value, self.stamp(message), now)
        if kept and value is not self._unusable:
            self._message = message
        return kept

    def outgoing(self, now: int, blank: bool = False) -> Any:
        """That message, stamped now. Its longitudinal fields are the caller's to write."""
        message = type(self._message)() if blank else self._message
        if self._stamp:
            set_stamp(self._stamp(message), now)
        return message
