"""Sensors that err, lag and drop samples."""

import random
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from rtlc_ros.acc.alignment import State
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
        self._latency = round(config.sensor_latency * 1e9)
        self._unsent: deque[tuple[int, State]] = deque()

    def measure(self, road: Road, now: int) -> None:
        """Take a sample, unless it is lost. Times are in nanoseconds."""
        config = self._config
        if self._random.random() < config.drop_rate:
            return
        reading = (
            road.vehicle.speed - self._error(config.speed_error),
            road.gap + self._error(config.gap_error),
            road.lead_speed + self._error(config.lead_speed_error),
        )
        self._unsent.append((now, reading))

    def arrived(self, now: int) -> Iterator[tuple[int, State]]:
        """The samples whose latency has passed, each with the time that it was taken."""
        while self._unsent and self._unsent[0][0] + self._latency <= now:
            yield self._unsent.popleft()

    def _error(self, size: float) -> float:
        return self._random.uniform(-size, size) if self._config.random_errors else size
