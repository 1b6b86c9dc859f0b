"""Lemma 1: how fast the robot can still go along each axis, either way."""

from collections import deque
from math import log
from typing import NamedTuple

from rtlc_ros.planar.config import PlanarConfig, Twist

STANDS = 0.005  # m/s and rad/s; a lag never quite ends, so below this the robot counts as standing


class Side(NamedTuple):
    """One way along one axis. No setpoint that acts at time t is above top, or line - decel t."""

    top: float
    line: float
    decel: float

    def raised(self, setpoint: float, until: float) -> "Side":
        if setpoint <= 0.0:
            return self
        line = setpoint + self.decel * until
        return Side(max(self.top, setpoint), max(self.line, line), self.decel)

    def way(self, lag: float) -> float:
        """All the way that it can go."""
        return self.top * ((self.line - self.top / 2) / self.decel + lag)

    def ways_by(self, times: list[float], lag: float) -> list[float]:
        """It holds `top`, `lag` longer than the setpoints do, and then brakes."""
        top, line, decel = self
        hold, end, whole = (line - top) / decel + lag, line / decel + lag, self.way(lag)
        return [
            top * t if t <= hold else whole - decel / 2 * (end - t) ** 2 if t < end else whole
            for t in times
        ]

    def stop_time(self, lag: float) -> float:
        if not self.top:
            return 0.0
        tail = min(self.top, self.decel * lag)
        return self.line / self.decel + (lag * log(tail / STANDS) if tail > STANDS else 0.0)


class Envelope(NamedTuple):
    sides: tuple[Side, ...]  # ahead, back, left, right, anticlockwise, clockwise
    curvatures: tuple[float, float]  # of a car: the most to the left, and to the right


class Setpoints:
    """The twists already sent, which may still act."""

    def __init__(self, config: PlanarConfig) -> None:
        self._config = config
        delay = config.actuator_delay + (config.steering_time if config.base == "car" else 0.0)
        # Newest first: duration, twist and curvature.
        self.held: deque[tuple[float, Twist, float]] = deque(maxlen=config.history_length(delay))
        self.forgotten = (0.0, 0.0, 0.0)  # the most on each axis, of those that no longer fit

    def record(self, twist: Twist, curvature: float, duration: float) -> None:
        if len(self.held) == self.held.maxlen:
            (vx, vy, turn), most = map(abs, self.held[-1][1]), self.forgotten
            self.forgotten = max(vx, most[0]), max(vy, most[1]), max(turn, most[2])
        self.held.appendleft((duration, twist, curvature))

    def stopping(self, velocity: Twist, age: float, errors: Twist, doubt: float) -> Envelope:
        """If zero is sent from now on. Each measured speed moves out by `doubt` times its error."""
        config = self._config
        sides = []
        for speed, error, decel in zip(velocity, errors, config.decels, strict=True):
            for toward in (speed, -speed):
                top = max(toward + doubt * error, 0.0)
                sides.append(Side(top, top, decel))
        envelope = Envelope(tuple(sides), self._curvatures(velocity, age))
        until, errors = age + config.actuator_delay, errors if doubt > 0 else (0.0, 0.0, 0.0)
        for duration, twist, _ in self.held:
            if until <= 0.0:
                break
            envelope, until = with_setpoint(envelope, twist, 0.0, until, errors), until - duration
        if until > 0.0:  # what was sent before is unknown, and may not have slowed it at all
            sides = [
                side.raised(plain.top, until)
                for side, plain in zip(envelope.sides, sides, strict=True)
            ]
            envelope = envelope._replace(sides=tuple(sides))
            vx, vy, turn = self.forgotten
            for twist in (vx, vy, turn), (-vx, -vy, -turn):
                envelope = with_setpoint(envelope, twist, 0.0, until, errors)
        return envelope

    def _curvatures(self, velocity: Twist, age: float) -> tuple[float, float]:
        config = self._config
        if config.base != "car":
            return 0.0, 0.0
        window, left, right = age + config.actuator_delay + config.steering_time, 0.0, 0.0
        for duration, _, curvature in self.held:
            left, right = max(left, curvature), max(right, -curvature)
            if (window := window - duration) <= 0.0:
                return left, right
        return 1 / config.min_turn_radius, 1 / config.min_turn_radius


def with_setpoint(
    envelope: Envelope, twist: Twist, curvature: float, until: float, errors: Twist
) -> Envelope:
    """With one more command, which acts until `until` at the latest."""
    left, right = envelope.curvatures
    curvatures = max(left, curvature), max(right, -curvature)
    if not any(twist):
        return Envelope(envelope.sides, curvatures)
    ahead, back, to_left, to_right, anticlockwise, clockwise = envelope.sides
    (vx, vy, turn), (ex, ey, turn_error) = twist, errors
    # Each side keeps its whole error, so that a smaller twist never has a larger envelope.
    sides = (
        ahead.raised(ex + max(vx, 0.0), until),
        back.raised(ex - min(vx, 0.0), until),
        to_left.raised(ey + max(vy, 0.0), until),
        to_right.raised(ey - min(vy, 0.0), until),
        anticlockwise.raised(turn_error + max(turn, 0.0), until),
        clockwise.raised(turn_error - min(turn, 0.0), until),
    )
    return Envelope(sides, curvatures)
