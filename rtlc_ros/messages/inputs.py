"""The newest sample of one input, and whether it can be trusted."""

from math import inf
from typing import Generic, TypeVar

from rtlc_ros.core.status import Fault, Status

Value = TypeVar("Value")


class Input(Generic[Value]):
    def __init__(self, name: str, placeholder: Value) -> None:
        self.name = name
        self.timeout = 0.0
        self.stamp_tolerance = 0.0
        self.clock_step = 0.0  # s; a simulated clock may trail the stamps by this much
        self.received = 0
        self._skew = 0.0
        self.value = placeholder
        self.clear()

    def clear(self) -> None:
        # None, not 0: under simulated time, 0 would make a missing sample look fresh.
        self.time: int | None = None
        self.is_from_the_future = False

    def admits(self, stamp: int, now: int) -> bool:
        """One from the future is not kept: every honest sample after it would seem out of order."""
        self.received += 1
        if (skew := (stamp - now) * 1e-9) > self.stamp_tolerance + self.clock_step:
            if not self._skew / 2 < skew <= self._skew * 2:  # so that the reason keeps its words
                self._skew = skew
            self.is_from_the_future = True
        elif not stamp or self.time is None or stamp >= self.time or self.time > now:
            self.is_from_the_future = False
        return skew <= self.stamp_tolerance + self.clock_step

    def receive(self, value: Value, stamp: int, now: int) -> bool:
        """Offer a sample, and learn if it was kept. A stamp of 0 stands for `now`."""
        time = min(stamp, now) if stamp else now
        if not self.admits(stamp, now) or (self.time is not None and time < self.time <= now):
            return False
        self.value, self.time = value, time
        return True

    def age(self, now: int) -> float:
        return inf if self.time is None or self.time > now else (now - self.time) / 1e9

    def fault(self, now: int) -> Fault | None:
        if self.is_from_the_future:
            return Status.INVALID, (
                f"{self.name} is stamped about {self._skew:.2g} s in the future, beyond "
                f"stamp_tolerance ({self.stamp_tolerance:g} s). Synchronise the clocks, and "
                "check use_sim_time"
            )
        if self.time is None:
            return Status.STALE, f"waiting for {self.name}"
        if self.age(now) > self.timeout:
            return Status.STALE, f"{self.name} is lost: no stamp within {self.timeout:g} s"
        return None
