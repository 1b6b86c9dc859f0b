"""The record of one closed-loop run."""

from collections import Counter
from dataclasses import dataclass, field
from math import inf
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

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


class Step(Protocol):
    """What the samples of every filter have."""

    @property
    def time(self) -> float: ...
    @property
    def gap(self) -> float: ...
    @property
    def output(self) -> float: ...
    @property
    def status(self) -> Status: ...


StepT = TypeVar("StepT", bound=Step)


def steps_by_name(counts: Counter[Status]) -> dict[str, int]:
    return {status.name: counts[status] for status in Status}


@dataclass
class Record(Generic[StepT]):
    required_gap: float
    samples: list[StepT] = field(default_factory=list)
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
        return {
            "gap_held": self.gap_held,
            "min_gap": self.least_gap,
            "required_gap": self.required_gap,
            "final_gap": self.samples[-1].gap if self.samples else None,
            "duration": self.duration,
            "lowest_output": min((sample.output for sample in self.samples), default=None),
            "final_swing": max(late) - min(late) if late else None,
            "steps": steps_by_name(counts),
            "warnings": self.warning_texts(),
        }

    def warning_texts(self) -> list[str]:
        return warning_texts(self.warnings)


class Run(Record[Sample]):
    """Behind a lead."""

    def warning_texts(self) -> list[str]:
        warnings = super().warning_texts()
        first_sight = next((sample for sample in self.samples if sample.gap < inf), None)
        if first_sight and first_sight.status == Status.INFEASIBLE:
            warnings.append("the lead was too close from the moment it was seen")
        return warnings
