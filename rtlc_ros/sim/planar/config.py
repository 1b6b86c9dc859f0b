"""The parameters of `planar_plant` and `planar_planner`."""

from dataclasses import dataclass, field
from math import tau
from typing import Any

from rtlc_ros.core.polygon import Polygon
from rtlc_ros.core.settings import ConfigError, Settings, setting
from rtlc_ros.formats.node_config import NodeConfig, group
from rtlc_ros.planar import PlanarConfig

# A room of 6 by 3 m, with a door of 0.9 m in a wall across it.
WALLS = (
    *(-1, -1.5, 5, -1.5, 5, -1.5, 5, 1.5, 5, 1.5, -1, 1.5, -1, 1.5, -1, -1.5),
    *(3, -1.5, 3, -0.5, 3, 0.4, 3, 1.5),
)
POSTS = (1.5, 0.2, 0.12, 0.8, -0.9, 0.2, 2.2, 1.0, 0.08)
GOALS = (4.0, -0.05, 6.5, 1.5, 1.0, -2.5)


def _as_for_the_filter(name: str) -> Any:
    declared = PlanarConfig.declared()[name]
    return field(default=declared.default, metadata={"setting": declared})


def _check_groups(name: str, numbers: tuple[float, ...], *parts: str) -> None:
    if len(numbers) % len(parts):
        raise ConfigError(f"{name} must hold {len(parts)} numbers for each: {', '.join(parts)}")


@dataclass(frozen=True, kw_only=True)
class Body(Settings):
    """The filter takes these as bounds. The simulated robot is at each one's bad end."""

    footprint: Polygon = _as_for_the_filter("footprint")
    robot_radius: float = _as_for_the_filter("robot_radius")
    base: str = _as_for_the_filter("base")
    min_gap: float = _as_for_the_filter("min_gap")
    max_decel: float = _as_for_the_filter("max_decel")
    max_lateral_decel: float = _as_for_the_filter("max_lateral_decel")
    max_turn_decel: float = _as_for_the_filter("max_turn_decel")
    actuator_delay: float = _as_for_the_filter("actuator_delay")
    actuator_lag: float = _as_for_the_filter("actuator_lag")
    gap_error: float = _as_for_the_filter("gap_error")
    speed_error: float = _as_for_the_filter("speed_error")
    turn_error: float = _as_for_the_filter("turn_error")
    min_turn_radius: float = _as_for_the_filter("min_turn_radius")
    steering_time: float = _as_for_the_filter("steering_time")
    command_timeout: float = setting(0.1, "With no command for this long, it stops", "s", low=1e-4)

    def __post_init__(self) -> None:
        super().__post_init__()
        PlanarConfig(**{name: getattr(self, name) for name in SHARED})  # for its checks


SHARED = Body.declared().keys() & PlanarConfig.declared().keys()


@dataclass(frozen=True, kw_only=True)
class Scanner(Settings):
    period: float = setting(0.1, "Time between scans", "s", low=0.01, high=10)
    beams: int = setting(720, "In one scan", low=2, high=20_000)
    field_of_view: float = setting(tau, "Centred on its own x axis", "rad", low=0.01, high=tau)
    mounting: tuple[float, ...] = setting(
        (0.0, 0.0, 0.0), "[x, y, yaw] in the robot's frame", low=-100, high=100
    )


@dataclass(frozen=True, kw_only=True)
class World(Settings):
    duration: float = setting(15.0, "Length of the run; 0 for no end", "s")
    walls: tuple[float, ...] = setting(
        (), "x and y of both ends of each. With no walls and no posts, a room", "m", low=-1e6
    )
    posts: tuple[float, ...] = setting((), "x, y and radius of each", "m", low=-1e6)
    report: str = setting("", "A JSON file to write the closing report to")

    def __post_init__(self) -> None:
        if not (self.walls or self.posts):
            object.__setattr__(self, "walls", WALLS)
            object.__setattr__(self, "posts", POSTS)
        super().__post_init__()
        _check_groups("walls", self.walls, "x1", "y1", "x2", "y2")
        _check_groups("posts", self.posts, "x", "y", "radius")
        if min(self.posts[2::3], default=1.0) <= 0.0:
            raise ConfigError("posts must each have a radius above 0")


@dataclass(frozen=True, kw_only=True)
class Route(Settings):
    goals: tuple[float, ...] = setting(
        (), "x and y of each, taken in turn. Default: some that lie behind walls", "m", low=-1e6
    )
    speed: float = setting(1.0, "The speed that it asks for", "m/s", high=100)

    def __post_init__(self) -> None:
        object.__setattr__(self, "goals", self.goals or GOALS)
        super().__post_init__()
        _check_groups("goals", self.goals, "x", "y")


@dataclass(frozen=True)
class PlanarPlantConfig(NodeConfig):
    node = "planar_plant"

    world: World = group(World)
    body: Body = group(Body)
    scanner: Scanner = group(Scanner, "scan.")


@dataclass(frozen=True)
class PlanarPlannerConfig(NodeConfig):
    node = "planar_planner"

    route: Route = group(Route)
