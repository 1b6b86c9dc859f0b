"""The commands already sent, which still act through the actuator's delay and lag."""

from collections import deque
from math import exp

from rtlc_ros.acc.config import AccConfig


class CommandHistory:
    """Commands are kept as their excess over full braking, w = u + max_decel >= 0."""

    def __init__(self, config: AccConfig, unknown_command: float) -> None:
        self._max_decel = config.max_decel
        self._delay, self._lag = config.actuator_delay, config.actuator_lag
        self._unknown_command = max(unknown_command, config.max_accel)
        self._unknown = self._unknown_command + config.max_decel
        # The output of the longest lag, and a bound on the output of any shorter one.
        self._lagged = self._peak = self._unknown
        # Newest first: duration, w, and the two lag values at the start.
        length = config.history_length(config.actuator_delay)
        self._held: deque[tuple[float, float, float, float]] = deque(maxlen=length)

    def record(self, command: float, duration: float) -> None:
        """Note that `command` was in force for the last `duration` seconds."""
        excess = command + self._max_decel
        self._held.appendleft((duration, excess, self._lagged, self._peak))
        if self._lag > 0.0:
            self._lagged, self._peak = self._after(duration, excess, self._lagged, self._peak)

    def in_flight(self, age: float) -> tuple[float, float]:
        """Bounds on what has yet to show in a speed measured `age` seconds ago.

        Returns the integral of w that is still to come, and the highest rate at which it comes.
        Both hold for every delay and lag up to their bounds.
        """
        window = age + self._delay
        impulse = rate = 0.0
        for duration, excess, lagged, peak in self._held:
            if duration >= window:
                if self._lag:
                    lagged, peak = self._after(duration - window, excess, lagged, peak)
                else:
                    peak = excess
                return impulse + excess * window + lagged * self._lag, max(rate, peak)
            window -= duration
            impulse += excess * duration
            if excess > rate:
                rate = excess
        return impulse + self._unknown * (window + self._lag), self._unknown

    def carried_over(self, config: AccConfig) -> "CommandHistory":
        """The same commands, under new settings."""
        history = CommandHistory(config, self._unknown_command)
        for duration, excess, _, _ in reversed(self._held):
            history.record(max(excess - self._max_decel, -config.max_decel), duration)
        return history

    def _after(self, time: float, excess: float, lagged: float, peak: float) -> tuple[float, float]:
        decay = exp(-time / self._lag)
        return excess + (lagged - excess) * decay, excess + max(peak - excess, 0.0) * decay
