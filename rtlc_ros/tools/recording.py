"""A bag's messages, for the channels of any gate and in the time that its node would have."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from rtlc_ros.formats.bag import Bag, Record
from rtlc_ros.gate.cycle import Gate
from rtlc_ros.messages.channel import Channel
from rtlc_ros.messages.stamps import from_stamp, stamp_of

REAL_DATES = 946_684_800 * 10**9  # ns; a time before the year 2000 is a simulated one
MAX_LATENCY = 5_000_000_000  # ns; a stamp that is further back means that the simulator was reset


class Recording:
    def __init__(self, bag: Bag, namespace: str, remaps: Mapping[str, str]) -> None:
        self._bag, self._namespace, self._remaps = bag, namespace, remaps
        self.types = {topic: [kind] for topic, kind in bag.types.items()}
        self.progress, self.is_simulated = 0.0, False

    def resolve(self, topic: str) -> str:
        """Its recorded name, or else the name as it is."""
        topic = self._remaps.get(topic, topic)
        return self._bag.find(topic, self._namespace) or topic

    def find(self, topic: str, kind: str) -> str | None:
        name = self._bag.find(self._remaps.get(topic, topic), self._namespace)
        return name if name and self._bag.types[name] == kind else None

    def channels(self, gate: Gate[Any, Any, Any]) -> dict[str, list[Channel[Any]]]:
        """By recorded name. Only an optional one may be missing."""
        found: dict[str, list[Channel[Any]]] = {}
        for channel in (*gate.channels, gate.commands):
            if not channel.optional or self.find(channel.topic, channel.type):
                topic = self._remaps.get(channel.topic, channel.topic)
                name = self._bag.require(topic, self._namespace, channel.type)
                found.setdefault(name, []).append(channel)
        return found

    def records(self, topics: Collection[str]) -> Iterator[Record]:
        bag = self._bag
        for record in bag.records(topics) if topics else ():
            self.progress = (record.time - bag.start) / max(bag.end - bag.start, 1)
            yield record

    def in_the_nodes_time(
        self, gate: Gate[Any, Any, Any], inputs: Collection[str], others: Collection[str] = ()
    ) -> Iterator[Record]:
        """That is /clock, or else the inputs' newest simulated stamp, or else the recorder's."""
        clock = self.find("/clock", "rosgraph_msgs/msg/Clock")
        simulated, ticks = None, gate.watchdog.note_simulated_time
        stamps: dict[str, Any] = {}
        for record in self.records({*inputs, *others, *filter(None, [clock])}):
            topic, time, message = record
            if topic == clock:
                ticks(simulated := from_stamp(message.clock))
            elif not clock and time < REAL_DATES:  # the recorder followed /clock
                ticks(time)
            elif not clock and topic in inputs:
                if topic not in stamps:
                    stamps[topic] = stamp_of(message)
                stamp = from_stamp(stamps[topic](message)) if stamps[topic] else 0
                if 0 < stamp < REAL_DATES and not 0 <= (simulated or 0) - stamp < MAX_LATENCY:
                    simulated = stamp
            self.is_simulated = simulated is not None or time < REAL_DATES
            if simulated is not None:
                yield record._replace(time=simulated)
            elif not clock:
                yield record
