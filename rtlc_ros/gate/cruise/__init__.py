"""The parts of the `safety_filter` node, put together."""

from rtlc_ros.commands.longitudinal import Longitudinal
from rtlc_ros.gate.cruise.config import FilterConfig
from rtlc_ros.gate.cruise.guard import CruiseGuard
from rtlc_ros.gate.cycle import Gate
from rtlc_ros.sensing.lead import LeadSensing, LeadState

__all__ = ["CruiseGate", "FilterConfig"]


class CruiseGate(Gate[FilterConfig, LeadState, float]):
    guard: CruiseGuard

    def __init__(self, config: FilterConfig) -> None:
        self.sources = LeadSensing(config.sources)
        self._fields = Longitudinal(config.command, config.acc)
        guard, idle_after = CruiseGuard(config), config.command.idle_after
        super().__init__(config, self.sources, guard, self._fields, idle_after, config.manual)
        self.configure(config)

    def configure(self, config: FilterConfig) -> None:
        self.guard.configure(config)
        super().configure(config)
        self.sources.configure(config.sources, config.acc)
        self._fields.vehicle, method = config.acc, config.acc.method
        self.caution = "" if method == "rtlc" else f"method {method} carries no guarantee"
