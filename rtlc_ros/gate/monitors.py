"""Watches the assumptions of the guarantee. A monitor reports; it never changes a command."""

from math import copysign, exp, inf, isfinite

from rtlc_ros.acc import AccConfig
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.rough import RoughActuator
from rtlc_ros.acc.setpoints import SetpointHistory
from rtlc_ros.acc.steady import SteadyActuator

TOLERANCE = 0.15  # m/s beyond the error bounds, for stamps that jitter
SIGN_TOLERANCE = 0.05  # m/s
NEW_LEAD_JUMP = 1.0  # m


class LeadMonitor:
    """Keeps the least speed that the lead can have if it brakes no harder than configured."""

    def __init__(self, config: AccConfig) -> None:
        self._config = config
        self._floor, self._gap, self._time = -inf, inf, 0

    def is_exceeded(self, state: tuple[float, float, float], time: int) -> bool:
        config, (speed, gap, lead_speed) = self._config, state
        elapsed, jump = (time - self._time) / 1e9, abs(gap - self._gap)
        self._gap, self._time = gap, time
        explained = abs(speed - lead_speed) * elapsed + 2 * config.gap_error + NEW_LEAD_JUMP
        same_lead = isfinite(gap) and elapsed >= 0 and jump <= explained
        floor = self._floor - config.lead_max_decel * elapsed if same_lead else -inf
        exceeded = lead_speed + config.lead_speed_error + TOLERANCE < floor
        self._floor = max(-inf if exceeded else floor, lead_speed - config.lead_speed_error)
        return exceeded


class BrakeMonitor:
    """Keeps the highest speed that the commands sent allow, counting those in flight as done."""

    def __init__(self, bounds: Bounds) -> None:
        self._config = bounds.config
        self._ceiling = inf
        self._commands = SteadyActuator(bounds, bounds.max_accel)

    def record(self, command: float, soft: bool, elapsed: float) -> None:
        command = max(command, -self._config.max_decel)
        self._commands.record(command, elapsed)
        self._ceiling += (command + self._config.accel_error) * elapsed
        self._ceiling = max(self._ceiling, self._bound_from(0.0, 0.0))  # brakes do not reverse

    def is_exceeded(self, speed: float, age: float) -> bool:
        config = self._config
        least = speed - config.speed_error - config.assured_decel * age
        exceeded = least > self._ceiling + TOLERANCE
        fresh = self._bound_from(max(speed + config.speed_error, 0.0), age)
        self._ceiling = fresh if exceeded else min(self._ceiling, fresh)
        return exceeded

    def _bound_from(self, speed: float, age: float) -> float:
        return max(speed - self._config.assured_decel * age, 0.0) + self._commands.in_flight(age)[0]


class RoughMonitor(BrakeMonitor):
    """The same, for an actuator that is only known to stay below an envelope."""

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._envelope = RoughActuator(bounds, bounds.max_accel)

    def record(self, command: float, soft: bool, elapsed: float) -> None:
        self._envelope.record(max(command, -self._config.max_decel), elapsed)
        gained = self._envelope.delivered(elapsed) - self._config.assured_decel * elapsed
        self._ceiling = max(self._ceiling + gained, 0.0)

    def _bound_from(self, speed: float, age: float) -> float:
        return max(speed - self._config.assured_decel * age, 0.0) + self._envelope.delivered(age)


class SetpointMonitor(BrakeMonitor):
    """The same, for a vehicle that takes speeds."""

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._setpoints = SetpointHistory(bounds)
        self._setpoints.record(inf, False, inf)  # what came before is unknown

    def record(self, command: float, soft: bool, elapsed: float) -> None:
        config = self._config
        self._setpoints.record(inf if soft else command, False, elapsed)
        target = self._bound_from(0.0, elapsed)
        left = exp(-elapsed / config.actuator_lag) if config.actuator_lag else 0.0
        if target < self._ceiling < inf:
            lagging = target + (self._ceiling - target) * left
            self._ceiling = max(self._ceiling - config.assured_decel * elapsed, lagging)
        else:
            self._ceiling = max(self._ceiling, target)

    def _bound_from(self, speed: float, age: float) -> float:
        return self._setpoints.envelope(speed, age)[0]


class SignMonitor:
    """Keeps the most speed that can be left against the direction of the setpoints."""

    def __init__(self, config: AccConfig) -> None:
        self._config = config
        self._direction = self._since = self._against = 0.0

    def record(self, setpoint: float, elapsed: float) -> None:
        if setpoint * self._direction < 0.0 or (setpoint and not self._direction):
            self._direction, self._since, self._against = copysign(1.0, setpoint), 0.0, 0.0
        self._since += elapsed
        # Half the promised braking, so that weak brakes are not taken for a wrong sign.
        self._against = max(self._against - self._config.assured_decel * elapsed / 2, 0.0)

    def is_exceeded(self, speed: float, age: float) -> bool:
        config, against = self._config, -speed * self._direction
        if self._since <= age + config.response_time + 3 * config.actuator_lag:
            self._against = max(self._against, against)
        return against > self._against + 2 * config.speed_error + SIGN_TOLERANCE
