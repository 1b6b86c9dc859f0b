"""The robot's twist, and the obstacle points all round it."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from math import cos, nan, sin, tau
from typing import Any, NamedTuple

import numpy as np

from rtlc_ros.core.polygon import Polygon
from rtlc_ros.messages.channel import Channel, Message, Reader
from rtlc_ros.messages.inputs import Input
from rtlc_ros.planar import PlanarConfig
from rtlc_ros.sensing.config import SensorConfig, SpeedConfig, SurroundingsConfig
from rtlc_ros.sensing.footprint import FootprintChannel
from rtlc_ros.sensing.odometry import OdometryChannel, Twist
from rtlc_ros.sensing.surfaces import filled_in
from rtlc_ros.sensing.surroundings import Obstacles, Surroundings
from rtlc_ros.sensing.sweep import Flags, Floats, Places

FASTEST_CHANGE = 2.0  # times the braking, beyond the newest sample of the odometry
MATTERS_WITHIN = 2.0  # m beyond the stop; further returns are not filled in yet
BLIND_ZONE_FOR_MEMORY = 0.1  # m; so narrow a one is left to memory, without a warning


class PlanarState(NamedTuple):
    velocity: Twist
    age: float
    places: Places  # as seen from where the robot was when the velocity was measured
    radii: Floats
    seen_free: Callable[[Places], Flags]
    obstacles: Obstacles
    footprint: Polygon  # from its topic; empty without one
    blindness: str

    def describe(self, point: tuple[float, float]) -> str:
        return self.obstacles.describe(
            int(np.abs(self.obstacles.places - complex(*point)).argmin())
        )


class PlanarSensing:
    def __init__(
        self,
        speed: SpeedConfig,
        sensors: Mapping[str, SensorConfig],
        shared: SurroundingsConfig,
        footprint_topic: str,
    ) -> None:
        self.surroundings = around = Surroundings(shared, sensors, lambda *_: self._body())
        self.speed: Input[Twist] = Input("the speed", (nan, nan, nan))
        plain = Channel(speed.topic, speed.type, self.speed, self._reader)
        self._odometry = OdometryChannel(plain, speed, around.track)
        self.channels: list[Channel[Any]] = [self._odometry, *around.channels]
        self._footprint = FootprintChannel(footprint_topic, around) if footprint_topic else None
        self.channels += [self._footprint] if self._footprint else []

    def configure(self, config: PlanarConfig, speed_timeout: float, timeouts: list[float]) -> None:
        self._config, self.speed.timeout = config, speed_timeout or config.state_timeout
        timeouts = [timeout or config.state_timeout for timeout in timeouts]
        change = FASTEST_CHANGE * config.max_decel
        self.surroundings.configure(timeouts, config.gap_error, config.speed_error, change)
        radius, angles = config.robot_radius, (tau * index / 32 for index in range(32))
        self._typed = config.footprint or tuple((radius * cos(a), radius * sin(a)) for a in angles)

    def observe(self, now: int) -> PlanarState:
        around, config, time = self.surroundings, self._config, self.speed.time or now
        found = around.obstacles(time)
        views = [view for sensor in around.sensors for view in sensor.views.values()]
        counts, spacing = [count for _, count in found.counts], np.zeros(len(found.places))
        is_live, end = np.zeros(len(spacing), bool), 0
        for view, count in zip(views, counts, strict=True):
            part, end, look = slice(end, end + count), end + count, view.looks[-1]
            is_live[part] = found.ages[part] <= (time - view.looks[0].start) / 1e9 + 1e-4
            if not look.sweep.spread:  # the others have said how far they may err
                spacing[part] = abs(look.sweep.step) * np.abs(found.places[part] - look.origin)
        radii = found.radii + spacing
        if config.obstacle_speed:
            radii += config.obstacle_speed * np.abs(found.ages) * is_live
        speed = abs(complex(*self.speed.value[:2]))
        stop = speed * (config.response_time + speed / config.max_decel)
        matters = is_live & (np.abs(found.places) < stop + MATTERS_WITHIN)
        places, radii = filled_in(found.places, radii, spacing * matters, found.ages)
        return PlanarState(
            self.speed.value,
            self.speed.age(now),
            places,
            radii,
            partial(around.seen_free, time=time),
            found,
            self._footprint.input.value if self._footprint else (),
            around.blindness(),
        )

    def sensor_age(self, now: int) -> float:
        return max(sensor.input.age(now) for sensor in self.surroundings.sensors)

    def notes(self) -> list[tuple[str, bool]]:
        around, notes = self.surroundings, self.surroundings.notes()
        allowed = self._config.min_gap + (BLIND_ZONE_FOR_MEMORY if around.config.memory else 0.0)
        for sensor in around.sensors:
            for look in (view.looks[-1] for view in sensor.views.values()):
                blind = look.sweep.min_range - _to_the_outline(look.origin, self._body())
                if blind > allowed and not look.sweep.level:
                    text = f"is blind up to {blind:.2f} m outside the footprint"
                    notes.append((f"'{sensor.topic}' {text}. Raise min_gap above that", True))
        return notes

    def forget(self) -> None:
        self.surroundings.forget()

    def _body(self) -> Polygon:
        return self._footprint.input.value or self._typed if self._footprint else self._typed

    def _reader(self, _example: Message) -> Reader[Twist]:
        return self._odometry.twist


@lru_cache(maxsize=64)
def _to_the_outline(place: complex, outline: Polygon) -> float:
    starts = np.array(outline) @ (1, 1j)
    edges = np.roll(starts, -1) - starts
    along = ((place - starts) * edges.conj()).real / np.maximum(np.abs(edges) ** 2, 1e-18)
    return float(np.abs(starts + np.clip(along, 0, 1) * edges - place).min())
