"""The model's one moving part: a first-order lag whose rate of change is limited."""

from math import exp
from typing import NamedTuple

import numpy as np

from rtlc_ros.tools.identify.signals import Floats, Indices, Series

INSTANT = 1e-9  # s


class Pace(NamedTuple):
    lag: float  # s
    slowness: float  # 1 / the fastest change; 0 is no limit


class Response:
    """Exact, as pieces that each ramp or settle: `base + slope·t + left·exp(−t/lag)`."""

    def __init__(
        self, targets: Series, start: float, falling: Pace, rising: Pace, is_speed: bool
    ) -> None:
        """A speed falls when it nears zero from either side."""
        ends = [*targets.time[1:].tolist(), targets.time[-1] + 1e3]
        pieces: list[float] = []
        time, level = float(targets.time[0]), start
        for target, end in zip(targets.value.tolist(), ends, strict=True):
            while time < end:
                left, span = level - target, end - time
                lag, slowness = falling if (left * level if is_speed else left) > 0.0 else rising
                ramp = abs(left) * slowness - lag
                if ramp > INSTANT:
                    slope = (-1.0 if left > 0.0 else 1.0) / slowness
                    pieces += (time, level, slope, 0.0, lag)
                    if (
                        is_speed
                        and level * target < 0.0
                        and abs(level) * slowness < min(ramp, span)
                    ):
                        time, level = time + abs(level) * slowness, 0.0
                    elif ramp < span:
                        time, level = time + ramp, level + slope * ramp
                    else:
                        time, level = end, level + slope * span
                else:
                    pieces += (time, target, 0.0, left, lag)
                    time, level = end, target + left * exp(-span / lag)
        self._pieces = np.array(pieces).reshape(-1, 5).T

    def at(self, time: Floats) -> Floats:
        index, since = self._locate(time)
        _, base, slope, left, lag = self._pieces[:, index]
        level: Floats = base + slope * since + left * np.exp(-since / lag)
        return level

    def integral(self, time: Floats) -> Floats:
        index, since = self._locate(time)
        whole = _area(self._pieces[:, :-1], np.diff(self._pieces[0]))
        area: Floats = np.append(0.0, whole.cumsum())[index] + _area(self._pieces[:, index], since)
        return area

    def _locate(self, time: Floats) -> tuple[Indices, Floats]:
        starts = self._pieces[0]
        index = np.maximum(np.searchsorted(starts, time, "right") - 1, 0)
        return index, np.maximum(time - starts[index], 0.0)


def _area(pieces: Floats, span: Floats) -> Floats:
    _, base, slope, left, lag = pieces
    area: Floats = (base + slope * span / 2) * span - left * lag * np.expm1(-span / lag)
    return area
