"""A model's `backup` section, checked, with every derivative that its proof needs."""

from typing import TYPE_CHECKING, Any

import sympy

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.text import errors_at
from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.lie import Linearisation
from rtlc_ros.symbolic.sections import check_keys, entries, one_each

if TYPE_CHECKING:
    from rtlc_ros.symbolic.model import Model

KEYS = ("control", "duration", "rest")
LONGEST = 600.0  # s


class Backup:
    def __init__(self, section: Any, model: "Model") -> None:
        keys = entries("backup", section)
        with errors_at("backup"):
            check_keys(keys, KEYS)
        one_each("backup", keys, KEYS)
        with errors_at("backup.duration"):
            self.duration = model.scope.number_within(keys["duration"], 0.0, LONGEST)
        derivatives = model.derivatives

        self.laws: list[Linearisation] = []
        self.law_rates: list[Linearisation] = []
        self.law_errors: list[Expr] = []  # by how much the state's errors can move each law
        for name, value in one_each("backup.control", keys["control"], model.inputs).items():
            with errors_at(f"backup.control.{name}"):
                law = _of_states(value, model)
                self.laws.append(derivatives.linearisation(law))
                self.law_rates.append(derivatives.linearisation(derivatives.rate(law)))
                self.law_errors.append(_error_of(law, model))
        self.control = [law.expression for law in self.laws]
        self.uses_state = any(law.has(*model.state_symbols) for law in self.control)

        if keys["rest"] is None:  # a slip must not make every state count as at rest
            raise ConfigError("backup.rest is empty. If every state is at rest, write {}")
        self.rest: dict[str, Linearisation] = {}
        self.rest_rates: dict[str, Expr] = {}
        for name, value in entries("backup.rest", keys["rest"]).items():
            with errors_at(f"backup.rest.{name}"):
                self.rest[name] = derivatives.linearisation(_of_states(value, model))
                self.rest_rates[name] = derivatives.rate(self.rest[name].expression)
                if self.rest[name].expression.is_negative:
                    raise ConfigError("is negative, so no state is at rest")

        self.rates = _linearised(
            "dynamics", zip(model.states, model.rates.values(), strict=True), model
        )
        self.constraints = _linearised("constraints", model.constraints.items(), model)


def _of_states(value: Any, model: "Model") -> Expr:
    model.scope.read_without(value, model.input_symbols, "the input")
    return model.scope.read_without(value, model.disturbance_symbols, "the disturbance")


def _error_of(law: Expr, model: "Model") -> Expr:
    """The mean-value theorem: law(x + error) - law(x), with the slopes at some point between."""
    errors, shifted = {}, {}
    for state, error in zip(model.state_symbols, model.state_errors, strict=True):
        if error:
            errors[state], part = sympy.Symbol(f"{state}_error"), sympy.Symbol(f"{state}_part")
            model.ranges[errors[state]] = model.ranges[part] = (-error, error)
            shifted[state] = state + part
    return model.derivatives.along(law, errors).xreplace(shifted)


def _linearised(section: str, expressions: Any, model: "Model") -> list[Linearisation]:
    found = []
    for name, expression in expressions:
        with errors_at(f"{section}.{name}"):
            found.append(model.derivatives.linearisation(expression))
    return found
