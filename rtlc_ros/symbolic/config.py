"""The settings of a filter for a user's model."""

from dataclasses import dataclass

from rtlc_ros.core.settings import setting
from rtlc_ros.core.timing import Timing


@dataclass(frozen=True, kw_only=True)
class ModelConfig(Timing):
    solver: str = setting(
        "exact",
        "exact uses a closed form where one row decides, and elsewhere OSQP, or SciPy without it",
        choices=("exact", "osqp"),
    )
    actuator_delay: float = setting(
        0.0, "Upper bound on the dead time from decision to actuator", "s", high=5
    )
