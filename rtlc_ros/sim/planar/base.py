"""A base that obeys twists late, and brakes no harder than it must."""

from collections import deque
from math import copysign, exp, inf

from rtlc_ros.commands.twist import Motion
from rtlc_ros.planar.config import Twist
from rtlc_ros.sim.planar.config import Body

SPEEDING_UP = 2.0  # times the braking


class Base:
    def __init__(self, body: Body) -> None:
        self._body = body
        self._decels = body.max_decel, body.max_lateral_decel or body.max_decel, body.max_turn_decel
        self._errors = body.speed_error, body.speed_error, body.turn_error
        self.velocity: Twist = (0.0, 0.0, 0.0)
        self._target, self._curvature = Motion(), 0.0
        self._queue: deque[tuple[float, Motion]] = deque()
        self._gives_up_at = inf

    @property
    def measured(self) -> Twist:
        """The odometry reads too slow."""
        ahead, left, turn = (
            copysign(max(abs(speed) - error, 0.0), speed)
            for speed, error in zip(self.velocity, self._errors, strict=True)
        )
        return ahead, left, turn

    def command(self, motion: Motion, time: float) -> None:
        self._queue.append((time + self._body.actuator_delay, self._driven(motion)))
        self._gives_up_at = time + self._body.command_timeout

    def apply_due_commands(self, time: float) -> float:
        """Returns when the target next changes."""
        if time >= self._gives_up_at:
            self.command(Motion(curvature=self._curvature), self._gives_up_at)
            self._gives_up_at = inf
        while self._queue and self._queue[0][0] <= time:
            self._target = self._queue.popleft()[1]
        return min(self._queue[0][0] if self._queue else inf, self._gives_up_at)

    def run(self, step: float) -> None:
        body = self._body
        share = 1.0 - exp(-step / body.actuator_lag) if body.actuator_lag else 1.0
        speeds = []
        for speed, target, decel in zip(self.velocity, self._target[:3], self._decels, strict=True):
            change = (target - speed) * share
            limit = decel * step * (1.0 if change * speed < 0.0 else SPEEDING_UP)
            speeds.append(speed + _within(change, limit))
        ahead, left, turn = speeds
        if body.base == "car":  # from lock to lock takes steering_time
            swing = 2 * step / body.min_turn_radius / max(body.steering_time, 1e-9)
            self._curvature += _within(self._target.curvature - self._curvature, swing)
            turn = ahead * self._curvature
        self.velocity = ahead, left, turn

    def _driven(self, motion: Motion) -> Motion:
        """What the base makes of a command: only what it can do, and too fast."""
        body, curvature = self._body, 0.0
        ahead, left, turn = (
            speed and speed + copysign(error, speed)
            for speed, error in zip(motion[:3], self._errors, strict=True)
        )
        if body.base == "car":
            asked = motion.turn / motion.ahead if motion.ahead else motion.curvature
            curvature = _within(asked, 1.0 / body.min_turn_radius)
        return Motion(ahead, left if body.base == "holonomic" else 0.0, turn, curvature)


def _within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
