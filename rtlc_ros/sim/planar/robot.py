"""The robot in its scene, and the least clearance that it has had."""

from cmath import rect
from math import isfinite

from rtlc_ros.commands.twist import Motion
from rtlc_ros.core import ConfigError
from rtlc_ros.sim.planar.base import Base
from rtlc_ros.sim.planar.config import PlanarPlantConfig
from rtlc_ros.sim.planar.scene import Footprint, Scene

MAX_STEP = 0.002  # s


class PlanarRobot:
    """It starts at the origin, facing along x. If it touches anything, it stays there."""

    def __init__(self, config: PlanarPlantConfig) -> None:
        self.config, self.scene, self.base = config, Scene(config.world), Base(config.body)
        self.footprint = Footprint(config.body.footprint, config.body.robot_radius)
        self.time, self.place, self.heading = 0.0, 0j, 0.0
        self.least_clearance = self.clearance
        self._slack = 0.0  # how far it can move without setting a new least clearance
        if not self.least_clearance:
            raise ConfigError("the robot starts at (0, 0), where it touches a wall or a post")

    @property
    def clearance(self) -> float:
        return self.scene.clearance(self.footprint, self.place, self.heading)

    def command(self, motion: Motion) -> None:
        self.base.command(motion if isfinite(sum(motion)) else Motion(), self.time)

    def advance(self, until: float) -> None:
        while self.time < until:
            end = min(until, self.time + MAX_STEP, self.base.apply_due_commands(self.time))
            if self.least_clearance:
                self._move(end - self.time)
            else:
                self.base.velocity = 0.0, 0.0, 0.0
            self.time = end

    def _move(self, step: float) -> None:
        before = self.base.velocity
        self.base.run(step)
        ahead, left, turn = (
            (old + new) * step / 2 for old, new in zip(before, self.base.velocity, strict=True)
        )
        way = complex(ahead, left)
        self.place += way * rect(1.0, self.heading + turn / 2)
        self.heading += turn
        self._slack -= abs(way) + abs(turn) * self.footprint.reach
        if self._slack < -1e-6:
            clearance = self.clearance
            self.least_clearance = min(self.least_clearance, clearance)
            self._slack = clearance - self.least_clearance
