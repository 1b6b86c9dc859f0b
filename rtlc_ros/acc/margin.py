"""The stopping margin: the least gap, less `min_gap`, of some pulses and then full braking."""

from typing import final

from rtlc_ros.acc.braking import BrakingCurve


@final
class Prediction:
    """A lower bound on h(t), from h = `room`, against a lead that brakes at its limit."""

    def __init__(self, curve: BrakingCurve, room: float, speed: float, lead_speed: float) -> None:
        self._curve = curve
        self.room, self.speed, self.lead_speed = room, speed, lead_speed
        self.least = room
        self.impulse = 0.0  # m/s, the integral of all pulses so far

    def pulse(self, excess: float, time: float) -> None:
        """Lemma 3: go on for `time`, with the actuator `excess` above full braking."""
        if excess <= 0.0 or time <= 0.0:
            return
        curve, lead_speed = self._curve, self.lead_speed
        self.impulse += excess * time
        speed, accel = curve.drag.line_above(self.speed, excess - curve.decel, time)
        time, distance, self.speed = advance(speed, accel, time)
        _, lead_distance, self.lead_speed = advance(lead_speed, -curve.lead_decel, time)
        dip = deepest_dip(speed - lead_speed, self.lead_speed - self.speed, time)
        self.least = min(self.least, self.room - dip)
        self.room += lead_distance - distance
        self.least = min(self.least, self.room)

    def stop(self) -> float:
        """Lemma 4: the least h ever, if full braking follows."""
        return min(self.least, self.room - self._curve.loss(self.speed, self.lead_speed))


def advance(speed: float, accel: float, time: float) -> tuple[float, float, float]:
    """(The time in motion, the distance, the end speed). Brakes hold a stopped vehicle."""
    end_speed = speed + accel * time
    if end_speed < 0.0:
        time, end_speed = -speed / accel, 0.0
    return time, 0.5 * (speed + end_speed) * time, end_speed


def deepest_dip(closing: float, opening: float, time: float) -> float:
    """What a gap loses that closes at first, and opens `time` later: a parabola's vertex."""
    if closing > 0.0 and opening > 0.0:
        return 0.5 * closing * closing * time / (closing + opening)
    return 0.0
