"""The `model_filter` node: the safety filter for any model file."""

import sys

from rtlc_ros.core.decision import Decision
from rtlc_ros.gate.model import ModelFilterConfig, ModelGate
from rtlc_ros.msg import ModelStatus
from rtlc_ros.nodes.filter_node import FilterNode
from rtlc_ros.nodes.process import run
from rtlc_ros.sensing.vector import VectorState


class ModelFilterNode(FilterNode[ModelFilterConfig, VectorState, list[float]]):
    gate: ModelGate

    def __init__(self) -> None:
        super().__init__(ModelFilterConfig, ModelGate, ModelStatus)
        self._announced = self.gate.caution

    def describe(self, status: ModelStatus, decision: Decision[list[float]], now: int) -> None:
        status.state_age = self.gate.sources.state.age(now)
        status.nominal, status.output = self.gate.nominal.value.value, decision.output
        if self.gate.caution != self._announced:
            self._announced = self.gate.caution
            self.health.announce()


def main() -> int:
    return run(ModelFilterNode)


if __name__ == "__main__":
    sys.exit(main())
