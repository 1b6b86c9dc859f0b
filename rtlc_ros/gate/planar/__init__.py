"""The parts of the `planar_filter` node, put together."""

from rtlc_ros.commands.ackermann import AckermannCommand
from rtlc_ros.commands.channel import CommandKind
from rtlc_ros.commands.twist import Motion, TwistCommand
from rtlc_ros.gate.cycle import Gate
from rtlc_ros.gate.planar.config import ACKERMANNS, PlanarFilterConfig
from rtlc_ros.gate.planar.guard import PlanarGuard
from rtlc_ros.sensing.planar import PlanarSensing, PlanarState

__all__ = ["PlanarFilterConfig", "PlanarGate"]


class PlanarGate(Gate[PlanarFilterConfig, PlanarState, Motion]):
    guard: PlanarGuard

    def __init__(self, config: PlanarFilterConfig) -> None:
        self.sources = PlanarSensing(
            config.speed, config.all_sensors, config.surroundings, config.driving.footprint_topic
        )
        commands: CommandKind[Motion] = TwistCommand()
        if config.command.type in ACKERMANNS:
            commands = AckermannCommand(config.command.wheelbase, config.planar.max_decel)
        guard = PlanarGuard(config)
        super().__init__(config, self.sources, guard, commands, config.command.idle_after)
        self.configure(config)

    def configure(self, config: PlanarFilterConfig) -> None:
        self.guard.configure(config)
        super().configure(config)
        timeouts = [sensor.timeout for sensor in config.all_sensors.values()]
        self.sources.configure(config.planar, config.speed.timeout, timeouts)
        if isinstance(self.commands.kind, AckermannCommand):
            self.commands.kind.max_decel = config.planar.max_decel
