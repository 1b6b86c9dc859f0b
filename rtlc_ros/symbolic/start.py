"""What is known at the start of a cycle: the measurement, the parameters and the commands sent."""

from collections import deque
from math import inf
from typing import final

from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.interval import Box, Interval, blank
from rtlc_ros.symbolic.model import Model

History = deque[tuple[float, list[float]]]  # how long, and what; newest first


def given_values(model: Model) -> dict[Expr, Interval]:
    """A variable for each disturbance, state error and varying parameter."""
    return {symbol: Interval(low, high) for symbol, (low, high) in model.ranges.items()}


@final
class Start:
    def __init__(self, model: Model, config: ModelConfig) -> None:
        self.given = given_values(model)
        self.measured = blank(len(model.states))  # holds the true state, `age` seconds ago
        self.age = 0.0
        self._errors: list[float] = list(model.state_errors)
        self._lower: list[float] = list(model.lower)
        self._upper: list[float] = list(model.upper)
        length = config.history_length(config.actuator_delay)
        self._sent: History = deque(maxlen=length)

    def continue_from(self, other: "Start") -> None:
        self._sent = other._sent.copy()
        for symbol, value in other.given.items():
            self.given[symbol].put(value.low, value.high)

    def measure(self, state: list[float], age: float) -> None:
        self.age = age
        for index in range(len(state)):
            value, error = state[index], self._errors[index]
            if error > 0.0:
                self.measured[index].enclose(value - error, value + error)
            else:
                self.measured[index].put(value, value)

    def record(self, command: list[float], duration: float) -> None:
        """`command` was the newest for the last `duration` seconds."""
        self._sent.appendleft((duration, command))

    def forget(self) -> None:
        self._sent.clear()

    def replace_history(self, command: list[float]) -> History:
        """Suppose that `command` has always been sent. Returns the true history."""
        history, self._sent = self._sent, deque([(inf, command)])
        return history

    def restore_history(self, history: History) -> None:
        self._sent = history

    def commands_within(self, window: float) -> Box:
        """Holds every command that was the newest at some time in the last `window` seconds."""
        hull: Box = []
        for duration, command in self._sent:
            _include(hull, command)
            window -= duration
            if window <= 0.0:
                return hull
        _include(hull, self._lower)  # what came before is unknown
        _include(hull, self._upper)
        return hull


def _include(hull: Box, command: list[float]) -> None:
    for index in range(len(command)):
        if index == len(hull):
            hull.append(Interval(command[index], command[index]))
        hull[index].include(command[index], command[index])
