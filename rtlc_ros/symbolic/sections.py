"""Reads the sections of a model: their shape, their size, and the names that they declare."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy

from rtlc_ros.core.settings import ConfigError, suggestion
from rtlc_ros.formats.text import errors_at
from rtlc_ros.symbolic.expression import RESERVED, Expr, rebuilt
from rtlc_ros.symbolic.parser import NAME, parse

REQUIRED = ("states", "inputs", "dynamics", "constraints")
MOST = {
    "states": 50,
    "inputs": 20,
    "parameters": 2000,
    "varying": 2000,
    "constraints": 500,
    "disturbances": 50,
    "backup.rest": 100,
}


class Scope:
    """The names declared so far, and what each stands for."""

    def __init__(self) -> None:
        self._names: dict[str, Expr] = {}

    def read(self, value: Any) -> Expr:
        return parse(value, self._names) if isinstance(value, str) else rebuilt(value, self._names)

    def read_without(self, value: Any, symbols: Iterable[Expr], kind: str) -> Expr:
        expression = self.read(value)
        for symbol in symbols:
            if expression.has(symbol):
                name = next(name for name, meaning in self._names.items() if meaning == symbol)
                raise ConfigError(f"cannot depend on {kind} '{name}'")
        return expression

    def number(self, value: Any) -> float:
        symbols = sorted(self.read(value).free_symbols, key=str)
        return float(self.read_without(value, symbols, "the varying quantity"))

    def number_within(self, value: Any, low: float, high: float) -> float:
        number = self.number(value)
        if not low <= number <= high:
            raise ConfigError(f"{number:g} is outside the limits {low:g} to {high:g}")
        return number

    def limits(self, section: str, mapping: Any) -> dict[str, tuple[float, float]]:
        found = {}
        for name, pair in entries(section, mapping).items():
            with errors_at(f"{section}.{name}"):
                if not isinstance(pair, (list, tuple)) or len(pair) != 2:
                    raise ConfigError(f"needs its limits as [lowest, highest], got {pair!r:.60}")
                low, high = found[name] = self.number(pair[0]), self.number(pair[1])
                if low > high:
                    raise ConfigError(f"the lower limit {low:g} is above the upper limit {high:g}")
        return found

    def numbers(
        self, section: str, mapping: Any, ranges: Mapping[str, tuple[float, float]]
    ) -> tuple[float, ...]:
        """One for each name in `ranges`."""
        values = []
        for name, value in one_each(section, mapping, list(ranges)).items():
            with errors_at(f"{section}.{name}"):
                values.append(self.number_within(value, *ranges[name]))
        return tuple(values)

    def declare(self, name: str, meaning: Expr) -> None:
        if not NAME.fullmatch(name):
            raise ConfigError(f"'{name}' is not a name: use letters, digits and _")
        if name in self._names or name in RESERVED:
            raise ConfigError(f"'{name}' is {'built in' if name in RESERVED else 'declared twice'}")
        self._names[name] = meaning

    def symbols(self, section: str, names: Sequence[str]) -> list[Expr]:
        """Our own symbols, so that no name means anything to SymPy."""
        with errors_at(section):
            for index, name in enumerate(names):
                self.declare(name, sympy.Symbol(f"{section}{index}"))
        return [self._names[name] for name in names]


def check_keys(keys: Iterable[Any], known: Sequence[str]) -> None:
    for key in keys:
        if key not in known:
            raise ConfigError(f"unknown key '{key}'.{suggestion(str(key), known)}")


def name_list(section: str, names: Any, example: str) -> tuple[str, ...]:
    names = () if names is None else names
    if not isinstance(names, (list, tuple)):
        raise ConfigError(f"{section} must be a list of names, such as {example}")
    _check_count(section, len(names))
    for name in names:
        if not isinstance(name, (str, sympy.Symbol)):
            raise ConfigError(f"{section}: {name!r:.60} is not a name. In YAML, put it in quotes")
    return tuple(map(_name, names))


def entries(section: str, mapping: Any) -> dict[str, Any]:
    mapping = {} if mapping is None else mapping
    if not isinstance(mapping, Mapping):
        raise ConfigError(f"{section} must hold 'name: value' entries")
    _check_count(section, len(mapping))
    found = {_name(key): value for key, value in mapping.items()}
    if len(found) < len(mapping):
        raise ConfigError(f"{section}: a name is given twice")
    return found


def one_each(section: str, mapping: Any, names: Sequence[str]) -> dict[str, Any]:
    found = entries(section, mapping)
    for name in found:
        if name not in names:
            raise ConfigError(f"{section}: '{name}' is none of {', '.join(names)}")
    for name in names:
        if name not in found:
            raise ConfigError(f"{section}: '{name}' is missing")
    return {name: found[name] for name in names}


def _name(key: Any) -> str:
    return str(key.name if isinstance(key, sympy.Symbol) else key)


def _check_count(section: str, count: int) -> None:
    if count == 0 and section in REQUIRED:
        raise ConfigError(f"{section} is missing or empty")
    if count > MOST.get(section, count):
        raise ConfigError(f"{section}: more than the limit of {MOST[section]}")
