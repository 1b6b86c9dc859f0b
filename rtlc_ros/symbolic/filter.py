"""One control cycle of the filter for a user's model."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isfinite, nan
from typing import Any

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.core.qp import BoxQp
from rtlc_ros.formats.text import FilePath
from rtlc_ros.symbolic.certificate import Certificate, Start
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.enclosure import Box, Enclosure
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.search import CommandSearch

PASSED, LIMITED = Status.PASSED, Status.LIMITED  # an enum is slow to look into
LARGEST = 1e12
UNBOUNDED = "the states cannot be bounded over the horizon; they may leave the model's domain"


@dataclass(slots=True)
class ModelResult:
    """The command to send, and why."""

    control: list[float]  # finite and within the limits, in the order of the model's inputs
    status: Status
    reason: str = ""  # empty when the nominal passed


class ModelFilter:
    """Returns the nearest command that is proved to keep every constraint for the horizon.

    The settings are `period`, `horizon`, `solver`, `actuator_delay` and `state_timeout`.
    """

    def __init__(self, model: Model, **settings: Any) -> None:
        for name in settings.keys() - (known := ModelConfig.declared()).keys():
            raise ConfigError(f"unknown setting '{name}'. There are {', '.join(known)}")
        self.model = model
        self.config = config = ModelConfig(**settings)
        self._certificate = Certificate(model, config.horizon)
        self._drift = Enclosure(model, inputs_vary=True)
        qp = BoxQp(model.lower, model.upper, model.weights, always_osqp=config.solver == "osqp")
        self._search = CommandSearch(model, self._certificate, qp)
        self.resting = tuple(self._search.resting)
        length = config.history_length(config.actuator_delay)
        self._sent: deque[tuple[float, Sequence[float]]] = deque(maxlen=length)  # newest first
        self.reset()

    @classmethod
    def from_file(cls, path: FilePath, **settings: Any) -> "ModelFilter":
        return cls(Model.from_file(path), **settings)

    def reset(self) -> None:
        """Forget the commands sent, as when something else has been in control."""
        self._sent.clear()
        self._last: Sequence[float] | None = None

    def note_sent(self, control: Sequence[float]) -> None:
        """The actuator got `control` in place of the last result."""
        self._last = tuple(map(float, control))

    def step(
        self,
        state: Iterable[float],
        nominal: Iterable[float],
        age: float = 0.0,
        elapsed: float | None = None,
    ) -> ModelResult:
        """Filter `nominal`, given a state measured `age` seconds ago. No number makes this raise.

        `elapsed` is the time since the previous step, if that was not one period.
        """
        values = _floats("state", state, self.model.states)
        command = _floats("nominal", nominal, self.model.inputs)
        elapsed = self.config.period if elapsed is None else elapsed
        if not 0.0 <= elapsed < LARGEST:
            self.reset()
        elif self._last is not None:
            self._sent.appendleft((float(elapsed), self._last))
        result = self._decide(values, command, age)
        self._last = tuple(result.control)
        return result

    def least_value(self, state: Sequence[float], control: Sequence[float]) -> float:
        """The smallest constraint at this state, or NaN."""
        try:
            return min(self._certificate.least_values(_point_box(state), control))
        except (ArithmeticError, ValueError):
            return nan

    def _decide(self, state: list[float], nominal: list[float], age: float) -> ModelResult:
        if not age >= 0.0:
            return self._rest(Status.INVALID, "the age of the state is negative or NaN")
        if age > self.config.state_timeout:
            return self._rest(Status.STALE, "the state is older than state_timeout")
        if not sum(map(abs, state)) <= LARGEST:
            return self._rest(Status.INVALID, "the state is NaN or out of range")
        measured = _point_box(state)
        start = Start(measured, measured)
        if window := float(age) + self.config.actuator_delay:
            commands = self._commands_within(window)
            box = self._drift.over(measured, window, commands)
            if box is None:
                return self._rest(Status.INFEASIBLE, UNBOUNDED)
            start = Start(box, measured, window, commands)
        if not all(map(isfinite, nominal)):
            control = self._search.nearest(start, list(self.resting))[0]
            return ModelResult(control, Status.INVALID, "the nominal command is not finite")

        control, certified, obstacle = self._search.nearest(start, nominal)
        if not certified:
            reason = f"no command is proved to keep '{obstacle}'" if obstacle else UNBOUNDED
            return ModelResult(control, Status.INFEASIBLE, reason)
        if control == nominal:
            return ModelResult(control, PASSED)
        reason = f"keeping '{obstacle}'" if obstacle else "keeping within the model's limits"
        return ModelResult(control, LIMITED, reason)

    def _rest(self, status: Status, reason: str) -> ModelResult:
        return ModelResult(list(self.resting), status, reason)

    def _commands_within(self, window: float) -> Box:
        commands = []
        for duration, command in self._sent:
            commands.append(command)
            if (window := window - duration) <= 0.0:
                break
        else:  # what came before is unknown
            commands += [self.model.lower, self.model.upper]
        return [end for each in zip(*commands, strict=True) for end in (min(each), max(each))]


def _point_box(state: Sequence[float]) -> Box:
    box = [0.0] * (2 * len(state))
    box[::2] = box[1::2] = state
    return box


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
