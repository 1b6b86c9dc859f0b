"""The commands that a recorded vehicle got and what its sensors read, as series over one clock."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.bag import Bag
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.gate.cycle import Gate
from rtlc_ros.gate.manual import ManualSwitch
from rtlc_ros.gate.planar import PlanarGate
from rtlc_ros.messages.channel import Channel
from rtlc_ros.tools.configs import AnyConfig
from rtlc_ros.tools.recording import Recording

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Rows = list[tuple[int, Any]]

MAX_MESSAGES = 100_000  # on one topic
MAX_VALUE = 1000.0  # beyond this a command or a reading is a fault
MAX_CLOCK_JUMP = 1.0  # s backward; less is a message out of order
LEAD = ("gap", "lead_speed")


class Series(NamedTuple):
    time: Floats  # s since the first command, rising
    value: Floats

    @property
    def period(self) -> float:
        return float(np.median(np.diff(self.time))) if len(self.time) > 1 else np.inf

    def where(self, chosen: Flags) -> "Series":
        return Series(self.time[chosen], self.value[chosen])


class Signals(NamedTuple):
    command_topic: str
    commands: list[Series]  # forward; for a planar robot also sideways and turning
    speeds: list[Series]  # likewise
    lead: dict[str, Series]  # those of `LEAD` that are recorded as plain numbers


def read_signals(bag: Bag, config: AnyConfig, namespace: str, remaps: Mapping[str, str]) -> Signals:
    gate = CruiseGate(config) if isinstance(config, FilterConfig) else PlanarGate(config)
    recording, odometry = Recording(bag, namespace, remaps), gate.sensing.channels[0]

    def required(channel: Channel[Any]) -> str:
        return bag.require(remaps.get(channel.topic, channel.topic), namespace, channel.type)

    sent = recording.find(config.command.output_topic, config.command.type)
    topics = {odometry: required(odometry), gate.commands: sent or required(gate.commands)}
    lead = {}
    for name, channel in _lead_channels(gate).items():
        if topic := recording.find(channel.topic, channel.type):
            lead[name], topics[channel] = channel, topic
    switch = next((each for each in gate.channels if isinstance(each, ManualSwitch)), None)
    if switch and (topic := recording.find(switch.topic, switch.type)):
        topics[switch] = topic
    rows = _rows(recording, gate, topics)
    for channel in (odometry, gate.commands):
        if not rows[channel]:
            raise ConfigError(f"{topics[channel]} has no messages in the recording")

    def series(channel: Channel[Any], column: int) -> Series:
        return _series(topics[channel], rows[channel], column, rows[gate.commands][0][0])

    axes = range(1 if isinstance(gate, CruiseGate) else 3)
    commands, speeds = ([series(each, axis) for axis in axes] for each in (gate.commands, odometry))
    readings = {name: series(channel, 1 + LEAD.index(name)) for name, channel in lead.items()}
    for channel, forward in ((odometry, speeds[0]), (gate.commands, commands[0])):
        if not len(forward.time):
            raise ConfigError(f"every message on {topics[channel]} holds NaN or is out of range")
    if max(speeds[0].time[0], 0.0) > min(speeds[0].time[-1], commands[0].time[-1]):
        raise ConfigError(
            f"{topics[odometry]} and {topics[gate.commands]} share no stretch of time: their first "
            f"stamps are {abs(speeds[0].time[0]):.3g} s apart. Are they stamped by one clock?"
        )
    if switch and rows.get(switch):
        manual = series(switch, 0)
        commands, speeds = ([_unless(manual, it) for it in each] for each in (commands, speeds))
        if not (len(commands[0].time) and len(speeds[0].time)):
            raise ConfigError(f"{topics[switch]} says that a person drove throughout the recording")
    return Signals(topics[gate.commands], commands, speeds, readings)


def _unless(manual: Series, series: Series) -> Series:
    """While a person drives, the vehicle does not obey the commands."""
    newest = np.searchsorted(manual.time, series.time, "right") - 1
    return series.where(manual.value[newest.clip(0)] == 0.0)


def _lead_channels(gate: CruiseGate | PlanarGate) -> dict[str, Channel[Any]]:
    """A scan or a list of objects holds no one number whose scatter could be measured."""
    if isinstance(gate, PlanarGate):
        return {}
    first, *others = gate.sources.channels
    plain = [first, *(channel for channel in others if type(channel) is Channel)]
    inputs = gate.sources.inputs
    return {name: each for name in LEAD for each in plain if each.input is inputs.get(name)}


def _rows(
    recording: Recording, gate: Gate[Any, Any, Any], topics: Mapping[Channel[Any], str]
) -> dict[Channel[Any], Rows]:
    """A message counts from its stamp, or from its arrival if it has none."""
    rows: dict[Channel[Any], Rows] = {channel: [] for channel in topics}
    for topic, arrival, message in recording.in_the_nodes_time(gate, set(topics.values())):
        for channel in (channel for channel, name in topics.items() if name == topic):
            if not rows[channel]:
                channel.prepare(message)
            elif len(rows[channel]) == MAX_MESSAGES:
                limit = f"more than the limit of {MAX_MESSAGES} messages"
                raise ConfigError(f"{topic} has {limit}. Cut out the minutes with the manoeuvres")
            read = channel.read(message)
            numbers = read.value if channel is gate.commands else read
            rows[channel].append((channel.stamp(message) or arrival, numbers))
    return rows


def _series(topic: str, rows: Rows, column: int, origin: int) -> Series:
    time = np.array([(stamp - origin) / 1e9 for stamp, _ in rows])
    value = np.array([row[column] if isinstance(row, tuple) else row for _, row in rows], float)
    behind = np.maximum.accumulate(time) - time
    if (jump := behind.max(initial=0.0)) > MAX_CLOCK_JUMP:
        raise ConfigError(f"the stamps on {topic} jump back by {jump:.3g} s. Record a single drive")
    whole = Series(time, value).where((behind == 0.0) & (np.abs(value) < MAX_VALUE))
    return whole.where(np.diff(whole.time, append=np.inf) > 0.0)
