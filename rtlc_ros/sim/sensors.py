"""Sensors that err, lag and drop samples."""

import random
from dataclasses import dataclass

from rtlc_ros.core.settings import Settings, setting
from rtlc_ros.sim.road import Road


@dataclass(frozen=True, kw_only=True)
class SensorConfig(Settings):
    """Errors are in the dangerous direction: everything looks safer than it is."""

    period: float = setting(0.02, "Time between samples", "s", low=1e-4, high=10)
    sensor_latency: float = setting(0.0, "Time from a sample to its publication", "s", high=10)
    gap_error: float = setting(0.0, "The gap reads this much too long", "m", high=100)
    speed_error: float = setting(0.0, "The speed reads this much too low", "m/s", high=100)
    lead_speed_error: float = setting(0.0, "The lead reads this much too fast", "m/s", high=100)
    random_errors: bool = setting(False, "Draw each error evenly from within ± its size instead")
    drop_rate: float = setting(0.0, "The share of samples that are lost", high=1)


class Sensors:
    def __init__(self, config: SensorConfig) -> None:
        self._config = config
        self._random = random.Random(0)

    def measure(self, road: Road) -> tuple[float, float, float] | None:
        """(Speed, gap, lead speed), or None for a lost sample."""
        config = self._config
        if self._random.random() < config.drop_rate:
            return None
        return (
            road.vehicle.speed - self._error(config.speed_error),
            road.gap + self._error(config.gap_error),
            road.lead_speed + self._error(config.lead_speed_error),
        )

    def _error(self, size: float) -> float:
        return self._random.uniform(-size, size) if self._config.random_errors else size
