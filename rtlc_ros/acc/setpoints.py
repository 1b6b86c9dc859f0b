"""What the setpoints in flight leave possible. docs/speed-commands.md holds the proof."""

from math import log
from typing import final

from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.margin import Prediction
from rtlc_ros.acc.rtlc import Outlook
from rtlc_ros.acc.state import AT_REST


@final
class Setpoint:
    """One that is `soft` may not slow the vehicle at all."""

    def __init__(self, speed: float, soft: bool, duration: float) -> None:
        self.speed, self.soft, self.duration = speed, soft, duration


@final
class SetpointHistory:
    def __init__(self, bounds: Bounds) -> None:
        config, self._bounds = bounds.config, bounds
        # Braking that builds up slowly counts as none until it is all there.
        build_up = bounds.assured_decel / config.brake_rate if config.brake_rate else 0.0
        self.delay = bounds.actuator_delay + build_up
        # If the next is lost, a setpoint stays in force for this long.
        self._least_hold = bounds.horizon if config.actuator_varies else 0.0
        self._length = config.history_length(self.delay + self._least_hold)
        self.sent: list[Setpoint] = []  # oldest first

    def record(self, speed: float, soft: bool, duration: float) -> None:
        self.sent.append(Setpoint(speed, soft, duration))
        if len(self.sent) > self._length:
            self.sent.pop(0)

    def envelope(self, speed: float, age: float) -> tuple[float, float]:
        """(V, Z): no setpoint that acts at time t after the measurement is above V or Z - b t."""
        error, decel = self._bounds.speed_error, self._bounds.assured_decel
        replaced_at = age + self.delay
        peak = line = speed
        soft_until = 0.0
        for setpoint in reversed(self.sent):
            if replaced_at + self._least_hold <= 0.0:
                break
            until = replaced_at + max(self._least_hold - setpoint.duration, 0.0)
            if until > 0.0 and setpoint.speed > 0.0:
                peak = max(peak, setpoint.speed + error)
                line = max(line, setpoint.speed + error + decel * until)
            if setpoint.soft:
                soft_until = max(soft_until, until)
            replaced_at -= setpoint.duration
        # Unknown setpoints, from before the history, count as soft.
        return peak, max(line, peak + decel * max(soft_until, replaced_at + self._least_hold))


@final
class SetpointOutlook(Outlook):
    def __init__(self, bounds: Bounds, history: SetpointHistory, speed: float, age: float) -> None:
        super().__init__(0.0)
        self._bounds = bounds
        self.peak, self._line = history.envelope(speed, age)
        self._acts_for = age + history.delay + bounds.horizon

    def margin(self, lead: Lead, command: float) -> float:
        return self._margin_up_to(lead, self._reached(command))

    def soft_margin(self, lead: Lead, command: float) -> float:
        """Of a setpoint that may not slow the vehicle."""
        return self._margin_up_to(lead, max(self._reached(command), self.peak))

    def _reached(self, setpoint: float) -> float:
        return setpoint + self._bounds.speed_error if setpoint > 0.0 else 0.0

    def _margin_up_to(self, lead: Lead, reached: float) -> float:
        """The model keeps the highest speed for a while, and then brakes."""
        decel, lag = self._bounds.assured_decel, self._bounds.actuator_lag
        top = max(self.peak, reached)
        line = max(self._line, reached + decel * self._acts_for) if reached else self._line
        prediction = Prediction(self._bounds.stop_without_drag, lead.room, top, lead.slowest)
        prediction.pulse(decel, (line - top) / decel + lag)
        if not lead.coming:
            return prediction.stop()
        fading = lag * log(max(min(top, decel * lag) / AT_REST, 1.0))
        return prediction.stop() - lead.approach(line / decel + fading)
