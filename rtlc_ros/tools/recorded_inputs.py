"""Gives a gate's channels what a recorded node held in each of its cycles."""

from collections import deque
from collections.abc import Iterable, Mapping
from math import inf
from typing import Any, NamedTuple

from rtlc_ros.messages.channel import Channel, Message
from rtlc_ros.messages.inputs import Input
from rtlc_ros.sensing.footprint import FootprintChannel
from rtlc_ros.sensing.sensor import Sensor
from rtlc_ros.tools.survey import Survey

LOOK_AHEAD = 500_000_000  # ns; a recorder may write a decision before its inputs
NEAR = 100_000_000  # ns between the node's and the recorder's receipt of a message with no stamp
KEPT = 5000  # recent samples of each input


class Cycle(NamedTuple):
    now: int  # ns, by the node's clock
    recorded: int  # ns, by the recorder's
    ages: Mapping[Input[Any], float]  # those that the status tells
    nominal: Any
    is_invalid: bool


class Queued(NamedTuple):
    channel: Channel[Any]
    stamp: int
    recorded: int
    message: Message


class RecordedInputs:
    """Of a channel with a queue, every message counts, in order. Of any other, only the newest."""

    def __init__(self, channels: Iterable[Channel[Any]], commands: Channel[Any], survey: Survey):
        self._commands, self._survey = commands, survey
        self._channels = list(channels)
        self._samples: dict[Channel[Any], deque[tuple[int, int, Any]]] = {
            channel: deque(maxlen=KEPT)
            for channel in self._channels
            # A footprint depends on TF and on those before it.
            if channel.depth == 1 and not isinstance(channel, FootprintChannel)
        }
        self._queue: deque[Queued] = deque()
        self._last_fed: dict[Channel[Any], int] = {}
        self._skew: int | None = None  # the recorder's clock less the node's

    def add(self, channel: Channel[Any], message: Message, recorded: int) -> None:
        stamp = channel.stamp(message)
        if channel in self._samples:
            self._samples[channel].append((stamp, recorded, channel.read(message)))
            return
        self._queue.append(Queued(channel, stamp, recorded, message))
        while self._queue[0].recorded < recorded - 3 * LOOK_AHEAD:  # no cycle came for these
            self._feed(self._queue.popleft())

    def restore(self, cycle: Cycle) -> bool:
        """False if the recording lacks a sample that the node held."""
        self._skew = cycle.recorded - cycle.now
        queue, self._queue = self._queue, deque()
        waiting: set[Channel[Any]] = set()
        for item in queue:
            if item.channel not in waiting and self._had_come(item, cycle):
                self._feed(item, cycle.now)
            else:
                waiting.add(item.channel)
                self._queue.append(item)
        restored = [self._restore(channel, cycle) for channel in self._channels]
        return all(restored)

    def _restore(self, channel: Channel[Any], cycle: Cycle) -> bool:
        source, age = channel.input, cycle.ages.get(channel.input)
        if age is None:
            return True
        if age == inf:
            if channel in self._samples or not cycle.is_invalid:
                source.clear()
            return True
        if channel in self._samples and source.time != (time := cycle.now - round(age * 1e9)):
            wanted = cycle.nominal if channel is self._commands else None
            value = _sample_at(self._samples[channel], time, cycle.recorded - cycle.now, wanted)
            source.clear()
            if value is not None:
                source.receive(value, 0, time)
        return source.time is not None

    def _had_come(self, item: Queued, cycle: Cycle) -> bool:
        """The recorder and the node may hear a message on either side of a cycle. An age tells."""
        channel, age = item.channel, cycle.ages.get(item.channel.input)
        if item.recorded < cycle.recorded - LOOK_AHEAD:
            return True
        source = channel.input
        if item.stamp - cycle.now > (source.stamp_tolerance + source.clock_step) * 1e9:
            return False
        if age is None or _age_hides_messages(channel, cycle):
            return item.recorded <= cycle.recorded
        if age == inf:
            return False
        if source.time is None:
            return self._date(item) <= cycle.now
        step = self._date(item) - self._last_fed[channel]
        return step <= 0 or cycle.now - round(age * 1e9) - source.time > step / 2

    def _date(self, item: Queued) -> int:
        return item.stamp or item.recorded - (self._skew or 0)

    def _feed(self, item: Queued, latest: int | None = None) -> None:
        arrival = self._last_fed[item.channel] = self._date(item)
        if self._skew is not None:
            arrival = max(arrival, item.recorded - self._skew)
        arrival = arrival if latest is None else min(arrival, latest)
        self._survey.feed(item.channel, item.message, arrival)


def _age_hides_messages(channel: Channel[Any], cycle: Cycle) -> bool:
    """A sensor is as old as its oldest sweep, and an invalid message leaves its age as it is."""
    if not isinstance(channel, Sensor):
        return False
    return cycle.is_invalid or sum(len(view.looks) for view in channel.views.values()) > 1


def _sample_at(samples: deque[tuple[int, int, Any]], time: int, skew: int, nominal: Any) -> Any:
    """The sample that the node dated `time`. Older ones are dropped; it never goes back to them."""
    best, best_miss = None, (True, NEAR)
    for index, (stamp, recorded, value) in enumerate(samples):
        miss = abs((stamp or recorded - skew) - time)
        differs = nominal is not None and value.value != nominal
        if miss < NEAR and (differs, miss) < best_miss:
            best, best_miss = index, (differs, miss)
    if best is None:
        return None
    for _ in range(best):
        samples.popleft()
    return samples[0][2]
