"""The record of one run of the footprint filter."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rtlc_ros.core import Status
from rtlc_ros.sim.planar.config import PlanarPlantConfig
from rtlc_ros.sim.run import Record


class PlanarSample(NamedTuple):
    """`speed`, `nominal` and `output` are forward speeds. The gap is the footprint's, all round."""

    time: float
    speed: float
    gap: float
    nominal: float
    nominal_left: float
    nominal_turn: float
    output: float
    output_left: float
    output_turn: float
    status: Status

    @classmethod
    def of(
        cls,
        state: tuple[float, float, float],
        nominal: Sequence[float],
        output: Sequence[float],
        status: int,
    ) -> "PlanarSample":
        return cls._make([*state, *map(float, (*nominal[:3], *output[:3])), Status(status)])


@dataclass
class PlanarRun(Record[PlanarSample]):
    command_unit: str = "m/s"
    plant: PlanarPlantConfig | None = None  # a replay has none, and no poses
    poses: list[tuple[complex, float]] = field(default_factory=list)  # one for each sample
