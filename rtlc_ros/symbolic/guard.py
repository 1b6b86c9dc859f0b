"""Decides on a usable state and nominal, for a model with no backup."""

from typing import Final

from rtlc_ros.core import Status
from rtlc_ros.core.qp import BoxQp
from rtlc_ros.symbolic.certificate import Certificate
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.interval import UNDEFINED
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Program, named
from rtlc_ros.symbolic.search import Command, CommandSearch, Found
from rtlc_ros.symbolic.start import Start

Outcome = tuple[Command, Status, str]

PASSED: Final = Status.PASSED
LIMITED: Final = Status.LIMITED
INFEASIBLE: Final = Status.INFEASIBLE
UNBOUNDED: Final = "the states cannot be bounded; they may leave the model's domain"


class HorizonGuard:
    """Sends the nearest command that is proved for the horizon."""

    def __init__(self, model: Model, config: ModelConfig, start: Start) -> None:
        self.start = start
        self.qp = BoxQp(model.lower, model.upper, model.weights, config.solver == "osqp")
        self.certificate = Certificate(model, config, start)
        self.resting: Command = list(model.resting)
        self._search = CommandSearch(model, self.certificate, self.qp)
        self._has_fallback = model.fallback is not None or model.backup is not None
        self._as_measured = Program(start.given, named(model.state_symbols, start.measured))
        self._names = [n for n, h in model.constraints.items() if not h.has(*model.input_symbols)]
        self._values = self._as_measured.add_all([model.constraints[n] for n in self._names])

    def decide(self, state: list[float], nominal: Command) -> Outcome:
        """The caller has put `state` into `start`."""
        if not self.certificate.begin():
            return self.resting.copy(), INFEASIBLE, UNBOUNDED
        found = self._search.nearest(nominal)
        # Without errors in the state, a command that is proved shows that nothing is broken.
        broken = [] if found.is_proved and not self.certificate.trusts_start else self.broken()
        if broken and self.certificate.mends(self.qp.clip(nominal), broken):
            return mending(self.qp.clip(nominal), nominal, broken)
        if found.is_proved and not broken:
            return proved(found, nominal)
        command = self.resting.copy() if self._has_fallback else found.command
        return command, INFEASIBLE, unproved(found, broken)

    def admits(self, state: list[float]) -> bool:
        if self.broken() or not self.certificate.begin():
            return False
        return self._search.nearest(self.resting).is_proved

    def backup(self, state: list[float]) -> Command:
        return self.resting.copy()

    def continue_from(self, other: "HorizonGuard") -> None:
        """Take over what another guard for the same model remembers."""

    def note_cycle(self, elapsed: float) -> None:
        """The last command has been in force for this long."""

    def lose_cover(self) -> None:
        """Something happened that no earlier proof allowed for."""

    def lose_state(self) -> None:
        """This cycle has no usable state."""

    def broken(self) -> list[str]:
        """The constraints that the measured state breaks, whatever its error."""
        try:
            self._as_measured.run()
        except UNDEFINED:
            return []
        return [self._names[i] for i in range(len(self._names)) if self._values[i].high < 0.0]


def proved(found: Found, nominal: Command) -> Outcome:
    if found.command == nominal:
        return found.command, PASSED, ""
    if found.obstacle:
        return found.command, LIMITED, f"keeping '{found.obstacle}'"
    return found.command, LIMITED, "keeping within the model's limits"


def mending(command: Command, nominal: Command, broken: list[str]) -> Outcome:
    return command, PASSED if command == nominal else LIMITED, f"mending '{broken[0]}'"


def unproved(found: Found, broken: list[str]) -> str:
    if broken:
        return f"no command is proved to keep '{broken[0]}': it is broken, and not being mended"
    return f"no command is proved to keep '{found.obstacle}'" if found.obstacle else UNBOUNDED
