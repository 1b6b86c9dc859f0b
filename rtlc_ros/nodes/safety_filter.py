"""The `safety_filter` node: between a planner and an actuator."""

import sys

from geometry_msgs.msg import AccelStamped

from rtlc_ros.core.timing import Timing
from rtlc_ros.gate.acc_gate import AccGate
from rtlc_ros.gate.config import FilterConfig
from rtlc_ros.gate.decision import Decision
from rtlc_ros.msg import FilterStatus, VehicleState
from rtlc_ros.nodes.filter_node import FilterNode
from rtlc_ros.nodes.health import Health
from rtlc_ros.nodes.parameters import Parameters
from rtlc_ros.nodes.process import run
from rtlc_ros.nodes.topics import EVERY_ONE, HEAR_ANYONE, LATEST, from_stamp, to_stamp


class SafetyFilter(FilterNode):
    def __init__(self) -> None:
        super().__init__(FilterConfig.node)
        self.parameters = Parameters(self, FilterConfig, self._reconfigure)
        self.gate = AccGate(self.parameters.config)
        self.watchdog = self.gate.watchdog
        self.output = self.create_publisher(AccelStamped, "cmd_safe", LATEST)
        self._status = self.create_publisher(FilterStatus, "filter_status", EVERY_ONE)
        subscriptions = [
            self.create_subscription(VehicleState, "state", self._on_state, HEAR_ANYONE),
            self.create_subscription(AccelStamped, "cmd_nominal", self._on_nominal, HEAR_ANYONE),
        ]
        self.health = Health(self, subscriptions)

    @property
    def timing(self) -> Timing:
        return self.gate.config.acc

    def decide(self, now: int) -> Decision[float]:
        return self.gate.decide(now)

    def full_stop(self, reason: str) -> Decision[float]:
        return self.gate.full_stop(reason)

    def send(self, decision: Decision[float], now: int, solve_time: float) -> None:
        command = AccelStamped()
        command.header.stamp = to_stamp(now)
        command.accel.linear.x = decision.output
        self.output.publish(command)
        age = self.gate.state.age(now)
        self._status.publish(
            FilterStatus(
                header=command.header,
                status=int(decision.status),
                reason=decision.reason,
                warnings=int(decision.warnings),
                margin=decision.margin,
                nominal=self.gate.nominal.value,
                output=decision.output,
                nominal_age=self.gate.nominal.age(now),
                state_age=age,
                speed_age=age,
                gap_age=age,
                lead_speed_age=age,
                solve_time=solve_time,
                latched=bool(self.watchdog.latched),
            )
        )

    def _reconfigure(self, config: FilterConfig) -> None:
        self.gate.configure(config)

    def _on_state(self, state: VehicleState) -> None:
        values = state.speed, state.gap, state.lead_speed
        self.gate.state.receive(values, from_stamp(state.header.stamp), self.now())

    def _on_nominal(self, command: AccelStamped) -> None:
        stamp = from_stamp(command.header.stamp)
        self.gate.nominal.receive(command.accel.linear.x, stamp, self.now())


def main() -> int:
    return run(SafetyFilter)


if __name__ == "__main__":
    sys.exit(main())
