"""The twists already sent, which may still act."""

from collections import deque
from typing import final

from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.envelope import Envelope, braking_axis, scaled


@final
class History:
    def __init__(self, config: PlanarConfig) -> None:
        self._decels, self._delay = config.decels, config.actuator_delay
        is_car = config.base == "car"
        self._steering_time = config.steering_time if is_car else 0.0
        self._full_lock = 1 / config.min_turn_radius if is_car else 0.0
        self._length = config.history_length(self._delay + self._steering_time)
        self._held: deque[tuple[float, Twist, float]] = deque()  # newest first
        self._forgotten = (0.0, 0.0, 0.0)  # the most on each axis, of those that no longer fit

    def __getnewargs__(self) -> tuple[PlanarConfig]:
        """Any will do: `copy` and `pickle` must call a compiled `__init__`, then restore all."""
        return (PlanarConfig(robot_radius=1.0),)

    def record(self, twist: Twist, curvature: float, duration: float) -> None:
        if len(self._held) == self._length:
            (vx, vy, turn), most = self._held.pop()[1], self._forgotten
            self._forgotten = max(abs(vx), most[0]), max(abs(vy), most[1]), max(abs(turn), most[2])
        self._held.appendleft((duration, twist, curvature))

    def continue_from(self, previous: "History") -> None:
        self._forgotten = previous._forgotten
        for duration, twist, curvature in list(previous._held)[::-1]:
            self.record(twist, curvature, duration)

    def stopping(self, velocity: Twist, doubts: Twist, errors: Twist, age: float) -> Envelope:
        """If zero is sent from now on. `doubts` widen the velocity, and `errors` the setpoints."""
        envelope = measured = Envelope(
            braking_axis(velocity[0], doubts[0], self._decels[0]),
            braking_axis(velocity[1], doubts[1], self._decels[1]),
            braking_axis(velocity[2], doubts[2], self._decels[2]),
            self._bends(age),
        )
        until = age + self._delay
        for duration, twist, _ in self._held:
            if until <= 0.0:
                break
            envelope, until = envelope.with_command(twist, 0.0, errors, until), until - duration
        if until > 0.0:  # what was sent before is unknown, and may not have slowed it at all
            envelope = envelope.coasting_like(measured, until)
            for twist in (self._forgotten, scaled(self._forgotten, -1.0)):
                envelope = envelope.with_command(twist, 0.0, errors, until)
        return envelope

    def _bends(self, age: float) -> tuple[float, float]:
        """P7: the curvatures that a car may still have."""
        if self._full_lock == 0.0:
            return 0.0, 0.0
        window, left, right = age + self._delay + self._steering_time, 0.0, 0.0
        for duration, _, curvature in self._held:
            left, right = max(left, curvature), max(right, -curvature)
            window -= duration
            if window <= 0.0:
                return left, right
        return max(left, self._full_lock), max(right, self._full_lock)
