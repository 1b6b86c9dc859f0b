"""Lemma 5: an actuator whose delay and lag may vary, and that may lose a command."""

from typing import Final, final

from rtlc_ros.acc.actuator import Actuator, PulseOutlook, Sent
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.envelope import Envelope
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.margin import Prediction
from rtlc_ros.acc.rtlc import Outlook

MAX_STAIRS: Final = 8  # more are merged, upward


@final
class Stair:
    """No command above `excess` can act from the end of the stair before, up to `until`."""

    def __init__(self, excess: float, until: float) -> None:
        self.excess, self.until = excess, until


@final
class RoughActuator(Actuator):
    """Its output stays below an envelope, which rises at once to any command that can still act."""

    def __init__(self, bounds: Bounds, unknown_command: float) -> None:
        super().__init__(bounds, unknown_command)
        self._envelope = Envelope(bounds.config.brake_rate, bounds.actuator_lag)
        self._level = self.unknown

    def record(self, command: float, duration: float) -> None:
        excess = command + self.bounds.max_decel
        level = max(self._level, excess)
        self.remember(Sent(excess, duration, level, level))
        self._level = self._level_after(len(self.sent), duration)

    def outlook(self, speed: float, age: float) -> Outlook:
        stairs = self._stairs(len(self.sent), age)
        return RoughOutlook(self.bounds, speed, age, self._envelope, self._level_ago(age), stairs)

    def delivered(self, time: float) -> float:
        """A bound on the integral of the output's excess over the last `time` seconds."""
        impulse = 0.0
        for sent in reversed(self.sent):
            impulse += sent.peak * min(sent.duration, time)
            time -= sent.duration
            if time <= 0.0:
                return impulse
        return impulse + self.unknown * time

    def _level_ago(self, age: float) -> float:
        if age <= 0.0:
            return self._level
        for count in range(len(self.sent), 0, -1):
            age -= self.sent[count - 1].duration
            if age <= 0.0:
                return self._level_after(count, -age)
        return self.unknown

    def _level_after(self, count: int, time: float) -> float:
        """The envelope `time` seconds after the last of the first `count` commands was sent."""
        last = self.sent[count - 1]
        level, passed = last.peak, 0.0
        for stair in self._stairs(count, last.duration):
            until = min(stair.until, time)
            left, _ = self._envelope.fall(max(level - stair.excess, 0.0), until - passed)
            level, passed = stair.excess + left, until
            if passed >= time:
                return level
        return self._envelope.fall(level, time - passed)[0]

    def _stairs(self, count: int, next_sent_at: float) -> list[Stair]:
        """What the first `count` commands can still do after time 0, soonest and highest first."""
        horizon, delay = self.bounds.horizon, self.bounds.actuator_delay
        stairs: list[Stair] = []
        highest, sent_at = 0.0, next_sent_at
        for index in range(count - 1, -2, -1):
            # What came before the first is unknown, and may have been the last to arrive.
            excess = self.sent[index].excess if index >= 0 else self.unknown
            duration = self.sent[index].duration if index >= 0 else 0.0
            sent_at -= duration
            until = sent_at + max(duration, horizon) + delay
            if until <= 0.0:
                break
            if excess > highest:
                stairs.append(Stair(excess, until))
                highest = excess
        stairs.reverse()
        return _merged(stairs)


def _merged(stairs: list[Stair]) -> list[Stair]:
    """Bounds the work: each pair becomes one stair, as high as the first and as long as both."""
    while len(stairs) > MAX_STAIRS:
        last = len(stairs) - 1
        stairs = [
            Stair(stairs[index].excess, stairs[min(index + 1, last)].until)
            for index in range(0, last + 1, 2)
        ]
    return stairs


@final
class RoughOutlook(PulseOutlook):
    def __init__(
        self,
        bounds: Bounds,
        speed: float,
        age: float,
        envelope: Envelope,
        level: float,
        stairs: list[Stair],
    ) -> None:
        super().__init__(bounds, speed, age)
        self._envelope, self._stairs = envelope, stairs
        self._level = max(level, stairs[0].excess) if stairs else level
        self._curve = bounds.stop_without_drag
        if bounds.stop_with_drag is not self._curve:  # pulses come early, so lemma 2 applies
            anything = Lead(bounds, 0.0, 0.0)
            top_speed = speed + self.predict(anything, bounds.max_accel + bounds.max_decel).impulse
            if bounds.drag.is_mild(top_speed, bounds.assured_decel):
                self._curve = bounds.stop_with_drag

    def predict(self, lead: Lead, excess: float) -> Prediction:
        """Down the stairs that are above the candidate, on to its end, then to full braking."""
        prediction = Prediction(self._curve, lead.room, self.speed, lead.slowest)
        level, time = max(self._level, excess), 0.0
        for stair in self._stairs:
            if stair.excess > excess:
                level = self._envelope.descend(prediction, level, stair.excess, stair.until - time)
                time = stair.until
        if excess > 0.0:
            level = self._envelope.descend(prediction, level, excess, self.acts_for - time)
        self._envelope.finish(prediction, level)
        return prediction
