"""A planner that holds a set speed and knows nothing of safety."""

from collections.abc import Callable
from dataclasses import dataclass

from rtlc_ros.acc.drag import Drag
from rtlc_ros.core.settings import Settings, setting
from rtlc_ros.gate.cruise import FilterConfig


@dataclass(frozen=True, kw_only=True)
class CruisePlanner(Settings):
    period: float = setting(0.05, "Time between commands", "s", low=1e-4, high=10)
    set_speed: float = setting(24.0, "The speed to hold", "m/s", high=1000)
    gain: float = setting(1.0, "Acceleration per unit of speed error", "1/s", high=1000)
    max_accel: float = setting(3.924, "The largest command", "m/s²", high=100)
    max_decel: float = setting(6.867, "The hardest braking", "m/s²", high=100)
    mass: float = setting(1650.0, "The vehicle's mass", "kg", low=0.01)
    drag: tuple[float, ...] = setting((0.0, 0.0, 0.0), "(f0, f1, f2), to make up for")

    @classmethod
    def for_filter(cls, config: FilterConfig, set_speed: float) -> Callable[[float], float]:
        """From the speed to a nominal of the kind, and within the limits, that the filter has."""
        shared = ("max_accel", "max_decel", "mass", "drag")
        planner = cls(set_speed=set_speed, **{name: getattr(config.acc, name) for name in shared})
        return planner.command if config.command.kind == "accel" else lambda _: set_speed

    def command(self, speed: float) -> float:
        wanted = self.gain * (self.set_speed - speed) + Drag.of(self.drag, self.mass).at(speed)
        return min(max(wanted, -self.max_decel), self.max_accel)
