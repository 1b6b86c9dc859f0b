"""A differential-drive robot among round obstacles, and a planner that ignores them."""

from dataclasses import dataclass
from math import atan2, cos, hypot, inf, remainder, sin, tau

from rtlc_ros.core.settings import ConfigError, Settings, setting
from rtlc_ros.formats.node_config import NodeConfig, group

MAX_STEP = 0.001  # s


@dataclass(frozen=True, kw_only=True)
class World(Settings):
    period: float = setting(0.02, "Time between odometry messages", "s", low=1e-4, high=10)
    duration: float = setting(20.0, "Length of the run; 0 for no end", "s")
    radius: float = setting(0.25, "The robot's radius", "m")
    obstacles: tuple[float, ...] = setting((), "x, y and radius of each", "m", low=-1e6)
    command_timeout: float = setting(0.2, "With no command for this long, it stops", "s", low=1e-4)

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.obstacles) % 3:
            raise ConfigError("obstacles must hold three numbers for each: x, y and radius")

    @property
    def circles(self) -> list[tuple[float, ...]]:
        return [self.obstacles[index : index + 3] for index in range(0, len(self.obstacles), 3)]


@dataclass(frozen=True, kw_only=True)
class GoalPlanner(Settings):
    goal: tuple[float, ...] = setting(
        (9.0, 0.0), "Where to drive, in a straight line", "m", low=-1e6
    )
    speed: float = setting(1.0, "The top speed", "m/s")

    def command(self, x: float, y: float, yaw: float) -> tuple[float, float]:
        ahead, aside = self.goal[0] - x, self.goal[1] - y
        distance, turn = hypot(ahead, aside), remainder(atan2(aside, ahead) - yaw, tau)
        if distance < 0.05:
            return 0.0, 0.0
        return min(self.speed, distance), min(max(turn, -1.5), 1.5)


@dataclass(frozen=True)
class RobotPlantConfig(NodeConfig):
    node = "robot_plant"

    world: World = group(World)


@dataclass(frozen=True)
class RobotPlannerConfig(NodeConfig):
    node = "robot_planner"

    planner: GoalPlanner = group(GoalPlanner)


class Robot:
    def __init__(self, world: World) -> None:
        self._world, self._circles = world, world.circles
        self.time = self.x = self.y = self.yaw = 0.0
        self.least_clearance = self.clearance
        self.command(0.0, 0.0)

    @property
    def clearance(self) -> float:
        distances = (hypot(self.x - x, self.y - y) - radius for x, y, radius in self._circles)
        return min(distances, default=inf) - self._world.radius

    def command(self, speed: float, turn_rate: float) -> None:
        self.speed, self.turn_rate = speed, turn_rate
        self._stops_at = self.time + self._world.command_timeout

    def advance(self, until: float) -> None:
        while self.time < until:
            if self.time >= self._stops_at:
                self.command(0.0, 0.0)
            end = min(until, self.time + MAX_STEP, self._stops_at)
            half_turn = self.turn_rate * (end - self.time) / 2
            chord = (
                self.speed * (end - self.time) * (sin(half_turn) / half_turn if half_turn else 1)
            )
            self.x += chord * cos(self.yaw + half_turn)
            self.y += chord * sin(self.yaw + half_turn)
            self.yaw += 2 * half_turn
            self.time = end
            self.least_clearance = min(self.least_clearance, self.clearance)
