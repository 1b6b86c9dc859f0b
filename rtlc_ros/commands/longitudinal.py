"""A command whose forward part is an acceleration, a speed or both."""

from math import inf, isfinite, nan
from typing import Any

from rtlc_ros.acc import AccConfig, Status
from rtlc_ros.commands.config import CommandConfig
from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core.decision import Decision
from rtlc_ros.messages.channel import Message, Reader
from rtlc_ros.messages.fields import Field
from rtlc_ros.messages.stamps import set_stamp, stamp_of

SCALED = ("turn", "lateral")
NUMBERS = ("accel", "speed", "accel_limit", "jerk_limit", *SCALED)


class Longitudinal:
    """Some vehicles obey the acceleration and some the speed, so a limited command lowers both."""

    def __init__(self, config: CommandConfig, vehicle: AccConfig) -> None:
        self._config, self.vehicle = config, vehicle
        self.unknown = Nominal(nan)

    def reader(self, example: Message) -> Reader[Nominal[float]]:
        self._fields = {
            name: Field(f"command.{name}_field", path, example, float if name in NUMBERS else bool)
            for name in (*NUMBERS, "defined")
            if (path := getattr(self._config, f"{name}_field"))
        }
        # Autoware's longitudinal part has a stamp of its own, and a stop must not look stale.
        self._part = self._fields[self._config.kind].parent
        self._part_stamp = stamp_of(self._part(example))
        names, reads = list(self._fields), [field.read for field in self._fields.values()]
        if len(names) == 1:
            return lambda message: Nominal(value := reads[0](message), (value,))

        def read(message: Message) -> Nominal[float]:
            sent = tuple(read_field(message) for read_field in reads)
            named = dict(zip(names, sent, strict=True))
            limits = (abs(named.get(name, 0.0)) for name in ("accel_limit", "jerk_limit"))
            return Nominal(named[self._config.kind], sent, *limits)

        return read

    def write(
        self, message: Message, decision: Decision[float], nominal: Nominal[float], now: int
    ) -> Message:
        values = nominal.fields
        if decision.status != Status.PASSED:
            if decision.unplanned and self._config.zero_when_lost and not decision.output:
                message = type(message)()
            if self._part_stamp:
                set_stamp(self._part_stamp(self._part(message)), now)
            values = self._decided(decision, nominal)
        for index, field in enumerate(self._fields.values()):
            field.write(message, values[index])
        return message

    def _decided(self, decision: Decision[float], nominal: Nominal[float]) -> tuple[Any, ...]:
        """A value for each field."""
        if len(self._fields) == 1:
            return (decision.output,)
        values = dict(zip(self._fields, nominal.fields, strict=False))
        if self._config.kind == "accel":
            values.update(self._for_accel(decision, values), defined=True)
        else:
            values.update(self._for_speed(decision, nominal, values), defined=True)
        return tuple(values[name] for name in self._fields)

    def _for_accel(self, decision: Decision[float], sent: dict[str, Any]) -> dict[str, float]:
        reached = decision.speed + decision.output * self.vehicle.response_time
        planned = sent.get("speed", inf)
        if decision.status > Status.LIMITED:  # a stop must end reversing too
            planned = max(planned, 0.0)
        speed = min(planned, 0.0 if _is_emergency(decision) else max(reached, 0.0))
        return {"accel": decision.output, "speed": speed}

    def _for_speed(
        self, decision: Decision[float], nominal: Nominal[float], sent: dict[str, Any]
    ) -> dict[str, float]:
        vehicle, share = self.vehicle, _share_kept(decision, nominal.value)
        needed = (decision.output - decision.speed) / vehicle.response_time
        needed = -vehicle.max_decel if _is_emergency(decision) else max(needed, -vehicle.max_decel)
        return {
            "speed": decision.output,
            "accel": min(sent.get("accel", vehicle.max_accel), needed),
            "accel_limit": nominal.accel_limit and max(nominal.accel_limit, vehicle.max_decel),
            "jerk_limit": 0.0,
            **{name: sent.get(name, 0.0) * share for name in SCALED},
        }


def _is_emergency(decision: Decision[float]) -> bool:
    return decision.status == Status.INFEASIBLE or not isfinite(decision.speed)


def _share_kept(decision: Decision[float], planned: float) -> float:
    """Of the planner's speed. A turn on the spot keeps all, for as long as the planner lives."""
    if not isfinite(planned) or (decision.unplanned and not decision.output):
        return 0.0
    return min(max(decision.output / planned, 0.0), 1.0) if planned else 1.0
