"""Lemma 5: how slowly a rough actuator's output may fall, and pulses that stand for that."""

from math import exp, inf
from typing import final

from rtlc_ros.acc.margin import Prediction


@final
class Envelope:
    """It falls toward the command by min(brake_rate, its height above the command / lag)."""

    def __init__(self, brake_rate: float, lag: float) -> None:
        self._rate, self._lag = brake_rate or inf, lag
        self._knee = brake_rate * lag if brake_rate else inf  # above it the rate limits the fall

    def fall(self, height: float, time: float) -> tuple[float, float]:
        """(What is left of `height` after `time`, its integral until then)."""
        ramp_time = min(self._ramp_time(height), time)
        middle = height - self._rate * ramp_time if ramp_time else height
        if time <= ramp_time:
            left = middle
        else:
            left = middle * exp((ramp_time - time) / self._lag) if self._lag else 0.0
        return left, 0.5 * (height + middle) * ramp_time + (middle - left) * self._lag

    def descend(self, prediction: Prediction, level: float, floor: float, time: float) -> float:
        """Two pulses for `time` of falling from `level` toward `floor`. Returns the new level."""
        left, integral = self.fall(max(level - floor, 0.0), time)
        drop = level - floor - left
        at_the_top = min(max((integral - left * time) / drop, 0.0), time) if drop > 0.0 else 0.0
        prediction.pulse(level, at_the_top)
        prediction.pulse(floor + left, time - at_the_top)
        return floor + left

    def finish(self, prediction: Prediction, level: float) -> None:
        """Two pulses for the whole fall from `level` to full braking."""
        half_ramp = 0.5 * self._ramp_time(level)
        prediction.pulse(level, half_ramp)
        prediction.pulse(min(level, self._knee), half_ramp + self._lag)

    def _ramp_time(self, height: float) -> float:
        return (height - self._knee) / self._rate if height > self._knee else 0.0
