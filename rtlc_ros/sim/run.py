"""The record of one closed-loop run."""

from collections import Counter
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

from rtlc_ros.core import Status
from rtlc_ros.core.decision import warning_texts


class Sample(NamedTuple):
    time: float
    speed: float
    lead_speed: float
    gap: float
    nominal: float
    output: float
    status: Status


def steps_by_name(counts: Counter[Status]) -> dict[str, int]:
    return {status.name: counts[status] for status in Status}


@dataclass
class Run:
    required_gap: float
    samples: list[Sample] = field(default_factory=list)
    least_gap: float = inf  # in continuous time
    duration: float = 0.0
    command_unit: str = "m/s²"
    warnings: int = 0

    @property
    def gap_held(self) -> bool:
        return self.least_gap >= self.required_gap

    def summary(self) -> dict[str, Any]:
        counts = Counter(sample.status for sample in self.samples)
        late = [sample.output for sample in self.samples if sample.time >= self.duration - 10]
        warnings = warning_texts(self.warnings)
        first_sight = next((sample for sample in self.samples if sample.gap < inf), None)
        if first_sight and first_sight.status == Status.INFEASIBLE:
            warnings.append("the lead was too close from the moment it was seen")
        return {
            "gap_held": self.gap_held,
            "min_gap": self.least_gap,
            "required_gap": self.required_gap,
            "final_gap": self.samples[-1].gap if self.samples else None,
            "duration": self.duration,
            "lowest_output": min((sample.output for sample in self.samples), default=None),
            "final_swing": max(late) - min(late) if late else None,
            "steps": steps_by_name(counts),
            "warnings": warnings,
        }
