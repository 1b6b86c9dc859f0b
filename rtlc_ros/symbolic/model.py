"""A user's model, checked."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from rtlc_ros.core.settings import ConfigError, suggestion
from rtlc_ros.formats.text import FilePath, errors_at
from rtlc_ros.formats.yaml_file import read_yaml
from rtlc_ros.symbolic.backup.section import Backup
from rtlc_ros.symbolic.expression import Expr, check_size
from rtlc_ros.symbolic.lie import Derivatives
from rtlc_ros.symbolic.sections import REQUIRED, Scope, check_keys, entries, name_list, one_each

OPTIONAL = (
    "parameters",
    "fallback",
    "weights",
    "disturbances",
    "state_errors",
    "backup",
    "varying",
)
WEIGHTS = (1e-6, 1e6)
ERRORS = (0.0, 1e6)


class Model:
    """x' = dynamics(x, u, d), affine in u, with constraints that must each stay >= 0.

    A name is text or a SymPy symbol. An expression is text, a number or a SymPy expression.
    """

    def __init__(
        self,
        *,
        states: Sequence[Any],
        inputs: Mapping[Any, Sequence[Any]],
        dynamics: Mapping[Any, Any],
        constraints: Mapping[Any, Any],
        parameters: Mapping[Any, Any] | None = None,
        fallback: Mapping[Any, Any] | None = None,
        weights: Mapping[Any, Any] | None = None,
        disturbances: Mapping[Any, Sequence[Any]] | None = None,
        state_errors: Mapping[Any, Any] | None = None,
        backup: Mapping[str, Any] | None = None,
        varying: Sequence[Any] | None = None,
    ) -> None:
        self.scope = scope = Scope()
        # Symbols that are neither states nor inputs, and the range that each lies in.
        self.ranges: dict[Expr, tuple[float, float]] = {}
        self.varying: dict[str, Expr] = {}
        self._read_parameters(entries("parameters", parameters or {}), varying)

        limits = scope.limits("inputs", inputs)
        self.states, self.inputs = name_list("states", states, "[x, v]"), tuple(limits)
        self.lower, self.upper = zip(*limits.values(), strict=True)
        self.fallback = None if fallback is None else scope.numbers("fallback", fallback, limits)
        self.weights = scope.numbers(
            "weights", weights or dict.fromkeys(limits, 1), dict.fromkeys(limits, WEIGHTS)
        )
        self.disturbances = scope.limits("disturbances", disturbances)
        self.state_symbols = scope.symbols("states", self.states)
        self.input_symbols = scope.symbols("inputs", self.inputs)
        self.disturbance_symbols = scope.symbols("disturbances", list(self.disturbances))
        self.ranges.update(zip(self.disturbance_symbols, self.disturbances.values(), strict=True))
        errors = dict.fromkeys(self.states, 0) | entries("state_errors", state_errors)
        self.state_errors = scope.numbers(
            "state_errors", errors, dict.fromkeys(self.states, ERRORS)
        )

        self.rates: dict[Expr, Expr] = {}
        self.derivatives = Derivatives(
            self.rates, self.input_symbols, self.disturbance_symbols, self.ranges
        )
        self._read_dynamics(one_each("dynamics", dynamics, self.states))
        # Each constraint and its time derivatives, to one past its relative degree.
        self.expansions: dict[str, list[Expr]] = {}
        for name, value in entries("constraints", constraints).items():
            with errors_at(f"constraints.{name}"):
                constraint = scope.read_without(value, self.disturbance_symbols, "the disturbance")
                self.expansions[name] = self.derivatives.expansion(constraint)
        self.constraints = {name: terms[0] for name, terms in self.expansions.items()}
        self.backup = None if backup is None else Backup(backup, self)

    @classmethod
    def from_file(cls, path: FilePath) -> "Model":
        sections = read_yaml(path)
        with errors_at(path):
            if not isinstance(sections, dict):
                raise ConfigError(f"not a model file, which has {', '.join(REQUIRED)}")
            check_keys(sections, REQUIRED + OPTIONAL)
            if sections.get("backup", {}) is None:  # a slip of indentation must not drop it
                sections["backup"] = {}
            return cls(**{**dict.fromkeys(REQUIRED), **sections})

    @property
    def relative_degrees(self) -> dict[str, int]:
        return {name: len(terms) - 2 for name, terms in self.expansions.items()}

    @property
    def is_uncertain(self) -> bool:
        return bool(self.disturbances) or any(self.state_errors)

    @property
    def resting(self) -> tuple[float, ...]:
        """What to send with no state: a constant backup, the fallback, or the nearest to zero."""
        wanted = self.fallback or (0.0,) * len(self.inputs)
        if self.backup and all(law.is_number for law in self.backup.control):
            wanted = tuple(map(float, self.backup.control))
        return tuple(map(min, map(max, wanted, self.lower), self.upper))

    @property
    def backup_stands(self) -> bool:
        """Whether the backup is a constant that freezes the state, and so each constraint."""
        return (
            self.backup is not None
            and all(law.is_number for law in self.backup.control)
            and self.stands_under(self.resting)
        )

    def stands_under(self, command: Sequence[Any]) -> bool:
        """Whether this command freezes every state and constraint, whatever the disturbances."""
        held = dict(zip(self.input_symbols, map(sympy.Rational, command), strict=True))
        return all(rate.xreplace(held).is_zero for rate in self.rates.values()) and not any(
            constraint.has(*held) for constraint in self.constraints.values()
        )

    def _read_parameters(self, parameters: dict[str, Any], varying: Any) -> None:
        names = name_list("varying", varying, "[wall]")
        for name in names:
            if name not in parameters:
                raise ConfigError(
                    f"varying: '{name}' is no parameter.{suggestion(name, parameters)}"
                )
        for name, value in parameters.items():
            with errors_at(f"parameters.{name}"):
                if name in names:
                    meaning = self.varying[name] = sympy.Symbol(f"varying{len(self.varying)}")
                    self.ranges[meaning] = (number := self.scope.number(value), number)
                else:
                    meaning = self.scope.read(value)
                    if meaning.free_symbols:
                        check_size(meaning)
                self.scope.declare(name, meaning)

    def _read_dynamics(self, dynamics: dict[str, Any]) -> None:
        for symbol, (name, value) in zip(self.state_symbols, dynamics.items(), strict=True):
            with errors_at(f"dynamics.{name}"):
                rate = self.rates[symbol] = self.scope.read(value)
                if (index := self.derivatives.non_affine_input(rate)) is not None:
                    raise ConfigError(f"not affine in the input '{self.inputs[index]}'")
