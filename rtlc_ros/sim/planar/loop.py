"""The closed loop without ROS: `planar_filter`'s own decisions, against the simulated robot."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.commands.twist import Motion
from rtlc_ros.core.decision import Decision
from rtlc_ros.gate.planar import PlanarFilterConfig, PlanarGate
from rtlc_ros.gate.planar.config import OdometryConfig, ScanConfig
from rtlc_ros.messages.channel import Message
from rtlc_ros.sim.loop import EPOCH
from rtlc_ros.sim.planar import sensors
from rtlc_ros.sim.planar.config import (
    GOALS,
    POSTS,
    SHARED,
    WALLS,
    PlanarPlannerConfig,
    PlanarPlantConfig,
)
from rtlc_ros.sim.planar.planner import RecklessPlanner
from rtlc_ros.sim.planar.robot import PlanarRobot
from rtlc_ros.sim.planar.run import PlanarRun, PlanarSample
from rtlc_ros.sim.planar.scene import Footprint

ROOM_FITS = 0.35  # m of reach and min_gap. For a larger robot, the room grows
WHEELS, SCANNER = 0, 1  # among the gate's channels


class Inputs(NamedTuple):
    """All that one cycle is given."""

    now: int
    heard: list[tuple[int, Message, int]]  # the channel, its message, and the time
    nominal: Motion

    def decided_by(self, gate: PlanarGate) -> Decision[Motion]:
        for channel, message, time in self.heard:
            gate.sensing.channels[channel].receive(message, time)
        gate.nominal.receive(Nominal(self.nominal), 0, self.now)
        return gate.decide(self.now)


class PlanarLoop:
    """The robot is as bad as `config` allows, but for the parameters given to plant and planner."""

    def __init__(
        self, config: PlanarFilterConfig, plant: Mapping[str, Any], planner: Mapping[str, Any]
    ) -> None:
        bounds = config.planar
        worst = {name: getattr(bounds, name) for name in SHARED}
        worst["command_timeout"] = bounds.horizon
        reach = Footprint(bounds.footprint, bounds.robot_radius).reach
        scale = max((reach + bounds.min_gap) / ROOM_FITS, 1.0)
        if not {"walls", "posts"} & plant.keys():
            worst |= {"walls": [scale * it for it in WALLS], "posts": [scale * it for it in POSTS]}
            planner = {"goals": [scale * it for it in GOALS], **planner}
        self.plant = PlanarPlantConfig.from_values({**worst, **plant})
        self._route, self._config = PlanarPlannerConfig.from_values(planner).route, config
        self.gate = self.make_gate()

    def make_gate(self) -> PlanarGate:
        """With the simulated odometry and scanner in place of the user's sensors."""
        config, mounting = self._config, self.plant.scanner.mounting
        kept = {name: getattr(config.scan, name) for name in ("timeout", "drop_strays")}
        gate = PlanarGate(
            replace(
                config,
                watchdog=replace(config.watchdog, shadow=False),
                driving=replace(config.driving, footprint_topic=""),
                speed=OdometryConfig(timeout=config.speed.timeout),
                scan=ScanConfig(**kept, mounting=mounting, allow_empty=True),
                sensors={},
            )
        )
        gate.sensing.channels[WHEELS].prepare(sensors.plain_odometry())
        gate.sensing.channels[SCANNER].prepare(sensors.plain_scan())
        return gate

    def cycles(self, robot: PlanarRobot) -> Iterator[tuple[Inputs, Decision[Motion]]]:
        planner, period = RecklessPlanner(self._route), self._config.planar.period
        periods = {WHEELS: sensors.ODOMETRY_PERIOD, SCANNER: self.plant.scanner.period}
        due = dict.fromkeys(periods, 0)
        for now in range(0, round(self.plant.world.duration * 1e9), round(period * 1e9)):
            heard = []
            while (time := min(due.values())) <= now:
                channel = min(due, key=due.__getitem__)
                robot.advance(time / 1e9)
                heard.append((channel, _sensed(channel, robot, EPOCH + time), EPOCH + time))
                due[channel] += round(periods[channel] * 1e9)
            robot.advance(now / 1e9)
            inputs = Inputs(
                EPOCH + now, heard, planner.command(robot.place, robot.heading, robot.time)
            )
            decision = inputs.decided_by(self.gate)
            robot.command(decision.output)
            yield inputs, decision
        robot.advance(self.plant.world.duration)

    def run(self, on_progress: Callable[[float], None] = lambda share: None) -> PlanarRun:
        robot, duration = PlanarRobot(self.plant), self.plant.world.duration
        run = PlanarRun(self._config.planar.min_gap, duration=duration, plant=self.plant)
        for inputs, decision in self.cycles(robot):
            state = robot.time, robot.base.velocity[0], robot.clearance
            run.samples.append(
                PlanarSample.of(state, inputs.nominal, decision.output, decision.status)
            )
            run.poses.append((robot.place, robot.heading))
            run.warnings |= decision.warnings
            on_progress(robot.time / duration)
        run.least_gap = robot.least_clearance
        return run


def _sensed(channel: int, robot: PlanarRobot, now: int) -> Message:
    if channel == WHEELS:
        return sensors.write_odometry(sensors.plain_odometry(), robot, now)
    return sensors.write_scan(sensors.plain_scan(), robot, now)
