"""Where the doctor's messages come from: a live robot, or a bag."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from rtlc_ros.gate.cycle import Gate
from rtlc_ros.messages.channel import Channel, Message
from rtlc_ros.tools.doctor.finding import Finding

if TYPE_CHECKING:  # a live robot needs no rosbags
    from rtlc_ros.tools.recording import Recording

AnyGate = Gate[Any, Any, Any]
Channels = Mapping[str, Sequence[Channel[Any]]]  # by the full name of their topic
Heard = tuple[str, int, Message]  # the topic, and the time at which the node would have got it


class Source(Protocol):
    @property
    def types(self) -> Mapping[str, Sequence[str]]:
        """Of every topic, by its full name."""

    @property
    def is_simulated(self) -> bool: ...

    def resolve(self, topic: str) -> str:
        """The full name."""

    def listen(self, gate: AnyGate, channels: Channels, duration: float) -> Iterator[Heard]: ...

    def wiring(self, gate: AnyGate) -> Iterator[Finding]:
        """Who bypasses the filter."""


class BagSource:
    def __init__(self, recording: "Recording") -> None:
        self._recording, self.types = recording, recording.types

    @property
    def is_simulated(self) -> bool:
        return self._recording.is_simulated

    def resolve(self, topic: str) -> str:
        return self._recording.resolve(topic)

    def listen(self, gate: AnyGate, channels: Channels, duration: float) -> Iterator[Heard]:
        start = None
        for record in self._recording.in_the_nodes_time(gate, channels):
            if start is None and not all(each.optional for each in channels.get(record.topic, ())):
                start = record.time
            # Only simulated time can begin after the first record, and it lies far before it.
            start = None if start is None else min(start, record.time)
            if start is not None and record.time - start > duration * 1e9:
                return
            yield record

    def wiring(self, gate: AnyGate) -> Iterator[Finding]:
        """A bag does not say who sent or heard a topic."""
        return iter(())
