"""The stopping margin: the least gap, less `min_gap`, of "hold a command, then brake fully"."""

from functools import lru_cache

from rtlc_ros.acc.braking import BrakingCurve
from rtlc_ros.acc.drag import Drag

Holds = tuple[tuple[float, float], ...]


class StoppingMargin:
    """A lower bound on h(t) for all t >= 0, against a lead that brakes at its limit."""

    def __init__(self, decel: float, drag: Drag, lead_decel: float) -> None:
        self.drag = drag if drag != Drag() else None
        self._lead_decel = lead_decel
        self.braking_loss = _braking_curve(decel, drag, lead_decel).loss

    def least(self, room: float, speed: float, lead_speed: float, holds: Holds) -> float:
        """The least h from h = `room`: v' = push - drag(v) for each (push, time), then a stop."""
        least, lead_decel, drag = room, self._lead_decel, self.drag
        for accel, time in holds:
            if drag is not None:
                speed, accel = drag.line_above(speed, accel, time)
            end_speed = speed + accel * time
            if end_speed < 0.0:  # brakes hold a stopped vehicle
                time, end_speed = -speed / accel, 0.0
            lead_end_speed = lead_speed - lead_decel * time
            closing, opening = speed - lead_speed, lead_end_speed - end_speed
            if closing > 0.0 and opening > 0.0:  # the vertex of the Taylor-Lagrange bound on h
                vertex = room - 0.5 * closing * closing * time / (closing + opening)
                least = vertex if vertex < least else least
            room -= 0.5 * (speed + end_speed) * time
            if lead_end_speed < 0.0:
                time, lead_end_speed = lead_speed / lead_decel, 0.0
            room += 0.5 * (lead_speed + lead_end_speed) * time
            least = room if room < least else least
            speed, lead_speed = end_speed, lead_end_speed

        room -= self.braking_loss(speed, lead_speed)
        return room if room < least else least


_braking_curve = lru_cache(maxsize=16)(BrakingCurve)
