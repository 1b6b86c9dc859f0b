"""The timing settings that every filter has."""

from dataclasses import dataclass

from rtlc_ros.core.settings import ConfigError, Settings, setting

MAX_HISTORY = 20_000  # commands; older ones count as unknown


@dataclass(frozen=True, kw_only=True)
class Timing(Settings):
    period: float = setting(
        0.05, "Time between control cycles (dt)", "s", low=1e-4, high=10, fixed=True
    )
    horizon: float = setting(
        None,
        "How long a command is certified for (Δt). A cycle may be late by horizon - period. "
        "Default: twice the period, and at least 0.1 s",
        "s",
        low=1e-4,
        high=20,
    )
    state_timeout: float = setting(
        None,
        "Age at which the state counts as lost. Default: three periods, and at least 0.5 s",
        "s",
        low=1e-4,
        high=60,
    )
    nominal_timeout: float = setting(
        None,
        "Age at which the planner's command counts as lost. Default: three periods, and at "
        "least 0.5 s",
        "s",
        low=1e-4,
        high=60,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        # With horizon == period the output chatters between its limits.
        self._derive("horizon", max(2 * self.period, 0.1))
        self._derive("state_timeout", max(3 * self.period, 0.5))
        self._derive("nominal_timeout", max(3 * self.period, 0.5))
        if self.horizon < self.period:
            raise ConfigError(
                f"horizon ({self.horizon:g} s) must be at least the period ({self.period:g} s)"
            )

    def history_length(self, delay: float) -> int:
        """Enough commands to cover the oldest usable state, at up to eight steps a period."""
        return min(int(8 * (delay + self.state_timeout) / self.period) + 2, MAX_HISTORY)
