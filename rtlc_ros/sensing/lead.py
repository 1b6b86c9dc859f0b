"""The speed, the gap and the lead's speed, from one topic or from several."""

from collections.abc import Callable
from functools import partial
from math import inf, nan
from typing import Any, NamedTuple

from rtlc_ros.acc.alignment import State
from rtlc_ros.messages.channel import Channel, Message, Reader
from rtlc_ros.messages.fields import Field
from rtlc_ros.messages.inputs import Input
from rtlc_ros.messages.types import LASER_SCAN, RANGE, VEHICLE_STATE
from rtlc_ros.sensing.config import GapConfig, SourceConfig, SpeedConfig
from rtlc_ros.sensing.laser_scan import scan_gap
from rtlc_ros.sensing.range import range_gap

QUANTITIES = ("speed", "gap", "lead_speed")
GAP_READERS: dict[str, Callable[[Message, GapConfig], float]] = {
    RANGE: range_gap,
    LASER_SCAN: scan_gap,
}


class LeadSources(NamedTuple):
    speed: SpeedConfig
    gap: GapConfig
    lead_speed: SourceConfig


class LeadState(NamedTuple):
    values: State
    ages: State
    lead_speed_time: int | None  # None if no sensor gives that speed


class LeadSensing:
    """Every sample is a whole `State`, with NaN for what its topic does not carry."""

    def __init__(self, config: LeadSources) -> None:
        self._config = config
        # A gap from a plain range sensor comes with no lead speed.
        has_lead_speed = config.lead_speed.topic or config.gap.type in ("", VEHICLE_STATE)
        carried: dict[tuple[str, str], list[str]] = {}
        for name in QUANTITIES if has_lead_speed else QUANTITIES[:2]:
            source = getattr(config, name)
            if name == "lead_speed" and not source.topic:
                source = config.gap
            key = source.topic or "state", source.type or VEHICLE_STATE
            carried.setdefault(key, []).append(name)
        self.channels: list[Channel[Any]] = []
        self.inputs: dict[str, Input[State]] = {}
        for (topic, kind), names in carried.items():
            label = "state" if len(carried) == 1 else " and ".join(names)
            source = Input(f"the {label}", (nan, nan, nan))
            self.inputs.update(dict.fromkeys(names, source))
            self.channels.append(Channel(topic, kind, source, partial(self._reader, names)))
        self.speed, self.gap = self.inputs["speed"], self.inputs["gap"]
        self.lead_speed = self.inputs.get("lead_speed")

    def observe(self, now: int) -> LeadState:
        lead_speed_time = self.lead_speed.time if self.lead_speed else None
        return LeadState(self.latest(), self.ages(now), lead_speed_time)

    def set_timeouts(self, config: LeadSources, default: float) -> None:
        own = {name: getattr(config, name).timeout for name in self.inputs}
        for channel in self.channels:
            given = [t for name, t in own.items() if t and self.inputs[name] is channel.input]
            channel.input.timeout = min(given, default=default)

    def receive(self, state: State, stamp: int, now: int) -> None:
        """A simulated state, with its gap from the bumper, as if it came on every topic."""
        speed, gap, lead_speed = state
        for channel in self.channels:
            channel.input.receive((speed, gap + self._config.gap.offset, lead_speed), stamp, now)

    def latest(self) -> State:
        gap, config = self.gap.value[1] - self._config.gap.offset, self._config.gap
        if config.sight and gap == inf:
            return self.speed.value[0], config.sight, 0.0
        return self.speed.value[0], gap, self.lead_speed.value[2] if self.lead_speed else 0.0

    def ages(self, now: int) -> State:
        gap_age = self.gap.age(now)
        lead_age = self.lead_speed.age(now) if self.lead_speed else gap_age
        return self.speed.age(now), gap_age, lead_age

    def _reader(self, names: list[str], example: Message) -> Reader[State]:
        speed, gap, lead_speed = (
            self._quantity(name, example) if name in names else lambda _: nan for name in QUANTITIES
        )
        scale = self._config.speed.scale
        return lambda m: (scale * float(speed(m)), float(gap(m)), float(lead_speed(m)))

    def _quantity(self, name: str, example: Message) -> Reader[float]:
        source: SourceConfig = getattr(self._config, name)
        if name == "gap" and source.type in GAP_READERS and source.field in ("", "range"):
            return lambda message: GAP_READERS[source.type](message, self._config.gap)
        return Field(f"{name}.field", source.field or name, example).read
