"""The speed, the gap and the lead's speed, from one topic or from several."""

from collections.abc import Mapping
from functools import partial
from math import inf, nan
from typing import TYPE_CHECKING, Any, NamedTuple

from rtlc_ros.acc import AccConfig
from rtlc_ros.acc.alignment import State, fastest_change
from rtlc_ros.messages.channel import Channel, Message, Reader
from rtlc_ros.messages.fields import Field
from rtlc_ros.messages.inputs import Input
from rtlc_ros.messages.types import VEHICLE_STATE
from rtlc_ros.sensing.config import (
    GapConfig,
    SensorConfig,
    SourceConfig,
    SpeedConfig,
    SurroundingsConfig,
)
from rtlc_ros.sensing.objects.config import ObjectsConfig
from rtlc_ros.sensing.odometry import OdometryChannel

if TYPE_CHECKING:
    from rtlc_ros.sensing.objects.source import ObjectSource
    from rtlc_ros.sensing.strip import Strip
    from rtlc_ros.sensing.surroundings import Surroundings

QUANTITIES = ("speed", "gap", "lead_speed")


class LeadSources(NamedTuple):
    speed: SpeedConfig
    gap: GapConfig
    lead_speed: SourceConfig
    surroundings: SurroundingsConfig
    sensors: Mapping[str, SensorConfig]
    objects: ObjectsConfig

    @property
    def has_a_plain_gap(self) -> bool:
        return not (self.gap.sees_obstacles or self.objects.topic)

    def timeouts(self, default: float) -> list[float]:
        own = [source.timeout for source in (self.speed, self.gap, self.lead_speed)]
        own += [sensor.timeout for sensor in self.sensors.values()]
        own += [self.objects.timeout] if self.objects.topic else []
        return [timeout or default for timeout in own]


class LeadState(NamedTuple):
    values: State
    ages: State
    lead_speed_time: int | None  # None if no sensor gives that speed
    detail: str = ""  # which sensor gave the gap, or why none could
    others: tuple[tuple[float, float], ...] = ()  # further (gap, speed), with the same ages


class LeadSensing:
    """A topic of plain numbers gives a whole `State`, with NaN for what it does not carry."""

    def __init__(self, config: LeadSources) -> None:
        self._config = config
        self.channels: list[Channel[Any]] = []
        self.inputs: dict[str, Input[Any]] = {}
        self.strip: Strip | None = None
        self._objects: ObjectSource | None = None
        self._around: Surroundings | None = None
        self._sensed = nan, 0.0  # the gap and the lead's speed, where no topic holds them
        carried = _carried(config)
        for (topic, kind), names in carried.items():
            is_all = len(carried) == 1 and config.has_a_plain_gap
            source = Input(f"the {'state' if is_all else ' and '.join(names)}", (nan, nan, nan))
            self.inputs.update(dict.fromkeys(names, source))
            self.channels.append(Channel(topic, kind, source, partial(self._reader, names)))
        if not config.has_a_plain_gap:
            self._add_sensors()
        self.speed, self.gap = self.inputs["speed"], self.inputs["gap"]
        self.lead_speed = self.inputs.get("lead_speed")

    def configure(self, config: LeadSources, acc: AccConfig) -> None:
        own = {name: getattr(config, name).timeout for name in self.inputs}
        for source in self.inputs.values():
            given = [t for name, t in own.items() if t and self.inputs[name] is source]
            source.timeout = min(given, default=acc.state_timeout)
        if self._around:
            sensors = [config.gap, *config.sensors.values()] if self.strip else []
            timeouts = [sensor.timeout or acc.state_timeout for sensor in sensors]
            self._around.configure(timeouts, acc.gap_error, acc.speed_error, fastest_change(acc))
        if self.strip:
            self.strip.min_gap = acc.min_gap
        if self._objects:
            self._objects.configure(config.objects, acc)

    def observe(self, now: int) -> LeadState:
        if self._objects:
            return self._among_objects(self._objects, now)
        lead_speed_time = self.lead_speed.time if self.lead_speed else None
        if self.strip is None:
            return LeadState(self.latest(), self.ages(now), lead_speed_time)
        # Standing obstacles can be seen from any time. A moving lead was there when it was seen.
        time = self.strip.oldest_start() if self.lead_speed else self.speed.time or now
        moving = float(self.lead_speed.value[2]) if self.lead_speed else None
        gap, lead_speed, detail = self.strip.lead(time, moving)
        self._sensed, age = (gap, moving or 0.0), (now - time) / 1e9
        ages = self.speed.age(now), age, self.lead_speed.age(now) if self.lead_speed else age
        return LeadState((self.speed.value[0], gap, lead_speed), ages, lead_speed_time, detail)

    def notes(self) -> list[tuple[str, bool]]:
        return [note for part in (self.strip, self._objects) if part for note in part.notes()]

    def forget(self) -> None:
        if self.strip:
            self.strip.surroundings.forget()

    def receive(self, state: State, stamp: int, now: int) -> None:
        """A simulated state, with its gap from the bumper, as if it came on every topic."""
        speed, gap, lead_speed = state
        for channel in self.channels:
            channel.input.receive((speed, gap + self._config.gap.offset, lead_speed), stamp, now)

    def latest(self) -> State:
        speed, config = self.speed.value[0], self._config.gap
        if self._around:
            return speed, *self._sensed
        gap = self.gap.value[1] - config.offset
        if config.sight and gap == inf:
            return speed, config.sight, 0.0
        return speed, gap, float(self.lead_speed.value[2]) if self.lead_speed else 0.0

    def ages(self, now: int) -> State:
        gap_age = self.gap.age(now)
        lead_age = self.lead_speed.age(now) if self.lead_speed else gap_age
        return self.speed.age(now), gap_age, lead_age

    def _among_objects(self, objects: "ObjectSource", now: int) -> LeadState:
        time, age = objects.input.time or now, objects.input.age(now)
        returns = self.strip.lead(time, None) if self.strip else None
        (lead, *others), detail = objects.leads(self.speed, now, returns)
        self._sensed, ages = lead, (self.speed.age(now), age, age)
        measured = time if lead[0] < self._config.objects.sight else None
        return LeadState((self.speed.value[0], *lead), ages, measured, detail, tuple(others))

    def _add_sensors(self) -> None:
        # These load NumPy.
        from rtlc_ros.sensing.objects.source import ObjectSource
        from rtlc_ros.sensing.strip import Strip
        from rtlc_ros.sensing.surroundings import Surroundings

        config = self._config
        if config.gap.sees_obstacles:
            self.strip = Strip(config.gap, config.surroundings, config.sensors)
            around = self.strip.surroundings
            self.inputs["gap"] = around.sensors[0].input
        else:
            around = Surroundings(config.surroundings, {}, lambda *_: ())
        self._around = around
        self.channels[0] = OdometryChannel(self.channels[0], config.speed, around.track)
        self.channels += around.channels
        if config.objects.topic:
            self._objects = ObjectSource(config.objects, around)
            self.channels += self._objects.channels
            self.inputs.setdefault("gap", self._objects.input)
            self.inputs["lead_speed"] = self._objects.input

    def _reader(self, names: list[str], example: Message) -> Reader[State]:
        speed, gap, lead_speed = (
            Field(f"{name}.field", getattr(self._config, name).field or name, example).read
            if name in names
            else lambda _: nan
            for name in QUANTITIES
        )
        scale = self._config.speed.scale
        return lambda m: (scale * float(speed(m)), float(gap(m)), float(lead_speed(m)))


def _carried(config: LeadSources) -> dict[tuple[str, str], list[str]]:
    """The plain numbers on each (topic, type), the speed's first."""
    sources: dict[str, SourceConfig] = {"speed": config.speed}
    if config.has_a_plain_gap:
        sources["gap"] = config.gap
    if config.lead_speed.topic:
        sources["lead_speed"] = config.lead_speed
    elif config.has_a_plain_gap and config.gap.type in ("", VEHICLE_STATE):
        sources["lead_speed"] = config.gap
    carried: dict[tuple[str, str], list[str]] = {}
    for name, source in sources.items():
        key = source.topic or "state", source.type or VEHICLE_STATE
        carried.setdefault(key, []).append(name)
    return carried
