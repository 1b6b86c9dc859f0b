"""The `safety_filter` node: between a planner and an actuator."""

import sys

from rtlc_ros.core.decision import Decision
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.msg import FilterStatus
from rtlc_ros.nodes.filter_node import FilterNode
from rtlc_ros.nodes.process import run
from rtlc_ros.sensing.lead import LeadState


class SafetyFilter(FilterNode[FilterConfig, LeadState, float]):
    gate: CruiseGate

    def __init__(self) -> None:
        super().__init__(FilterConfig, CruiseGate, FilterStatus)

    def describe(self, status: FilterStatus, decision: Decision[float], now: int) -> None:
        ages = self.gate.sources.ages(now)
        status.speed_age, status.gap_age, status.lead_speed_age = ages
        status.state_age = max(ages)
        status.nominal, status.output = self.gate.nominal.value.value, decision.output


def main() -> int:
    return run(SafetyFilter)


if __name__ == "__main__":
    sys.exit(main())
