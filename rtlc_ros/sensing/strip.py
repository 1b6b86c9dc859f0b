"""The gap: how far it is from the bumper to the nearest obstacle in a straight strip ahead."""

from collections import deque
from collections.abc import Mapping
from math import inf, isnan, nan
from typing import NamedTuple

import numpy as np

from rtlc_ros.core.polygon import Polygon
from rtlc_ros.sensing.config import GapConfig, SensorConfig, SurroundingsConfig
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.look import Look
from rtlc_ros.sensing.sensor import Sensor
from rtlc_ros.sensing.surroundings import Surroundings

ROUNDING = 1e-4  # m; a beam that points exactly sideways must not seem to look ahead
WIDE = 1000.0  # m; the strip of a lone Range, for which all that it sees counts


class Gap(NamedTuple):
    distance: float  # NaN if it cannot be told
    detail: str = ""  # what is nearest, or why it cannot be told


class Strip:
    def __init__(
        self, gap: GapConfig, shared: SurroundingsConfig, others: Mapping[str, SensorConfig]
    ) -> None:
        self._config, self._half = gap, gap.corridor_width / 2 or WIDE
        self.surroundings = Surroundings(shared, {"gap": gap, **others}, self._body)
        self._bumper = gap.offset
        self._recent: deque[tuple[int, Gap]] = deque()  # rising, so the first is the least
        self._sight: tuple[list[int], Gap | None, list[tuple[str, bool]]] = [], None, []
        self._reach = inf
        self.min_gap = 0.0

    def lead(self, time: int, speed: float | None) -> tuple[float, float, str]:
        """(The gap, the speed, the words for it). With no `speed`, what is seen stands."""
        gap, detail = self.gap(time)
        if self._config.sight and not isnan(gap):
            sight = self.sight(time)
            if gap == inf or (sight < gap and speed is None):
                return sight, 0.0, "nothing is seen within gap.sight"
        return gap, 0.0 if speed is None else speed, detail

    def gap(self, time: int) -> Gap:
        """From where the robot was at `time`."""
        around = self.surroundings
        if unknown := self._check_sight():
            return unknown
        found = around.obstacles(time)
        ahead = found.places.real - self._bumper
        inside = (ahead > 0) & (abs(found.places.imag) <= self._half + found.radii)
        gaps, gap = np.where(inside, ahead - found.radii, inf), Gap(inf)
        if len(gaps) and gaps[nearest := int(gaps.argmin())] < inf:
            gap = Gap(float(gaps[nearest]), found.describe(nearest))
        return self._steadied(gap, time)

    def sight(self, time: int) -> float:
        """How far ahead the sensors surely see, less the way since their oldest sweep."""
        track, start = self.surroundings.track, self.oldest_start()
        since = max(track.pose(time).travelled - track.pose(start).travelled, 0.0)
        return min(self._config.sight, self._reach) - since

    def oldest_start(self) -> int:
        return min(sensor.input.time or 0 for sensor in self.surroundings.sensors)

    def notes(self) -> list[tuple[str, bool]]:
        return self.surroundings.notes() + self._sight[2]

    def _steadied(self, gap: Gap, time: int) -> Gap:
        """The least gap of the last scans. Behind a moving lead it would saw up and down."""
        around, recent = self.surroundings, self._recent
        window = min(around.config.memory, around.sensors[0].input.timeout) * 1e9
        while recent and recent[-1][1].distance >= gap.distance:
            recent.pop()
        recent.append((time, gap))
        while len(recent) > 1 and not 0 <= time - recent[0][0] < window:
            recent.popleft()
        return recent[0][1]

    def _body(self, sensor: Sensor, mounting: Mounting) -> Polygon:
        """The strip behind the bumper, which is `offset` ahead of the foremost sensor of `gap`."""
        main = self.surroundings.sensors[0]
        mountings = [view.mounting for view in main.views.values()]
        mountings += [mounting] if sensor is main else []
        foremost = max((each.centre.real for each in mountings), default=0.0)
        self._bumper = foremost + self._config.offset
        front = self._bumper + ROUNDING
        back, half = min(front, 0.0) - 2 * self._half, self._half
        return (front, half), (back, half), (back, -half), (front, -half)

    def _check_sight(self) -> Gap | None:
        """A gap that stands for "the road ahead cannot be seen". It changes only with a message."""
        sensors = self.surroundings.sensors
        received = [sensor.input.received for sensor in sensors]
        if received != self._sight[0]:
            self._sight = received, *self._judge_sight(sensors)
        return self._sight[1]

    def _judge_sight(self, sensors: list[Sensor]) -> tuple[Gap | None, list[tuple[str, bool]]]:
        notes: list[tuple[str, bool]] = []
        reaches, unseen = [], []
        for sensor in sensors:
            looks = [k for view in sensor.views.values() for k in view.looks if _looks_ahead(k)]
            if not looks:
                continue
            name, subject = sensor.input.name, f"'{sensor.topic}'"
            if all(_is_covered(look) for look in looks):
                unseen.append(Gap(-inf, f"{subject} sees something at the bumper, at 0°"))
            elif min(map(_invalid_share, looks)) > sensor.config.max_invalid:
                settings = f"{sensor.name}.max_invalid; see {sensor.name}.no_return"
                unseen.append(Gap(nan, f"{name} has more invalid beams at 0° than {settings}"))
            reaches += [(k.origin.real + k.sweep.max_range, k.sweep.max_range) for k in looks]
            blind = min(k.origin.real + k.sweep.min_range for k in looks)
            if blind > self._bumper + self.min_gap + 1e-6 and not looks[0].sweep.level:
                text = f"is blind up to {blind - self._bumper:.2f} m ahead of the bumper, at 0°"
                notes.append((f"{subject} {text}. Raise min_gap above that", True))
        if blindness := self.surroundings.blindness():
            unseen.append(Gap(nan, blindness))
        if not reaches:
            unseen.append(Gap(nan, "no sensor looks straight ahead, at 0°. Check the mounting"))
            return unseen[0], notes
        furthest, max_range = max(reaches)
        self._reach = furthest - self._bumper
        if self._config.sight > max_range + 1e-3:
            notes.append((f"gap.sight is beyond the sensors' range_max of {max_range:g} m", True))
        return unseen[0] if unseen else None, notes


def _looks_ahead(look: Look) -> bool:
    if look.sweep.level:  # a cloud's unknown beams are those outside its field of view
        return not np.isnan(look.sweep.ranges[look.fan.roughly_ahead]).all()
    return look.fan.looks_ahead


def _is_covered(look: Look) -> bool:
    beams = look.fan.roughly_ahead
    return bool(np.count_nonzero(look.hidden[beams]) == len(beams))


def _invalid_share(look: Look) -> float:
    """Of the beams straight ahead that do not end on the robot. Those that do are NaN too."""
    beams = look.fan.straight_ahead
    unknown = np.count_nonzero(np.isnan(look.sweep.ranges[beams]))
    if look.sweep.level or not unknown:
        return 0.0
    hidden = int(np.count_nonzero(look.hidden[beams]))
    return float((unknown - hidden) / max(len(beams) - hidden, 1))
