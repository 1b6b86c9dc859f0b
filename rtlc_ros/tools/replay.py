"""The node's own decision code, fed from a recording."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core import Status
from rtlc_ros.core.decision import Decision
from rtlc_ros.formats.bag import Bag, Record
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.messages.channel import Channel
from rtlc_ros.messages.stamps import from_stamp
from rtlc_ros.sim.run import Sample

STATUS_TYPE = "rtlc_ros/msg/FilterStatus"
LOOK_AHEAD = 500_000_000  # ns; a recorder may write a decision before its inputs
NEAR = 100_000_000  # ns between the node's and the recorder's receipt of a message with no stamp
MAX_SILENCE = 60_000_000_000  # ns; a longer hole in a recording is skipped
REAL_DATES = 946_684_800 * 10**9  # ns; a time before the year 2000 is a simulated one
MAX_LATENCY = 5_000_000_000  # ns; a stamp that is further back means that the simulator was reset
KEPT = 5000  # recent samples of each input


class Replayed(NamedTuple):
    sample: Sample  # its time counts from the first decision
    decision: Decision[float]
    recorded: Any  # the node's FilterStatus of this cycle, if the bag has it


class Replay:
    """With `filter_status` in the bag, the node's very cycles. Without it, one every period."""

    def __init__(
        self, bag: Bag, config: FilterConfig, namespace: str, remaps: Mapping[str, str]
    ) -> None:
        def find(topic: str, kind: str) -> str | None:
            name = bag.find(remaps.get(topic, topic), namespace)
            return name if name and bag.types[name] == kind else None

        self._bag, self.progress = bag, 0.0
        self._status = find("filter_status", STATUS_TYPE)
        self._output = find(config.command.output_topic, config.command.type)
        self._clock = find("/clock", "rosgraph_msgs/msg/Clock")
        # The filter must predict from the commands that really drove the vehicle.
        shadow = not (self._status or self._output)
        self.gate = CruiseGate(replace(config, watchdog=replace(config.watchdog, shadow=shadow)))
        self._channels = {
            bag.require(remaps.get(channel.topic, channel.topic), namespace, channel.type): channel
            for channel in (*self.gate.sensing.channels, self.gate.commands)
        }
        self._prepared: set[str] = set()
        self._origin: int | None = None

    def __iter__(self) -> Iterator[Replayed]:
        return self._recorded_cycles(self._status) if self._status else self._timed_cycles()

    def _timed_cycles(self) -> Iterator[Replayed]:
        gate, period = self.gate, round(self.gate.config.timing.period * 1e9)
        due, sent = None, None
        for topic, now, message in self._in_the_nodes_time():
            if due is not None and not -2 * period < now - due < MAX_SILENCE:
                due = now
            while due is not None and due < now:
                yield self._decide(due, sent)
                due += period
            if channel := self._channels.get(topic):
                kept = channel.receive(message, now)
                if due is None and self._prepared == self._channels.keys():
                    due = now
                early = channel is gate.commands and gate.config.watchdog.trigger == "command"
                if early and kept and due is not None and gate.watchdog.admits_early_cycle(now):
                    due = now
            elif topic == self._output and self._prepared == self._channels.keys():
                sent = gate.commands.read(message)
        if due is not None and due == now:
            yield self._decide(due, sent)

    def _in_the_nodes_time(self) -> Iterator[Record]:
        """That is /clock, or else the newest simulated stamp, or else the recorder's time."""
        simulated, ticks = None, self.gate.watchdog.note_simulated_time
        for record in self._records(self._output, self._clock):
            if record.topic == self._clock:
                ticks(simulated := from_stamp(record.message.clock))
            elif not self._clock and record.time < REAL_DATES:  # the recorder followed /clock
                ticks(record.time)
            elif not self._clock and (channel := self._channels.get(record.topic)):
                stamp = channel.stamp(record.message)
                if 0 < stamp < REAL_DATES and not 0 <= (simulated or 0) - stamp < MAX_LATENCY:
                    simulated = stamp
            if simulated is not None:
                yield record._replace(time=simulated)
            elif not self._clock:
                yield record

    def _recorded_cycles(self, status_topic: str) -> Iterator[Replayed]:
        recent: dict[Channel[Any], deque[tuple[int, int, Any]]] = {
            channel: deque(maxlen=KEPT) for channel in self._channels.values()
        }
        waiting: deque[Record] = deque()
        for record in self._records(status_topic):
            while waiting and waiting[0].time + LOOK_AHEAD < record.time:
                yield from self._repeat(waiting.popleft(), recent)
            if channel := self._channels.get(record.topic):
                recent[channel].append(
                    (channel.stamp(record.message), record.time, channel.read(record.message))
                )
            else:
                waiting.append(record)
        for record in waiting:
            yield from self._repeat(record, recent)

    def _repeat(
        self, record: Record, recent: dict[Channel[Any], deque[tuple[int, int, Any]]]
    ) -> Iterator[Replayed]:
        """The ages in a status say which samples the node held."""
        gate, status = self.gate, record.message
        if not status.solve_time:  # a last stop, sent outside any cycle
            gate.watchdog.restart()
            return
        now = from_stamp(status.header.stamp)
        ages = {
            source: getattr(status, f"{name}_age") for name, source in gate.sources.inputs.items()
        }
        found = True
        for channel, samples in recent.items():
            age = ages.get(channel.input, status.nominal_age)
            if age == inf:
                channel.input.clear()
            elif channel.input.time != (time := now - round(age * 1e9)):
                wanted = status.nominal if channel is gate.commands else None
                value = _sample_at(samples, time, record.time - now, wanted)
                channel.input.clear()
                if value is not None:
                    channel.input.receive(value, 0, time)
                found = found and value is not None
        if not found and self._origin is None:  # the recording began after these inputs
            return
        if gate.watchdog.latched and not status.latched and status.status <= Status.LIMITED:
            gate.watchdog.reset()
        replayed = self._decide(now)._replace(recorded=status)
        if status.shadow:
            gate.guard.note_sent(gate.nominal.value)
        elif status.output != replayed.decision.output:
            gate.guard.note_sent(Nominal(status.output))
        yield replayed

    def _records(self, *others: str | None) -> Iterator[Record]:
        bag = self._bag
        for record in bag.records({*self._channels, *filter(None, others)}):
            if record.topic in self._channels and record.topic not in self._prepared:
                self._prepared.add(record.topic)
                self._channels[record.topic].prepare(record.message)
            self.progress = (record.time - bag.start) / max(bag.end - bag.start, 1)
            yield record

    def _decide(self, now: int, sent: Any = None) -> Replayed:
        gate = self.gate
        if sent is not None:
            gate.guard.note_sent(sent)
        self._origin = now if self._origin is None else self._origin
        decision = gate.decide(now)
        speed, gap, lead_speed = gate.sources.latest()
        time, nominal = (now - self._origin) / 1e9, gate.nominal.value.value
        sample = Sample(time, speed, lead_speed, gap, nominal, decision.output, decision.status)
        return Replayed(sample, decision, None)


def _sample_at(
    samples: deque[tuple[int, int, Any]], time: int, skew: int, nominal: float | None
) -> Any:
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
