"""One control cycle of the filter for a user's model."""

from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import asdict, dataclass
from math import isfinite, nan
from typing import Any

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.formats.text import FilePath
from rtlc_ros.symbolic.backup.guard import BackupGuard
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.guard import HorizonGuard, Outcome
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.points import Function
from rtlc_ros.symbolic.start import Start

LARGEST = 1e12
NO_BACKUP = (
    "the model has no backup, so each command is proved for one horizon only. Nothing ensures "
    "that a safe command will exist later, and a constraint may break"
)
TOO_OLD = "states are older than horizon + max_age - period, which `rtlc verify` did not allow for"


@dataclass(slots=True)
class ModelResult:
    """The command to send, and why."""

    control: list[float]  # finite and within the limits, in the order of the model's inputs
    status: Status
    reason: str = ""  # empty when the nominal passed, unless it mends a broken constraint


class ModelFilter:
    """Returns the nearest command that is proved safe: for ever with a backup, else for a horizon.

    The settings are `period`, `horizon`, `solver`, `actuator_delay`, `max_age` and `state_timeout`.
    """

    def __init__(self, model: Model, **settings: Any) -> None:
        self.model = model
        self.config = config = ModelConfig.of(settings)
        self.resting = model.resting
        self.caution = "" if model.backup else NO_BACKUP
        self._start = start = Start(model, config)
        self._guard = _guard_for(model, config, start)
        self._constraints = Function(
            model.state_symbols + model.input_symbols, model.constraints.values(), start.given
        )
        self._oldest = config.state_timeout  # the age beyond which the caution changes
        if model.backup and model.backup.uses_state:
            self._oldest = config.horizon + config.max_age - config.period + 1e-9
        self._unusable: set[str] = set()  # varying parameters that were last given as NaN
        self._last: list[float] | None = None

    @classmethod
    def from_file(cls, path: FilePath, **settings: Any) -> "ModelFilter":
        return cls(Model.from_file(path), **settings)

    def __deepcopy__(self, memo: dict[int, Any]) -> "ModelFilter":
        """The programs are built anew, which takes as long as making a filter."""
        twin = object.__new__(type(self))
        own = ("model", "_start", "_guard", "_constraints")
        ModelFilter.__init__(twin, self.model, **asdict(self.config))
        vars(twin).update({k: deepcopy(v, memo) for k, v in vars(self).items() if k not in own})
        twin._start.continue_from(self._start)
        twin._guard.continue_from(self._guard)
        return twin

    def reset(self) -> None:
        """Forget the commands sent, as when something else has been in control."""
        self._start.forget()
        self._guard.lose_cover()
        self._last = None

    def note_sent(self, control: Sequence[float]) -> None:
        """The actuator got `control` in place of the last result."""
        sent = _floats("control", control, self.model.inputs)
        if not all(map(isfinite, sent)):
            self.reset()
        elif sent != self._last:
            self._guard.lose_cover()
            self._last = sent

    def step(
        self,
        state: Iterable[float],
        nominal: Iterable[float],
        age: float = 0.0,
        elapsed: float | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> ModelResult:
        """Filter `nominal`, given a state measured `age` seconds ago. No number makes this raise.

        `elapsed` is the time since the previous step, if that was not one period. `parameters`
        gives new values to some of the model's `varying` ones, which keep them until given again.
        """
        values = _floats("state", state, self.model.states)
        command = _floats("nominal", nominal, self.model.inputs)
        if parameters:
            self._change(parameters)
        elapsed = self.config.period if elapsed is None else elapsed
        if not 0.0 <= elapsed < LARGEST:
            self.reset()
        elif self._last is not None:
            self._start.record(self._last, float(elapsed))
            self._guard.note_cycle(float(elapsed))
        control, status, reason = self._decide(values, command, age)
        self._last = control.copy()
        return ModelResult(control, status, reason)

    def backup(self, state: Iterable[float] | None = None) -> list[float]:
        """The backup's command. With no usable state, or no backup, it is `resting`."""
        if state is None:
            return list(self.resting)
        return self._guard.backup(_floats("state", state, self.model.states))

    def admits(self, state: Iterable[float]) -> bool:
        """Whether a fresh measurement of `state` is proved safe, with the backup in flight.

        Without a backup, whether some command is. It changes nothing for later steps.
        """
        values = _floats("state", state, self.model.states)
        if not sum(map(abs, values)) <= LARGEST:
            return False
        history = self._start.replace_history(self._guard.backup(values))
        try:
            self._start.measure(values, 0.0)
            return self._guard.admits(values)
        finally:
            self._start.restore_history(history)

    def least_value(self, state: Sequence[float], control: Sequence[float]) -> float:
        """The smallest constraint at this state, or NaN."""
        return min(self._constraints.at([*map(float, state), *map(float, control)]))

    def _decide(self, state: list[float], nominal: list[float], age: float) -> Outcome:
        if not age >= 0.0:
            return self._blind(Status.INVALID, "the age of the state is negative or NaN")
        if age > self.config.state_timeout:
            return self._blind(Status.STALE, "the state is older than state_timeout")
        if not sum(map(abs, state)) <= LARGEST:
            return self._blind(Status.INVALID, "the state is NaN or out of range")
        if self._unusable:
            reason = f"the parameter '{min(self._unusable)}' is NaN or out of range"
            return self._blind(Status.INVALID, reason)
        if age > self._oldest:
            self.caution = TOO_OLD
        self._start.measure(state, float(age))
        if all(map(isfinite, nominal)):
            return self._guard.decide(state, nominal)
        control = self._guard.decide(state, self._guard.backup(state))[0]
        return control, Status.INVALID, "the nominal command is not finite"

    def _blind(self, status: Status, reason: str) -> Outcome:
        self._guard.lose_state()
        return list(self.resting), status, reason

    def _change(self, parameters: Mapping[str, float]) -> None:
        for name in parameters:
            if name not in self.model.varying:
                raise ConfigError(f"'{name}' cannot change: the model does not list it in varying")
        values = _floats("parameters", parameters.values(), list(parameters))
        for name, value in zip(parameters, values, strict=True):
            variable = self._start.given[self.model.varying[name]]
            if not abs(value) <= LARGEST:
                self._unusable.add(name)
                continue
            self._unusable.discard(name)
            if value != variable.low:
                variable.put(value, value)
                self._guard.lose_cover()


def _guard_for(model: Model, config: ModelConfig, start: Start) -> HorizonGuard:
    backup = model.backup
    if backup is None or model.backup_stands:  # then a plan is no more than its first horizon
        return HorizonGuard(model, config, start)
    return BackupGuard(model, backup, config, start)


def _floats(what: str, values: Iterable[float], names: Sequence[str]) -> list[float]:
    try:
        numbers = list(map(float, values))
    except OverflowError:
        return [nan] * len(names)
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) != len(names):
        raise ConfigError(f"{what} must be a list of one number each for {', '.join(names)}")
    return numbers
