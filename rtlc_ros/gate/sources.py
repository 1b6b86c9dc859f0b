"""The speed, the gap and the lead's speed, from one topic or from several."""

from functools import partial
from math import inf, nan
from typing import Any

from rtlc_ros.gate.alignment import State
from rtlc_ros.gate.config import FilterConfig
from rtlc_ros.gate.fields import Field
from rtlc_ros.gate.inputs import Input
from rtlc_ros.gate.ports import Port, Reader
from rtlc_ros.gate.ranges import range_gap, scan_gap
from rtlc_ros.gate.wiring import LASER_SCAN, RANGE, VEHICLE_STATE, SourceConfig

QUANTITIES = ("speed", "gap", "lead_speed")


class Sources:
    """Every sample is a whole `State`, with NaN for what its topic does not carry."""

    def __init__(self, config: FilterConfig) -> None:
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
        self.ports: list[Port] = []
        self.inputs: dict[str, Input[State]] = {}
        for (topic, kind), names in carried.items():
            label = "state" if len(carried) == 1 else " and ".join(names)
            source = Input(f"the {label}", (nan, nan, nan))
            self.inputs.update(dict.fromkeys(names, source))
            self.ports.append(Port(topic, kind, source, partial(self._reader, names)))
        self.speed, self.gap = self.inputs["speed"], self.inputs["gap"]
        self.lead_speed = self.inputs.get("lead_speed")

    def set_timeouts(self, config: FilterConfig) -> None:
        own = {name: getattr(config, name).timeout for name in self.inputs}
        for port in self.ports:
            given = [t for name, t in own.items() if t and self.inputs[name] is port.input]
            port.input.timeout = min(given, default=config.acc.state_timeout)

    def receive(self, state: State, stamp: int, now: int) -> None:
        """A simulated state, with its gap from the bumper, as if it came on every topic."""
        speed, gap, lead_speed = state
        for port in self.ports:
            port.input.receive((speed, gap + self._config.gap.offset, lead_speed), stamp, now)

    def latest(self) -> State:
        gap, config = self.gap.value[1] - self._config.gap.offset, self._config.gap
        if config.sight and gap == inf:
            return self.speed.value[0], config.sight, 0.0
        return self.speed.value[0], gap, self.lead_speed.value[2] if self.lead_speed else 0.0

    def ages(self, now: int) -> State:
        gap_age = self.gap.age(now)
        return (
            self.speed.age(now),
            gap_age,
            self.lead_speed.age(now) if self.lead_speed else gap_age,
        )

    def _reader(self, names: list[str], example: Any) -> Reader:
        speed, gap, lead_speed = (
            self._quantity(name, example) if name in names else lambda _: nan for name in QUANTITIES
        )
        scale = self._config.speed.scale
        return lambda m: (scale * float(speed(m)), float(gap(m)), float(lead_speed(m)))

    def _quantity(self, name: str, example: Any) -> Reader:
        source: SourceConfig = getattr(self._config, name)
        if name == "gap" and source.type == RANGE and source.field in ("", "range"):
            return range_gap
        if name == "gap" and source.type == LASER_SCAN and not source.field:
            return partial(scan_gap, config=self._config.gap)
        return Field(f"{name}.field", source.field or name, example).read
