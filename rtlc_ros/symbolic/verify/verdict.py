"""The answer of a check, and the time that it may take."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import Literal

from rtlc_ros.symbolic.verify.loop import Sample

Progress = Callable[[float, str], None]

REPORT_EVERY = 0.1  # s


@dataclass(frozen=True)
class Verdict:
    outcome: Literal["proved", "refuted", "undecided"]
    reason: str
    state: list[float] | None = None  # where the claim fails, or where the proof got stuck
    run: Sequence[Sample] = ()  # if refuted: a run within the model's bounds, through that state


class OutOfTime(Exception):
    pass


class Budget:
    def __init__(self, seconds: float, progress: Progress | None) -> None:
        self.task = "reading the sets"
        self._seconds, self._progress = seconds, progress
        self._began = monotonic()
        self._next_report = 0.0

    def spend(self) -> None:
        spent = monotonic() - self._began
        if spent > self._seconds:
            raise OutOfTime
        if self._progress and spent >= self._next_report:
            self._next_report = spent + REPORT_EVERY
            self._progress(spent / self._seconds, self.task)
