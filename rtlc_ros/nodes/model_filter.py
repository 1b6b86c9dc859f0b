"""The `model_filter` node: the safety filter for any model file."""

import sys

from rtlc_ros.gate.decision import Decision
from rtlc_ros.gate.model_gate import ModelFilterConfig, ModelGate
from rtlc_ros.msg import ModelStatus
from rtlc_ros.nodes.filter_node import FilterNode
from rtlc_ros.nodes.process import run


class ModelFilterNode(FilterNode):
    gate: ModelGate

    def __init__(self) -> None:
        super().__init__(ModelFilterConfig, ModelGate, ModelStatus)

    def describe(self, status: ModelStatus, decision: Decision[list[float]], now: int) -> None:
        status.state_age = self.gate.state.age(now)
        status.nominal, status.output = self.gate.nominal.value, decision.output


def main() -> int:
    return run(ModelFilterNode)


if __name__ == "__main__":
    sys.exit(main())
