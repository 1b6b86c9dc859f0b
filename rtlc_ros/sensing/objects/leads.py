"""Turns the objects that count into leads: a gap and a speed that the cruise filter can take."""

from math import inf
from typing import NamedTuple

from rtlc_ros.acc import AccConfig
from rtlc_ros.sensing.objects.crossing import Crossing


class Lead(NamedTuple):
    gap: float
    speed: float
    source: Crossing | str  # the object, or the words for something else

    @property
    def is_in_the_way(self) -> bool:
        return isinstance(self.source, str) or not self.source.enters


class Stop:
    """Bounds on a stop that begins now. Times and ways count from the list's stamp."""

    def __init__(self, acc: AccConfig, speed: float, speed_age: float, list_age: float) -> None:
        self._acc, push = acc, acc.max_accel + acc.accel_error
        ramp = (acc.max_accel + acc.max_decel) / acc.brake_rate if acc.brake_rate else 0.0
        response = acc.response_time + ramp / 2
        fastest = max(speed, 0.0) + acc.speed_error + push * (speed_age + response)
        self.time = list_age + response + max(fastest / acc.assured_decel, ramp / 2)
        self._hardest = max(acc.max_decel, acc.max_planner_decel) + acc.accel_error
        since = list_age - speed_age
        self._slowest = speed - acc.speed_error - max(push * since, -self._hardest * since)

    def lead(self, it: Crossing) -> Lead | None:
        """None if the vehicle can stand before it enters, or is sure to have passed it by then."""
        acc, until = self._acc, min(self.time, it.leaves)
        if it.enters and (it.enters_surely > self.time or self._passes(it, until)):
            return None
        if it.along >= 0.0:
            # It keeps its speed until it enters, while the filter has every lead brake at once.
            kept = it.along * it.enters - _braking(it.along, acc.lead_max_decel, it.enters)
            return Lead(it.near + kept, it.along, it)
        if it.enters or it.across > -it.along:
            return Lead(it.near + it.along * until, 0.0, it)
        if -it.along > acc.oncoming_speed + acc.lead_speed_error:
            excess = -it.along + acc.lead_speed_error - acc.oncoming_speed
            return Lead(it.near - excess * self.time, -acc.oncoming_speed, it)
        return Lead(it.near, it.along, it)

    def room(self, lead: Lead) -> float:
        """Roughly how far the vehicle may go. It only chooses which lead to name."""
        if lead.speed <= 0.0:
            return lead.gap + lead.speed * self.time
        return lead.gap + _braking(lead.speed, self._acc.lead_max_decel, self.time)

    def _passes(self, it: Crossing, until: float) -> bool:
        return all(
            it.far + it.along * time + self._acc.gap_error
            < _braking(self._slowest, self._hardest, time)
            for time in (it.enters, until)
        )


def undominated(leads: list[Lead]) -> list[Lead]:
    """Without those that are further and no slower than another."""
    kept, slowest = [], inf
    for lead in sorted(leads, key=lambda each: (each.gap, each.speed)):
        if lead.speed < slowest:
            kept.append(lead)
            slowest = lead.speed
    return kept


def _braking(speed: float, decel: float, time: float) -> float:
    """The way covered within `time`."""
    speed = max(speed, 0.0)
    time = min(time, speed / decel) if decel else time
    return (speed - decel * time / 2) * time
