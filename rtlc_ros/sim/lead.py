"""The lead vehicle's motion."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import inf


class Lead:
    """A speed that is linear between samples, the first at time 0, and constant after the last."""

    def __init__(self, times: Sequence[float], speeds: Sequence[float]) -> None:
        self.times, self.speeds = list(times), list(speeds)
        spans = list(zip(pairwise(times), pairwise(speeds), strict=True))
        self.accels = [(v1 - v0) / (t1 - t0) for (t0, t1), (v0, v1) in spans] + [0.0]
        travels = ((v0 + v1) / 2 * (t1 - t0) for (t0, t1), (v0, v1) in spans)
        self._positions = list(accumulate(travels, initial=0.0))

    @classmethod
    def braking(cls, speed: float, decel: float = 0.0, start: float = 0.0) -> "Lead":
        """Holds `speed`, and from `start` brakes to a stop."""
        if decel == 0 or start + speed / decel == start:
            return cls([0.0], [speed])
        if start == 0:
            return cls([0.0, speed / decel], [speed, 0.0])
        return cls([0.0, start, start + speed / decel], [speed, speed, 0.0])

    def at(self, time: float) -> tuple[float, float]:
        """(Distance covered, speed)."""
        index = max(bisect_right(self.times, time) - 1, 0)
        since, start = time - self.times[index], self.speeds[index]
        speed = start + self.accels[index] * since
        return self._positions[index] + (start + speed) / 2 * since, speed

    def next_change(self, time: float) -> float:
        index = bisect_right(self.times, time)
        return self.times[index] if index < len(self.times) else inf
