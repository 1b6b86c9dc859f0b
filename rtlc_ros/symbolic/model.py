"""A user's model, checked."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from rtlc_ros.core.settings import ConfigError, suggestion
from rtlc_ros.formats.text import FilePath, errors_at
from rtlc_ros.formats.yaml_file import read_yaml
from rtlc_ros.symbolic.expression import RESERVED, Expr, rebuilt
from rtlc_ros.symbolic.lie import Derivatives
from rtlc_ros.symbolic.parser import NAME, parse

REQUIRED = ("states", "inputs", "dynamics", "constraints")
OPTIONAL = ("parameters", "fallback", "weights")
WEIGHTS = (1e-6, 1e6)
MOST = {"states": 50, "inputs": 20, "parameters": 2000, "constraints": 500}


class Model:
    """x' = dynamics(x, u), affine in u, with constraints that must each stay >= 0.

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
    ) -> None:
        self._names: dict[str, Expr] = {}
        for name, value in _entries("parameters", parameters or {}).items():
            with errors_at(f"parameters.{name}"):
                self._declare(name, self._read(value))
        limits = {
            name: self._limits(name, pair) for name, pair in _entries("inputs", inputs).items()
        }
        self.states, self.inputs = _state_names(states), tuple(limits)
        self.lower, self.upper = zip(*limits.values(), strict=True)
        self.fallback = None if fallback is None else self._each_input("fallback", fallback, limits)
        self.weights = self._each_input(
            "weights", weights or dict.fromkeys(limits, 1), dict.fromkeys(limits, WEIGHTS)
        )
        # Our own symbols, so that no name means anything to SymPy.
        self.state_symbols = self._symbols("states", self.states)
        self.input_symbols = self._symbols("inputs", self.inputs)

        self.rates: dict[Expr, Expr] = {}
        derivatives = Derivatives(self.rates, self.input_symbols)
        for name, value in _one_each("dynamics", dynamics, self.states).items():
            with errors_at(f"dynamics.{name}"):
                rate = self.rates[self._names[name]] = self._read(value)
                if (index := derivatives.non_affine_input(rate)) is not None:
                    raise ConfigError(f"not affine in the input '{self.inputs[index]}'")
        # Each constraint and its time derivatives, to one past its relative degree.
        self.expansions: dict[str, list[Expr]] = {}
        for name, value in _entries("constraints", constraints).items():
            with errors_at(f"constraints.{name}"):
                self.expansions[name] = derivatives.expansion(self._read(value))

    @classmethod
    def from_file(cls, path: FilePath) -> "Model":
        sections = read_yaml(path)
        with errors_at(path):
            if not isinstance(sections, dict):
                raise ConfigError(f"not a model file, which has {', '.join(REQUIRED)}")
            for key in sections:
                if key not in REQUIRED + OPTIONAL:
                    raise ConfigError(f"unknown key '{key}'.{suggestion(key, REQUIRED + OPTIONAL)}")
            return cls(**{**dict.fromkeys(REQUIRED), **sections})

    @property
    def relative_degrees(self) -> dict[str, int]:
        return {name: len(terms) - 2 for name, terms in self.expansions.items()}

    def _read(self, value: Any) -> Expr:
        return parse(value, self._names) if isinstance(value, str) else rebuilt(value, self._names)

    def _declare(self, name: str, meaning: Expr) -> None:
        if not NAME.fullmatch(name):
            raise ConfigError(f"'{name}' is not a name: use letters, digits and _")
        if name in self._names or name in RESERVED:
            raise ConfigError(f"'{name}' is {'built in' if name in RESERVED else 'declared twice'}")
        self._names[name] = meaning

    def _symbols(self, section: str, names: Sequence[str]) -> list[Expr]:
        with errors_at(section):
            for index, name in enumerate(names):
                self._declare(name, sympy.Symbol(f"{section}{index}"))
        return [self._names[name] for name in names]

    def _limits(self, name: str, pair: Any) -> tuple[float, float]:
        with errors_at(f"inputs.{name}"):
            if not isinstance(pair, (list, tuple)) or len(pair) != 2:
                raise ConfigError(f"needs its limits as [lowest, highest], got {pair!r:.60}")
            low, high = (float(self._read(limit)) for limit in pair)
            if low > high:
                raise ConfigError(f"the lower limit {low:g} is above the upper limit {high:g}")
        return low, high

    def _each_input(
        self, section: str, mapping: Any, ranges: Mapping[str, tuple[float, float]]
    ) -> tuple[float, ...]:
        values = []
        for name, value in _one_each(section, mapping, self.inputs).items():
            with errors_at(f"{section}.{name}"):
                values.append(float(self._read(value)))
                low, high = ranges[name]
                if not low <= values[-1] <= high:
                    raise ConfigError(f"{values[-1]:g} is outside the limits {low:g} to {high:g}")
        return tuple(values)


def _name(key: Any) -> str:
    return str(key.name if isinstance(key, sympy.Symbol) else key)


def _check_count(section: str, count: int) -> None:
    if count == 0 and section in REQUIRED:
        raise ConfigError(f"{section} is missing or empty")
    if count > MOST.get(section, count):
        raise ConfigError(f"{section}: more than the limit of {MOST[section]}")


def _state_names(states: Any) -> tuple[str, ...]:
    states = () if states is None else states
    if not isinstance(states, (list, tuple)):
        raise ConfigError("states must be a list of names, such as [x, v]")
    _check_count("states", len(states))
    for state in states:
        if not isinstance(state, (str, sympy.Symbol)):
            raise ConfigError(f"states: {state!r:.60} is not a name. In YAML, put it in quotes")
    return tuple(map(_name, states))


def _entries(section: str, mapping: Any) -> dict[str, Any]:
    mapping = {} if mapping is None else mapping
    if not isinstance(mapping, Mapping):
        raise ConfigError(f"{section} must hold 'name: value' entries")
    _check_count(section, len(mapping))
    entries = {_name(key): value for key, value in mapping.items()}
    if len(entries) < len(mapping):
        raise ConfigError(f"{section}: a name is given twice")
    return entries


def _one_each(section: str, mapping: Any, names: Sequence[str]) -> dict[str, Any]:
    entries = _entries(section, mapping)
    for name in entries:
        if name not in names:
            raise ConfigError(f"{section}: '{name}' is none of {', '.join(names)}")
    for name in names:
        if name not in entries:
            raise ConfigError(f"{section}: '{name}' is missing")
    return {name: entries[name] for name in names}
