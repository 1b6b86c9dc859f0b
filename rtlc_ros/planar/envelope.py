"""Lemma 1: how fast the robot can still go along each axis, either way."""

from math import log
from typing import Final, final

from rtlc_ros.planar.config import Twist

STANDS: Final = 0.005  # m/s and rad/s; a lag never quite ends, so below this the robot stands


@final
class Side:
    """One way along one axis. No setpoint that acts at time t is above top, or line - decel t."""

    def __init__(self, top: float, line: float, decel: float) -> None:
        self.top, self.line, self.decel = top, line, decel

    def raised(self, setpoint: float, until: float) -> "Side":
        line = setpoint + self.decel * until
        if setpoint <= 0.0 or (setpoint <= self.top and line <= self.line):
            return self
        return Side(max(self.top, setpoint), max(self.line, line), self.decel)

    def way(self, lag: float) -> float:
        """All the way that it can go."""
        return self.top * ((self.line - self.top / 2) / self.decel + lag)

    def way_by(self, time: float, lag: float) -> float:
        """It holds `top`, `lag` longer than the setpoints do, and then brakes."""
        left = self.line / self.decel + lag - time
        if left <= 0.0:
            return self.way(lag)
        if self.decel * left >= self.top:
            return self.top * time
        return self.way(lag) - self.decel * left * left / 2

    def stop_time(self, lag: float) -> float:
        if self.top == 0.0:
            return 0.0
        tail = min(self.top, self.decel * lag)
        return self.line / self.decel + (lag * log(tail / STANDS) if tail > STANDS else 0.0)


@final
class Axis:
    """Its sides are ahead and back, left and right, or anticlockwise and clockwise."""

    def __init__(self, plus: Side, minus: Side) -> None:
        self.plus, self.minus = plus, minus

    def with_setpoint(self, setpoint: float, error: float, until: float) -> "Axis":
        # Each side keeps its whole error, so that a smaller twist never has a larger envelope.
        plus, minus = (setpoint, 0.0) if setpoint > 0.0 else (0.0, -setpoint)
        return Axis(self.plus.raised(plus + error, until), self.minus.raised(minus + error, until))

    def coasting_like(self, other: "Axis", until: float) -> "Axis":
        """If it may also keep the other's speed for so long."""
        plus, minus = other.plus.top, other.minus.top
        return Axis(self.plus.raised(plus, until), self.minus.raised(minus, until))

    def stop_time(self, lag: float) -> float:
        return max(self.plus.stop_time(lag), self.minus.stop_time(lag))


def braking_axis(speed: float, error: float, decel: float) -> Axis:
    """From a measured speed. A negative error gives the speed that the axis surely has."""
    plus, minus = max(error + speed, 0.0), max(error - speed, 0.0)
    return Axis(Side(plus, plus, decel), Side(minus, minus, decel))


@final
class Envelope:
    """`bends` are a car's greatest curvatures, to the left and to the right."""

    def __init__(self, ahead: Axis, aside: Axis, turn: Axis, bends: tuple[float, float]) -> None:
        self.ahead, self.aside, self.turn, self.bends = ahead, aside, turn, bends

    def with_command(
        self, twist: Twist, curvature: float, errors: Twist, until: float
    ) -> "Envelope":
        """With one more command, which acts until `until` at the latest."""
        bends = max(self.bends[0], curvature), max(self.bends[1], -curvature)
        if is_stop(twist):
            return Envelope(self.ahead, self.aside, self.turn, bends)
        return Envelope(
            self.ahead.with_setpoint(twist[0], errors[0], until),
            self.aside.with_setpoint(twist[1], errors[1], until),
            self.turn.with_setpoint(twist[2], errors[2], until),
            bends,
        )

    def coasting_like(self, other: "Envelope", until: float) -> "Envelope":
        return Envelope(
            self.ahead.coasting_like(other.ahead, until),
            self.aside.coasting_like(other.aside, until),
            self.turn.coasting_like(other.turn, until),
            self.bends,
        )


def is_stop(twist: Twist) -> bool:
    return twist[0] == 0.0 and twist[1] == 0.0 and twist[2] == 0.0


def scaled(twist: Twist, scale: float) -> Twist:
    return twist[0] * scale, twist[1] * scale, twist[2] * scale
