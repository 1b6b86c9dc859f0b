"""What the user promises about the vehicle, its sensors and the lead."""

from dataclasses import dataclass

from rtlc_ros.core.settings import ConfigError, setting
from rtlc_ros.core.timing import Timing


@dataclass(frozen=True, kw_only=True)
class AccConfig(Timing):
    """Settings of `AccFilter`, in SI units. An impossible one raises `ConfigError`."""

    method: str = setting(
        "rtlc",
        "The constraint. Only rtlc carries the guarantee",
        choices=("rtlc", "rtlc_paper", "tlc", "event_tlc", "hocbf"),
    )
    solver: str = setting("exact", "How the QP is solved", choices=("exact", "osqp"))
    min_gap: float = setting(10.0, "The gap to keep", "m", high=1000)
    max_accel: float = setting(3.924, "The largest command", "m/s²", high=100)
    max_decel: float = setting(
        6.867,
        "Full braking: the hardest command, which the vehicle delivers to within accel_error",
        "m/s²",
        low=0.01,
        high=100,
    )
    max_planner_decel: float = setting(
        0.0,
        "The planner's own braking passes up to this, where it exceeds max_decel. 0 is off",
        "m/s²",
        high=100,
    )
    lead_max_decel: float = setting(
        9.81, "The hardest that the lead brakes. 0 is a lead that never slows", "m/s²", high=100
    )
    mass: float = setting(1650.0, "The vehicle's mass. It only scales the drag", "kg", low=0.01)
    drag: tuple[float, float, float] = setting(
        (0.0, 0.0, 0.0), "(f0, f1, f2): the resistance is at least f0 + f1 v + f2 v² newtons"
    )
    actuator_delay: float = setting(
        0.0, "Upper bound on the dead time from decision to actuator", "s", high=5
    )
    actuator_lag: float = setting(
        0.0, "Upper bound on the actuator's first-order time constant", "s", high=5
    )
    actuator_varies: bool = setting(
        False,
        "Dead time and lag may change at any moment, within their bounds, and a command may be "
        "lost if the next comes within the horizon",
    )
    brake_rate: float = setting(
        0.0, "The slowest that braking builds up. 0 is off", "m/s³", high=10_000
    )
    oncoming_speed: float = setting(
        0.0,
        "What is seen to come toward the vehicle may do so this fast. 0 makes that a fault",
        "m/s",
        high=100,
    )
    gap_error: float = setting(0.0, "Upper bound on the error of the gap", "m", high=100)
    speed_error: float = setting(0.0, "Upper bound on the error of the speed", "m/s", high=100)
    lead_speed_error: float = setting(
        0.0, "Upper bound on the error of the lead's speed", "m/s", high=100
    )
    accel_error: float = setting(
        0.0, "Upper bound on unmodelled acceleration: slope, weak brakes", "m/s²", high=100
    )
    cross_check: bool = setting(
        False,
        "Check each sample against the earlier ones, so that INFEASIBLE means a broken assumption "
        "and a lead speed that contradicts the gap is not trusted",
    )
    smoothing: float = setting(
        0.0, "Comfort: ease up to the limit over this long, clear of noise. 0 is off", "s", high=20
    )
    time_headway: float = setting(
        0.0, "Comfort: follow this far behind, beyond min_gap. 0 is off", "s", high=20
    )
    comfort_decel: float = setting(
        0.0, "Comfort: brake early, and no harder than this. 0 is off", "m/s²", high=100
    )
    max_jerk: float = setting(
        0.0, "Comfort: the fastest change that the filter makes. 0 is off", "m/s³", high=1000
    )
    hocbf_gains: tuple[float, float] = setting((1.0, 1.0), "(p1, p2) of hocbf", "1/s", low=1e-6)
    event_box: tuple[float, float] = setting(
        (0.5, 1.0), "How far (speed, gap) may move before event_tlc makes a new row"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.assured_decel < 0.005:
            raise ConfigError(
                f"accel_error ({self.accel_error:g}) must be below max_decel "
                f"({self.max_decel:g}), or the vehicle may never stop"
            )
        for name in ("comfort_decel", "max_jerk", "brake_rate", "smoothing"):
            if 0.0 < getattr(self, name) < 0.01:
                raise ConfigError(f"{name} must be 0, for off, or at least 0.01")

    @property
    def assured_decel(self) -> float:
        """The deceleration that full braking gives at the least, drag aside."""
        return self.max_decel - self.accel_error

    @property
    def response_time(self) -> float:
        """From a decision until full braking has replaced it, at the worst."""
        return self.horizon + self.actuator_delay + self.actuator_lag

    @property
    def is_rough(self) -> bool:
        """The actuator is bounded by lemma 5's envelope."""
        return self.actuator_varies or self.brake_rate > 0.0
