"""What the user promises about the robot, its sensors and its obstacles."""

from dataclasses import dataclass

from rtlc_ros.core.polygon import Polygon, polygon_or_nothing
from rtlc_ros.core.settings import ConfigError, fixed, setting
from rtlc_ros.core.timing import Timing
from rtlc_ros.planar.pieces import convex_pieces

Twist = tuple[float, float, float]  # vx, vy and the turn rate


@dataclass(frozen=True, kw_only=True)
class PlanarConfig(Timing):
    """Settings of `PlanarFilter`, in SI units. An impossible one raises `ConfigError`."""

    footprint: Polygon = setting(
        (), 'The outline, as in Nav2: "[[x, y], ...]", with x ahead', parse=polygon_or_nothing
    )
    robot_radius: float = setting(0.0, "Of a round robot, if there is no footprint", "m", high=100)
    base: str = fixed(
        "holonomic",
        "How the robot can move. holonomic also covers a differential base, except for steering",
        choices=("holonomic", "differential", "car"),
    )
    avoid: str = setting(
        "slow", "slow keeps the path; steer may leave it to keep going", choices=("slow", "steer")
    )
    min_gap: float = setting(0.05, "The gap to keep all round", "m", high=100)
    max_decel: float = setting(
        1.0, "How fast the forward speed always falls when set to 0", "m/s²", low=0.01, high=100
    )
    max_lateral_decel: float = setting(
        0.0, "The same for the sideways speed. 0 is max_decel", "m/s²", high=100
    )
    max_turn_decel: float = setting(
        2.0, "The same for the turn rate", "rad/s²", low=0.01, high=1000
    )
    actuator_delay: float = setting(
        0.0, "Upper bound on the dead time from decision to actuator", "s", high=5
    )
    actuator_lag: float = setting(
        0.0, "Upper bound on the time constant of the speed controllers", "s", high=5
    )
    gap_error: float = setting(0.0, "Upper bound on the error of a point's place", "m", high=100)
    speed_error: float = setting(
        0.0, "Upper bound on the error of each speed, as measured and as driven", "m/s", high=10
    )
    turn_error: float = setting(0.0, "The same for the turn rate", "rad/s", high=10)
    obstacle_speed: float = setting(
        0.0, "Obstacles may move this fast; the robot stands before they reach it", "m/s", high=100
    )
    unseen_speed: float = setting(
        0.3, "The speed of its fastest point, toward space that no sensor sees", "m/s", high=100
    )
    min_turn_radius: float = setting(0.0, "car: the radius at full lock", "m", high=1000)
    steering_time: float = setting(
        0.5, "car: the longest that the steering takes to reach a command", "s", high=10
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.footprint or self.robot_radius):
            raise ConfigError("footprint or robot_radius is needed")
        if self.footprint:
            convex_pieces(self.footprint)
        if self.base == "car" and self.min_turn_radius < 0.01:
            raise ConfigError("min_turn_radius is needed for a car, and must be at least 0.01 m")
        if 0.0 < self.max_lateral_decel < 0.01:
            raise ConfigError("max_lateral_decel must be 0, for max_decel, or at least 0.01")

    @property
    def decels(self) -> Twist:
        return self.max_decel, self.max_lateral_decel or self.max_decel, self.max_turn_decel

    @property
    def errors(self) -> Twist:
        sideways = self.speed_error if self.base == "holonomic" else 0.0
        return self.speed_error, sideways, self.turn_error

    @property
    def response_time(self) -> float:
        """From a decision until braking has replaced it, at the worst."""
        return self.horizon + self.actuator_delay + self.actuator_lag
