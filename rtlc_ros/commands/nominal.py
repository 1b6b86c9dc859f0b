"""The planner's command, as numbers."""

from dataclasses import dataclass
from math import inf, isfinite
from typing import Any, Generic

from rtlc_ros.core.decision import Command


@dataclass(slots=True)
class Nominal(Generic[Command]):
    value: Command  # what the vehicle obeys, and the filter decides on
    fields: tuple[Any, ...] = ()  # every field that a decision may change, as the planner sent it
    accel_limit: float = 0.0
    jerk_limit: float = 0.0

    @property
    def is_finite(self) -> bool:
        value: Any = self.value
        return isfinite(sum(value) if isinstance(value, (list, tuple)) else value)

    def ramp(self, max_decel: float) -> float:
        """The acceleration limit, if the message's own limits could slow a stop. Otherwise 0."""
        if 0.0 < self.accel_limit < max_decel:
            return self.accel_limit
        return inf if self.jerk_limit else 0.0
