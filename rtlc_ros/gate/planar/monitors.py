"""Watches each axis of the robot as the cruise filter watches its one."""

from rtlc_ros.acc import AccConfig
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.core.decision import Warnings
from rtlc_ros.gate.monitors import SetpointMonitor, SignMonitor
from rtlc_ros.planar.config import PlanarConfig, Twist

# A turn rate is judged as the speed of a point this far out, so that one tolerance serves.
SCALES = (1.0, 1.0, 0.3)


class AxisMonitors:
    def __init__(self, config: PlanarConfig) -> None:
        shared = ("period", "horizon", "state_timeout", "actuator_delay", "actuator_lag")
        timing = {name: getattr(config, name) for name in shared}
        self._axes = []
        for axis in {"holonomic": (0, 1, 2), "differential": (0, 2), "car": (0,)}[config.base]:
            decel = min(max(config.decels[axis] * SCALES[axis], 0.01), 100.0)
            one = AccConfig(
                **timing, max_decel=decel, speed_error=config.errors[axis] * SCALES[axis]
            )
            one_way, other_way = SetpointMonitor(Bounds(one)), SetpointMonitor(Bounds(one))
            self._axes.append((axis, one_way, other_way, SignMonitor(one)))

    def record(self, sent: Twist, elapsed: float) -> None:
        for axis, one_way, other_way, sign in self._axes:
            setpoint = sent[axis] * SCALES[axis]
            one_way.record(setpoint, False, elapsed)
            other_way.record(-setpoint, False, elapsed)
            sign.record(setpoint, elapsed)

    def warnings(self, velocity: Twist, age: float) -> int:
        found = 0
        for axis, one_way, other_way, sign in self._axes:
            speed = velocity[axis] * SCALES[axis]
            if one_way.is_exceeded(speed, age) | other_way.is_exceeded(-speed, age):
                found |= Warnings.WEAK_BRAKES
            if sign.is_exceeded(speed, age):
                found |= Warnings.SPEED_SIGN
        return found
