"""The stopping margin: the least gap, less `min_gap`, of "hold a command, then brake fully"."""

from functools import lru_cache

from rtlc_ros.acc.braking import BrakingCurve
from rtlc_ros.acc.drag import Drag


class StoppingMargin:
    """A lower bound on h(t) for all t >= 0, against a lead that brakes at its limit."""

    def __init__(self, decel: float, drag: Drag, lead_decel: float) -> None:
        self.drag = drag if drag != Drag() else None
        self._lead_decel = lead_decel
        self._braking = _braking_curve(decel, drag, lead_decel)

    def least(
        self, room: float, speed: float, lead_speed: float, push: float, hold: float
    ) -> float:
        """The least h from h = `room`, if v' = push - drag(v) for `hold` seconds, then braking.

        The gap is least now, when the speeds meet, or when both vehicles have stopped.
        """
        accel = push
        if self.drag and hold:
            speed, accel = self.drag.line_above(speed, push, hold)
        end_speed = speed + accel * hold
        if end_speed < 0.0:  # brakes hold a stopped vehicle
            hold, end_speed = -speed / accel, 0.0
        travel = 0.5 * (speed + end_speed) * hold

        # Below zero, this only says that the lead stopped during the hold.
        lead_end_speed = lead_speed - self._lead_decel * hold
        closing, end_closing = speed - lead_speed, end_speed - lead_end_speed
        stop_distance, braking_loss = self._braking.travel_to_closest(end_speed, lead_end_speed)

        if end_closing > 0.0:  # the speeds may meet while braking
            loss = 0.5 * (closing + end_closing) * hold + braking_loss
        elif closing > 0.0:  # they meet during the hold: the vertex of the Taylor-Lagrange bound
            loss = 0.5 * closing * closing * hold / (closing - end_closing)
        else:
            loss = 0.0
        if self._lead_decel:
            lead_distance = 0.5 * lead_speed * lead_speed / self._lead_decel
            final_loss = travel + stop_distance - lead_distance
            if final_loss > loss:
                loss = final_loss
        return room - loss if loss > 0.0 else room


_braking_curve = lru_cache(maxsize=16)(BrakingCurve)
