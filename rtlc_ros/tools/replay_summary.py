"""What a replay found, in bounded memory."""

from collections import Counter
from dataclasses import asdict, dataclass
from math import inf
from typing import Any

from rtlc_ros.core import Status
from rtlc_ros.core.decision import cause, warning_texts
from rtlc_ros.sim.run import Step, steps_by_name
from rtlc_ros.tools.replay import Replayed

MAX_INTERVENTIONS = 1000  # listed; all are counted
MAX_POINTS = 4000  # for the plot
JOIN_WITHIN = 0.5  # s


@dataclass
class Intervention:
    start: float
    end: float
    status: str
    reason: str
    lowest_output: float
    least_gap: float


class ReplaySummary:
    def __init__(self) -> None:
        self.interventions: list[Intervention] = []
        self.points: list[Any] = []
        self.steps: Counter[Status] = Counter()
        self.intervention_count = self.compared = self.agreed = 0
        self.duration, self.least_gap = 0.0, inf
        self._current: Intervention | None = None
        self._warnings, self._stride = 0, 1

    def add(self, replayed: Replayed) -> None:
        sample, decision, matches = replayed
        self._thin(sample)
        self.steps[sample.status] += 1
        self.duration, self.least_gap = sample.time, min(self.least_gap, sample.gap)
        self._warnings |= decision.warnings
        if matches is not None:
            self.compared += 1
            self.agreed += matches
        if sample.status == Status.PASSED:
            return
        current = self._current
        if not (
            current
            and cause(current.reason) == cause(decision.reason)
            and sample.time - current.end <= JOIN_WITHIN
        ):
            current = Intervention(sample.time, 0.0, sample.status.name, decision.reason, inf, inf)
            self._current = current
            self.intervention_count += 1
            if len(self.interventions) < MAX_INTERVENTIONS:
                self.interventions.append(current)
        current.end = sample.time
        current.lowest_output = min(current.lowest_output, sample.output)
        current.least_gap = min(current.least_gap, sample.gap)

    def summary(self) -> dict[str, Any]:
        return {
            "duration": self.duration,
            "min_gap": self.least_gap,
            "steps": steps_by_name(self.steps),
            "warnings": warning_texts(self._warnings),
            "recorded_decisions": self.compared,
            "matching_decisions": self.agreed,
            "intervention_count": self.intervention_count,
            "interventions": [asdict(intervention) for intervention in self.interventions],
        }

    def _thin(self, sample: Step) -> None:
        """Each point is the gravest sample of its stretch, so that no intervention vanishes."""
        if self.steps.total() % self._stride:
            self.points[-1] = max(self.points[-1], sample, key=_gravity)
            return
        if len(self.points) == MAX_POINTS:
            pairs = zip(self.points[::2], self.points[1::2], strict=True)
            self.points, self._stride = (
                [max(pair, key=_gravity) for pair in pairs],
                2 * self._stride,
            )
        self.points.append(sample)


def _gravity(sample: Step) -> tuple[int, float]:
    return sample.status, -sample.output
