"""The node's own decision code, fed from a recording."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core import Status
from rtlc_ros.core.decision import Decision
from rtlc_ros.formats.bag import Bag, Record
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.cycle import Gate
from rtlc_ros.messages.channel import Channel
from rtlc_ros.messages.stamps import from_stamp
from rtlc_ros.sim.planar.run import PlanarSample
from rtlc_ros.sim.run import Sample
from rtlc_ros.tools.configs import AnyConfig
from rtlc_ros.tools.recorded_inputs import LOOK_AHEAD, Cycle, RecordedInputs
from rtlc_ros.tools.recording import REAL_DATES, Recording
from rtlc_ros.tools.replayed_nodes import ReplayedCruise, ReplayedPlanar
from rtlc_ros.tools.survey import Survey

SAME_COMMAND = 0.01  # the first release searched no more finely
MAX_SILENCE = 60_000_000_000  # ns; a longer hole in a recording is skipped


class Replayed(NamedTuple):
    sample: Sample | PlanarSample  # its time counts from the first decision
    decision: Decision[Any]
    matches: bool | None = None  # the recorded node's decision, if the bag has it


class Replay:
    """With `filter_status` in the bag, the node's very cycles. Without it, one every period."""

    def __init__(
        self, bag: Bag, config: AnyConfig, namespace: str, remaps: Mapping[str, str]
    ) -> None:
        self.recording = recording = Recording(bag, namespace, remaps)
        kind: Any = ReplayedCruise if isinstance(config, FilterConfig) else ReplayedPlanar
        self._status = recording.find("filter_status", kind.status_type)
        self._output = recording.find(config.command.output_topic, config.command.type)
        # The filter must predict from the commands that really drove the vehicle.
        shadow = not (self._status or self._output)
        config = replace(config, watchdog=replace(config.watchdog, shadow=shadow))
        self.node: ReplayedCruise | ReplayedPlanar = kind(config)
        self.gate: Gate[Any, Any, Any] = self.node.gate
        self.survey = Survey(self.gate)
        self._channels = recording.channels(self.gate)
        self._unheard = set(chain(*self._channels.values()))
        self._origin: int | None = None

    def __iter__(self) -> Iterator[Replayed]:
        return self._recorded_cycles(self._status) if self._status else self._timed_cycles()

    def _timed_cycles(self) -> Iterator[Replayed]:
        gate, period = self.gate, round(self.gate.config.timing.period * 1e9)
        due, sent = None, None
        outputs = [self._output] if self._output else []
        for record in self.recording.in_the_nodes_time(gate, self._channels, outputs):
            now = record.time
            if due is not None and not -2 * period < now - due < MAX_SILENCE:
                due = now
            while due is not None and due < now:
                yield self._decide(due, sent)
                due += period
            for channel in self._listeners(record):
                kept = self.survey.feed(channel, record.message, now)
                if due is None and all(unheard.optional for unheard in self._unheard):
                    due = now
                early = channel is gate.commands and gate.config.watchdog.trigger == "command"
                if early and kept and due is not None and gate.watchdog.admits_early_cycle(now):
                    due = now
            if record.topic == self._output and record.topic not in self._channels and due:
                sent = gate.commands.read(record.message)
        if due is not None and due == now:
            yield self._decide(due, sent)

    def _recorded_cycles(self, status_topic: str) -> Iterator[Replayed]:
        inputs = RecordedInputs(chain(*self._channels.values()), self.gate.commands, self.survey)
        waiting: deque[Record] = deque()
        for record in self.recording.records({*self._channels, status_topic}):
            while waiting and waiting[0].time + LOOK_AHEAD < record.time:
                yield from self._repeat(waiting.popleft(), inputs)
            for channel in self._listeners(record):
                inputs.add(channel, record.message, record.time)
            if record.topic == status_topic:
                waiting.append(record)
        for record in waiting:
            yield from self._repeat(record, inputs)

    def _repeat(self, record: Record, inputs: RecordedInputs) -> Iterator[Replayed]:
        """The ages in a status say which samples the node held."""
        gate, status = self.gate, record.message
        if not status.solve_time:  # a last stop, sent outside any cycle
            gate.watchdog.restart()
            return
        now = from_stamp(status.header.stamp)
        if now < REAL_DATES:
            gate.watchdog.note_simulated_time(now)
        named = {**self.node.dated_inputs(), "nominal": gate.nominal}
        ages = {source: getattr(status, f"{name}_age") for name, source in named.items()}
        nominal, output = self.node.command(status.nominal), self.node.command(status.output)
        cycle = Cycle(now, record.time, ages, nominal, status.status == Status.INVALID)
        if not inputs.restore(cycle) and self._origin is None:  # the recording began after these
            return
        if gate.watchdog.latched and not status.latched and status.status <= Status.LIMITED:
            gate.watchdog.reset()
        self.node.follow(status, now)
        sample, decision, _ = self._decide(now)
        miss = np.abs(np.subtract(output, decision.output)).flat[:3].max()  # a curvature aside
        if status.shadow:
            gate.guard.note_sent(gate.nominal.value)
        elif miss:
            gate.guard.note_sent(Nominal(output))
        yield Replayed(
            sample, decision, bool(miss <= SAME_COMMAND and status.status == sample.status)
        )

    def _listeners(self, record: Record) -> list[Channel[Any]]:
        channels = self._channels.get(record.topic, [])
        for channel in channels:
            if channel in self._unheard:
                self._unheard.remove(channel)
                channel.prepare(record.message)
        return channels

    def _decide(self, now: int, sent: Any = None) -> Replayed:
        gate = self.gate
        if sent is not None:
            gate.guard.note_sent(sent)
        self._origin = now if self._origin is None else self._origin
        decision = gate.decide(now)
        return Replayed(self.node.sample((now - self._origin) / 1e9, decision), decision)
