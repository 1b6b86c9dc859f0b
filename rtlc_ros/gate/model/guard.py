"""The filter for a user's model, as the cycle drives it."""

from math import nan

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core.decision import Decision
from rtlc_ros.core.status import Status
from rtlc_ros.sensing.vector import VectorSensing, VectorState
from rtlc_ros.symbolic import ModelFilter

Control = list[float]


class ModelGuard:
    def __init__(self, guard: ModelFilter, sensing: VectorSensing) -> None:
        self._filter, self._sensing = guard, sensing
        self._unknown = VectorState([nan] * len(guard.model.states), 0.0)

    def step(
        self, state: VectorState | None, nominal: Nominal[Control], elapsed: float, now: int
    ) -> Decision[Control]:
        values, age, parameters = state or self._unknown
        result = self._filter.step(values, nominal.value, age, elapsed, parameters)
        if result.status >= Status.INVALID and (fresh := self._sensing.state_alone(now)):
            # Without its parameters nothing is proved, but the backup can still steer.
            result.control = self._filter.backup(fresh)
            self._filter.note_sent(result.control)
        margin = self._filter.least_value(values, result.control)
        return Decision(result.control, result.status, result.reason, margin)

    def backup(self) -> Control:
        return list(self._filter.resting)

    def gentle_stop(
        self, state: VectorState | None, last: Nominal[Control] | None, elapsed: float
    ) -> Nominal[Control]:
        return Nominal(self._filter.backup(state.values if state else None))

    def stands(self, state: VectorState) -> bool:
        return False  # a model does not say what standing is

    def note_sent(self, command: Nominal[Control]) -> None:
        if command.is_finite:
            self._filter.note_sent(command.value)

    def reset(self) -> None:
        self._filter.reset()
