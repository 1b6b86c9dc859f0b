"""How often the messages of one stream come, and how late, in bounded memory."""

from collections import deque
from math import nan
from statistics import median

KEPT = 500  # recent messages


class Traffic:
    def __init__(self) -> None:
        self.count = 0
        self.greatest_age = 0.0  # s that a sample reached before the next one came
        self._dates: deque[int] = deque(maxlen=KEPT)
        self._latencies: deque[float] = deque(maxlen=KEPT)

    def add(self, stamp: int, now: int) -> None:
        self.count += 1
        self.wait_until(now)
        date = stamp or now
        if self._dates and date < self._dates[-1] - 1e9:  # the clock has jumped back
            self._dates.clear()
        if not self._dates or date > self._dates[-1]:  # echoes share a stamp
            self._dates.append(date)
        if stamp:
            self._latencies.append((now - stamp) / 1e9)

    def wait_until(self, now: int) -> None:
        if self._dates:
            self.greatest_age = max(self.greatest_age, (now - self._dates[-1]) / 1e9)

    @property
    def rate(self) -> float:
        """Hz. NaN until two stamps differ."""
        dates = self._dates
        return (len(dates) - 1) * 1e9 / (dates[-1] - dates[0]) if len(dates) > 1 else nan

    @property
    def latency(self) -> float:
        """The median of the seconds from stamp to arrival. NaN without stamps."""
        return median(self._latencies) if self._latencies else nan

    @property
    def least_latency(self) -> float:
        return min(self._latencies, default=nan)
