"""The paper's vehicle, with an imperfect actuator."""

from collections import deque
from dataclasses import dataclass
from math import exp, inf

from rtlc_ros.core.settings import Settings, setting


@dataclass(frozen=True, kw_only=True)
class VehicleConfig(Settings):
    """What the simulated vehicle really does. The filter's settings are bounds on these."""

    mass: float = setting(1650.0, "The vehicle's mass", "kg", low=0.01)
    drag: tuple[float, ...] = setting((0.0, 0.0, 0.0), "(f0, f1, f2) of the resistance")
    max_accel: float = setting(3.924, "Larger commands saturate", "m/s²", high=100)
    max_decel: float = setting(6.867, "Full braking", "m/s²", low=0.01, high=100)
    actuator_delay: float = setting(0.0, "Dead time of every command", "s", high=5)
    actuator_lag: float = setting(0.0, "First-order time constant", "s", high=5)
    accel_error: float = setting(0.0, "Added acceleration, as downhill", "m/s²", low=-100, high=100)
    command_timeout: float = setting(
        0.2, "With no command for this long, the vehicle brakes fully", "s", low=1e-4
    )

    def resistance(self, speed: float) -> float:
        f0, f1, f2 = self.drag
        return (f0 + f1 * speed + f2 * speed * speed) / self.mass


class Vehicle:
    def __init__(self, config: VehicleConfig, speed: float) -> None:
        self.config = config
        self.position, self.speed = 0.0, speed
        self._target = self._drive = config.resistance(speed)
        self.full_braking = -config.max_decel
        self._queue: deque[tuple[float, float]] = deque()
        self._gives_up_at = inf

    def command(self, value: float, time: float) -> None:
        limited = self._limited(value) if value == value else self.full_braking
        self._queue.append((time + self.config.actuator_delay, limited))
        self._gives_up_at = time + self.config.command_timeout

    def _limited(self, command: float) -> float:
        return min(max(command, self.full_braking), self.config.max_accel)

    def settle(self, value: float) -> None:
        """Act as if `value` had been the command for a long time."""
        self._target = self._drive = max(-self.config.max_decel, value)

    def apply_due_commands(self, time: float) -> float:
        """Returns when the actuator's input next changes."""
        if time >= self._gives_up_at:
            self.command(self.full_braking, self._gives_up_at)
            self._gives_up_at = inf
        while self._queue and self._queue[0][0] <= time:
            self._target = self._queue.popleft()[1]
        return min(self._queue[0][0] if self._queue else inf, self._gives_up_at)

    def run_actuator(self, step: float) -> tuple[float, float, float]:
        """The drive at the start, the middle and the end of the step."""
        lag, target = self.config.actuator_lag, self._target
        if not lag:
            return target, target, target
        start, decay = self._drive, exp(-step / lag / 2)
        self._drive = target + (start - target) * decay * decay
        return start, target + (start - target) * decay, self._drive

    def move(self, step: float) -> None:
        """One Runge-Kutta step. Brakes and friction hold a stopped vehicle."""
        error, resistance, speed = self.config.accel_error, self.config.resistance, self.speed
        start, middle, end = self.run_actuator(step)
        k1 = start + error - resistance(speed)
        k2 = middle + error - resistance(speed + k1 * step / 2)
        k3 = middle + error - resistance(speed + k2 * step / 2)
        k4 = end + error - resistance(speed + k3 * step)
        change = (k1 + 2 * k2 + 2 * k3 + k4) * step / 6
        if speed + change < 0:
            self.position += speed * speed * step / (-2 * change)
            self.speed = 0.0
        else:
            self.position += max(speed * step + (k1 + k2 + k3) * step * step / 6, 0.0)
            self.speed += change


class SpeedVehicle(Vehicle):
    """Takes speeds: v' = (setpoint - v) / actuator_lag, within its limits. It does not reverse."""

    def __init__(self, config: VehicleConfig, speed: float) -> None:
        super().__init__(config, speed)
        self._target = speed
        self.full_braking = 0.0

    def _limited(self, command: float) -> float:
        return max(command, 0.0)

    def move(self, step: float) -> None:
        config, error = self.config, self._target - self.speed
        limit = config.max_accel if error > 0 else config.accel_error - config.max_decel
        lag = config.actuator_lag
        saturated = min(max(error / limit - lag, 0.0), step) if limit else step
        self.position += (self.speed + limit * saturated / 2) * saturated
        self.speed += limit * saturated
        if left := step - saturated:
            error, decay = self._target - self.speed, exp(-left / lag) if lag else 0.0
            self.position += self._target * left - error * lag * (1 - decay)
            self.speed = self._target - error * decay
