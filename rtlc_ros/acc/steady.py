"""Lemmas 1 and 2: an actuator whose delay and lag are unknown, but constant."""

from math import exp
from typing import final

from rtlc_ros.acc.actuator import Actuator, PulseOutlook, Sent
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.margin import Prediction
from rtlc_ros.acc.rtlc import Outlook


@final
class SteadyActuator(Actuator):
    def __init__(self, bounds: Bounds, unknown_command: float) -> None:
        super().__init__(bounds, unknown_command)
        # The output of the longest lag, and a bound on the output of any shorter one.
        self._lagged = self._peak = self.unknown

    def record(self, command: float, duration: float) -> None:
        sent = Sent(command + self.bounds.max_decel, duration, self._peak, self._lagged)
        self.remember(sent)
        self._lagged, self._peak = self._outputs_after(sent, duration)

    def outlook(self, speed: float, age: float) -> Outlook:
        pending, rate = self.in_flight(age)
        return SteadyOutlook(self.bounds, speed, age, pending, rate)

    def in_flight(self, age: float) -> tuple[float, float]:
        """Lemma 1: bounds on what has yet to show in a speed measured `age` seconds ago.

        Returns the integral of w that is still to come, and the highest rate at which it comes.
        Both hold for every delay and lag up to their bounds.
        """
        window, lag = age + self.bounds.actuator_delay, self.bounds.actuator_lag
        impulse = rate = 0.0
        for sent in reversed(self.sent):
            if sent.duration >= window:
                lagged, peak = self._outputs_after(sent, sent.duration - window)
                return impulse + sent.excess * window + lagged * lag, max(rate, peak)
            window -= sent.duration
            impulse += sent.excess * sent.duration
            rate = max(rate, sent.excess)
        return impulse + self.unknown * (window + lag), self.unknown

    def _outputs_after(self, sent: Sent, time: float) -> tuple[float, float]:
        """(The longest lag's output, the highest of any lag), `time` seconds into a command."""
        lag, excess = self.bounds.actuator_lag, sent.excess
        decay = exp(-time / lag) if lag else 0.0
        lagged = excess + (sent.lagged - excess) * decay
        return lagged, excess + max(sent.peak - excess, 0.0) * decay


@final
class SteadyOutlook(PulseOutlook):
    def __init__(
        self, bounds: Bounds, speed: float, age: float, pending: float, rate: float
    ) -> None:
        super().__init__(bounds, speed, age)
        self._rate, self._pending_time = rate, pending / rate if pending > 0.0 else 0.0
        is_late = pending + age + bounds.actuator_delay + bounds.actuator_lag > 0.0
        top_speed = speed + pending + (bounds.max_accel + bounds.max_decel) * self.horizon
        # A pulse comes before the push that it stands for. That is the worst only under mild drag.
        self._drag_counts = not is_late or bounds.drag.is_mild(top_speed, bounds.assured_decel)

    def predict(self, lead: Lead, excess: float) -> Prediction:
        """Lemma 2: two pulses, the stronger one first."""
        bounds, has_pulses = self.bounds, excess > 0.0 or self._pending_time > 0.0
        drag_counts = self._drag_counts or not has_pulses
        curve = bounds.stop_with_drag if drag_counts else bounds.stop_without_drag
        prediction = Prediction(curve, lead.room, self.speed, lead.slowest)
        if excess > self._rate:
            prediction.pulse(excess, self.horizon)
            prediction.pulse(self._rate, self._pending_time)
        else:
            prediction.pulse(self._rate, self._pending_time)
            prediction.pulse(excess, self.horizon)
        return prediction
