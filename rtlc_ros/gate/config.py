"""The parameters of the `safety_filter` node."""

from dataclasses import dataclass

from rtlc_ros.acc import AccConfig
from rtlc_ros.core.settings import Settings, setting
from rtlc_ros.formats.bundle import Bundle, group
from rtlc_ros.gate.watchdog import WatchdogConfig


@dataclass(frozen=True, kw_only=True)
class GateConfig(Settings):
    stop_decel: float = setting(
        2.0,
        "Braking of the gentle stop when the planner is lost. max_decel caps it",
        "m/s²",
        low=0.01,
        high=100,
    )


@dataclass(frozen=True)
class FilterConfig(Bundle):
    node = "safety_filter"

    acc: AccConfig = group(AccConfig)
    watchdog: WatchdogConfig = group(WatchdogConfig)
    gate: GateConfig = group(GateConfig)
