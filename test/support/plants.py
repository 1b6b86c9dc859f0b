"""True vehicles, in continuous time. Nothing here imports rtlc_ros.

The long campaign compiles this file, so it has types.
"""

import math
from typing import Final

HALVINGS: Final = 10  # of a step in which the vehicle stops or moves off


class Plant:
    def __init__(self, speed: float, target: float, lag: float) -> None:
        self.x, self.v, self.target, self.lag = 0.0, speed, target, lag

    def move(self, dt: float) -> None:
        raise NotImplementedError

    def twin(self) -> "Plant":
        raise NotImplementedError

    def can_move_off(self) -> bool:
        return self.target > 0


class DraggedCar(Plant):
    """The actuator is solved exactly, and the motion by Runge-Kutta steps that are short."""

    def __init__(
        self, speed: float, drive: float, lag: float, push: float, drag: tuple[float, float, float]
    ) -> None:
        super().__init__(speed, drive, lag)
        self.drive, self.push, self.drag = drive, push, drag
        self.brake_rate = 0.0  # the fastest that the drive falls, or 0
        self.throttle_is_instant = False

    def twin(self) -> Plant:
        twin = DraggedCar(self.v, self.drive, self.lag, self.push, self.drag)
        twin.x, twin.target = self.x, self.target
        twin.brake_rate, twin.throttle_is_instant = self.brake_rate, self.throttle_is_instant
        return twin

    def can_move_off(self) -> bool:
        return max(self.drive, self.target) + self.push > self.drag[0]

    def move(self, dt: float) -> None:
        if self.throttle_is_instant:
            self.drive = max(self.drive, self.target)
        while dt > 0:
            slope = self.drag[1] + 2 * self.drag[2] * self.v
            net = abs(self._accel(0.0, self.v)) + abs(self._accel(dt, self.v))
            pace, ramp = slope + math.sqrt(self.drag[2] * net), self._ramp_time()
            if self.lag and not ramp and abs(self.drive - self.target) > 1e-9:
                pace += 1 / self.lag
            step = min(dt, 0.1 / pace) if pace else dt
            step = min(step, ramp) if ramp else step
            self._step(step, HALVINGS)
            dt -= step

    def _ramp_time(self) -> float:
        if not self.brake_rate:
            return 0.0
        time = (self.drive - self.target) / self.brake_rate - self.lag
        return time if time > 1e-12 else 0.0

    def _output(self, time: float) -> float:
        ramp = min(self._ramp_time(), time)
        drive = self.drive - self.brake_rate * ramp
        if self._ramp_time() and time <= ramp:
            return drive
        fade = math.exp((ramp - time) / self.lag) if self.lag else 0.0
        return self.target + (drive - self.target) * fade

    def _accel(self, time: float, v: float) -> float:
        c0, c1, c2 = self.drag
        return self._output(time) + self.push - c0 - v * (c1 + c2 * v)

    def _step(self, dt: float, halvings: int) -> None:
        v, k1 = self.v, self._accel(0.0, self.v)
        if v == 0 and k1 <= 0 and self._accel(dt, 0.0) <= 0:
            self.drive = self._output(dt)
            return
        k2 = self._accel(dt / 2, v + k1 * dt / 2)
        k3 = self._accel(dt / 2, v + k2 * dt / 2)
        k4 = self._accel(dt, v + k3 * dt)
        end = v + (k1 + 2 * k2 + 2 * k3 + k4) * dt / 6
        if halvings and (end < 0 or v + k1 * dt / 2 < 0):
            self._step(dt / 2, halvings - 1)
            self._step(dt / 2, halvings - 1)
            return
        self.x += max(v * dt + (k1 + k2 + k3) * dt * dt / 6, 0.0)
        self.v, self.drive = max(end, 0.0), self._output(dt)


class SpeedCar(Plant):
    """A first-order speed controller that saturates."""

    def __init__(self, speed: float, lag: float, accel: float, decel: float) -> None:
        super().__init__(speed, speed, lag)
        self.accel, self.decel = accel, decel

    def twin(self) -> Plant:
        twin = SpeedCar(self.v, self.lag, self.accel, self.decel)
        twin.x, twin.target = self.x, self.target
        return twin

    def move(self, dt: float) -> None:
        error = self.target - self.v
        limit = self.accel if error > 0 else -self.decel
        lag = self.lag if error < 0 else 0.0
        ramp = min(max(error / limit - lag, 0.0), dt)
        self.x += self.v * ramp + limit * ramp * ramp / 2
        self.v += limit * ramp
        if ramp < dt:
            error, fade = self.target - self.v, math.exp((ramp - dt) / lag) if lag else 0.0
            self.x += self.target * (dt - ramp) - error * lag * (1 - fade)
            self.v = self.target - error * fade


def dip(start: float, end: float, fall: float, rise: float) -> float:
    """The cubic through two gaps with these slopes, where a straight slope would pass zero."""
    s = fall / (fall + rise)
    return start + (end - start) * s * s * (3 - 2 * s) - s * (1 - s) * (fall * (1 - s) + rise * s)
