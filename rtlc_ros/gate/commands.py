"""The longitudinal fields of a planner's message."""

from math import inf, isfinite, nan
from typing import Any, NamedTuple

from rtlc_ros.acc import AccConfig, Status
from rtlc_ros.gate.decision import Decision
from rtlc_ros.gate.fields import Field
from rtlc_ros.gate.ports import Reader
from rtlc_ros.gate.stamps import set_stamp, stamp_of
from rtlc_ros.gate.wiring import CommandConfig

SCALED = ("turn", "lateral")
NUMBERS = ("accel", "speed", "accel_limit", "jerk_limit", *SCALED)


class Nominal(NamedTuple):
    value: float = nan  # of the field that the vehicle obeys
    fields: tuple[Any, ...] = ()  # every longitudinal field, as the planner sent it
    accel_limit: float = 0.0
    jerk_limit: float = 0.0

    def ramp(self, max_decel: float) -> float:
        """The acceleration limit, if the message's own limits could slow a stop. Otherwise 0."""
        if 0.0 < self.accel_limit < max_decel:
            return self.accel_limit
        return inf if self.jerk_limit else 0.0


class LongitudinalFields:
    def __init__(self, config: CommandConfig) -> None:
        self._config = config

    def reader(self, example: Any) -> Reader:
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

        def read(message: Any) -> Nominal:
            sent = tuple(read_field(message) for read_field in reads)
            named = dict(zip(names, sent, strict=True))
            limits = (abs(named.get(name, 0.0)) for name in ("accel_limit", "jerk_limit"))
            return Nominal(named[self._config.kind], sent, *limits)

        return read

    def renew_stamp(self, message: Any, now: int) -> None:
        if self._part_stamp:
            set_stamp(self._part_stamp(self._part(message)), now)

    def write(
        self,
        message: Any,
        decision: Decision[float],
        nominal: Nominal,
        speed: float,
        acc: AccConfig,
    ) -> None:
        """`speed` is the measured one, or NaN. Some vehicles obey the other field, so both fall."""
        values = dict(zip(self._fields, nominal.fields, strict=False))
        if decision.status != Status.PASSED:
            emergency = decision.status == Status.INFEASIBLE or speed != speed
            if self._config.kind == "accel":
                reached = 0.0 if emergency else speed + decision.output * acc.response_time
                planned = values.get("speed", inf)
                if decision.status > Status.LIMITED:  # a stop must end reversing too
                    planned = max(planned, 0.0)
                values.update(accel=decision.output, speed=min(planned, max(reached, 0.0)))
            else:
                needed = -inf if emergency else (decision.output - speed) / acc.response_time
                accel = min(values.get("accel", acc.max_accel), max(needed, -acc.max_decel))
                limit = max(nominal.accel_limit, acc.max_decel) if nominal.accel_limit else 0.0
                values.update(speed=decision.output, accel=accel, accel_limit=limit, jerk_limit=0.0)
                share = min(max(decision.output / nominal.value, 0.0), 1.0) if nominal.value else 1
                if not isfinite(nominal.value) or (decision.unplanned and not decision.output):
                    share = 0.0
                values.update({name: values.get(name, 0.0) * share for name in SCALED})
            values["defined"] = True
        for name, field in self._fields.items():
            field.write(message, values[name])
