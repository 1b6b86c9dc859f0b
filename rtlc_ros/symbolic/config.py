"""The settings of a filter for a user's model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rtlc_ros.core.settings import ConfigError, setting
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
    max_age: float = setting(
        0.0,
        "For a backup that uses the state: a state's age, plus the time until the next cycle, is "
        "at most the horizon plus this",
        "s",
        high=5,
    )

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "ModelConfig":
        for name in settings.keys() - (known := cls.declared()).keys():
            raise ConfigError(f"unknown setting '{name}'. There are {', '.join(known)}")
        return cls(**settings)

    @property
    def backup_lag(self) -> float:
        """The longest time from a measurement until the backup's command for it stops acting."""
        return self.max_age + self.horizon + self.actuator_delay
