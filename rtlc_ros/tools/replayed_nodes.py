"""What a replay must know of each filter node: its gate, and how to read its status."""

from collections.abc import Mapping
from math import inf, nan
from typing import Any

from rtlc_ros.commands.twist import Motion
from rtlc_ros.core.decision import Decision
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig, PlanarGate
from rtlc_ros.messages.channel import Message
from rtlc_ros.messages.inputs import Input
from rtlc_ros.sim.planar.run import PlanarSample
from rtlc_ros.sim.planar.scene import Footprint
from rtlc_ros.sim.run import Sample


class ReplayedCruise:
    status_type = "rtlc_ros/msg/FilterStatus"
    columns: tuple[str, ...] = Sample._fields

    def __init__(self, config: FilterConfig) -> None:
        self.gate = CruiseGate(config)
        self.unit = self.gate.guard.drive.unit

    def dated_inputs(self) -> Mapping[str, Input[Any]]:
        """Those whose age the status holds, as NAME_age."""
        return self.gate.sources.inputs

    def command(self, recorded: Any) -> float:
        """Of a status's `nominal` or `output`."""
        return float(recorded)

    def follow(self, status: Message, now: int) -> None:
        """Nothing but its inputs sways this node."""

    def sample(self, time: float, decision: Decision[Any]) -> Sample:
        speed, gap, lead_speed = self.gate.sources.latest()
        nominal = self.gate.nominal.value.value
        return Sample(time, speed, lead_speed, gap, nominal, decision.output, decision.status)


class ReplayedPlanar:
    status_type = "rtlc_ros/msg/PlanarStatus"
    columns: tuple[str, ...] = PlanarSample._fields
    unit = "m/s"

    def __init__(self, config: PlanarFilterConfig) -> None:
        self.gate = PlanarGate(config)

    def dated_inputs(self) -> Mapping[str, Input[Any]]:
        """Of several sensors, the status does not say whose age it holds."""
        first, *others = self.gate.sources.surroundings.sensors
        return {"speed": self.gate.sources.speed, **({} if others else {"sensor": first.input})}

    def command(self, recorded: Any) -> Motion:
        ahead, left, turn = map(float, recorded)
        if self.gate.config.planar.base != "car":
            return Motion(ahead, left, turn)
        return Motion(
            ahead, left, turn, turn / ahead if ahead else self.gate.guard.result.curvature
        )

    def follow(self, status: Message, now: int) -> None:
        self.gate.guard.bypass(status.bypass_left > 0.0, now)

    def sample(self, time: float, decision: Decision[Any]) -> PlanarSample:
        gate, gap = self.gate, nan
        if seen := gate.guard.seen:
            config = gate.guard.filter.config
            footprint = Footprint(config.footprint, config.robot_radius)
            gap = float(footprint.to_points(seen.obstacles.places).min(initial=inf))
        state = time, gate.sources.speed.value[0], gap
        return PlanarSample.of(state, gate.nominal.value.value, decision.output, decision.status)
