"""What a steady and a rough actuator share.

A command is counted by its excess over full braking, w = u + max_decel >= 0.
"""

from abc import ABC, abstractmethod
from typing import final

from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.margin import Prediction
from rtlc_ros.acc.rtlc import Outlook, damped_horizon


@final
class Sent:
    """A command, how long it was the newest, and bounds on the actuator's output at its start."""

    def __init__(self, excess: float, duration: float, peak: float, lagged: float) -> None:
        self.excess, self.duration, self.peak, self.lagged = excess, duration, peak, lagged


class Actuator(ABC):
    """The commands already sent, which still act through the delay and the lag."""

    def __init__(self, bounds: Bounds, unknown_command: float) -> None:
        self.bounds = bounds
        # The most that it can have been told before the commands that are remembered.
        self.unknown_command = max(unknown_command, bounds.max_accel)
        self.unknown = self.unknown_command + bounds.max_decel
        self.sent: list[Sent] = []  # oldest first
        self._length = bounds.config.history_length(bounds.actuator_delay + bounds.horizon)

    @abstractmethod
    def record(self, command: float, duration: float) -> None:
        """Note that `command` was the newest for the last `duration` seconds."""

    @abstractmethod
    def outlook(self, speed: float, age: float) -> Outlook:
        """From the highest speed that the vehicle can have had `age` seconds ago."""

    def remember(self, sent: Sent) -> None:
        self.sent.append(sent)
        if len(self.sent) > self._length:
            self.sent.pop(0)  # a history that grew and shrank would set off garbage collections


class PulseOutlook(Outlook):
    """The plan as pulses of excess, which deliver each push no later than the actuator can."""

    def __init__(self, bounds: Bounds, speed: float, age: float) -> None:
        super().__init__(-bounds.max_decel)
        self.bounds, self.speed = bounds, speed
        self.horizon = damped_horizon(bounds, speed)
        self.acts_for = age + bounds.actuator_delay + self.horizon  # the candidate, at the longest

    @abstractmethod
    def predict(self, lead: Lead, excess: float) -> Prediction:
        """Through the commands in flight and the candidate `excess`."""

    def margin(self, lead: Lead, command: float) -> float:
        prediction = self.predict(lead, command + self.bounds.max_decel)
        if not lead.coming:
            return prediction.stop()
        return prediction.stop() - lead.approach(self._stop_time(prediction.impulse))

    def _stop_time(self, impulse: float) -> float:
        """Lemma 6: it brakes off all that it has and gets, or stands and is pushed off again."""
        decel = self.bounds.assured_decel
        return max(self.speed / decel, self.acts_for) + impulse / decel
