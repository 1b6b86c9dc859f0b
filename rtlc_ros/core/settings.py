"""Settings declared once. Validation, ROS parameters and the reference page derive from that."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from numbers import Real
from typing import Any

LARGEST = 1e6


class ConfigError(ValueError):
    """A user's setting, file or model cannot be used. The message names the cause."""


@dataclass(frozen=True)
class Setting:
    """The type, range and meaning of one setting. A default of None derives from other settings."""

    kind: type
    default: Any
    meaning: str
    unit: str = ""
    low: float = 0.0
    high: float = LARGEST
    choices: tuple[str, ...] = ()
    item: type = float  # of a list
    fixed: bool = False  # a running node refuses to change it
    parse: Callable[[str, Any], Any] | None = None  # for a value that is none of the usual kinds

    def checked(self, name: str, value: object) -> Any:
        """Return `value` as this setting's type, or refuse it by name."""
        if value is None and self.default is None:
            return None
        if self.parse:
            return self.parse(name, value)
        if self.kind in (float, int):
            return self._number(name, value)
        if self.kind is tuple:
            return self._list(name, value)
        if not isinstance(value, self.kind):
            wanted = "true or false" if self.kind is bool else "text"
            raise ConfigError(f"{name} must be {wanted}, got {value!r}")
        if self.choices and value not in self.choices:
            raise ConfigError(f"{name} must be one of {self.allowed}, got {value!r}")
        return value

    @property
    def allowed(self) -> str:
        """The range or the choices, in words."""
        if self.kind in (float, int, tuple) and self.item is float and not self.parse:
            return f"{self.low:g} to {self.high:g} {self.unit}".rstrip()
        return ", ".join(filter(None, self.choices))

    def _list(self, name: str, value: object) -> tuple[Any, ...]:
        if isinstance(value, (str, Mapping)) or not isinstance(value, Iterable):
            raise ConfigError(f"{name} must be a list in square brackets, got {value!r}")
        if self.item is str:
            return tuple(Setting(str, "", "").checked(name, item) for item in value)
        numbers = tuple(self._number(name, item) for item in value)
        if self.default and len(numbers) != len(self.default):
            raise ConfigError(f"{name} must be {len(self.default)} numbers, got {list(numbers)}")
        return numbers

    def _number(self, name: str, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise ConfigError(f"{name} must be a number, got {value!r}")
        number: Any = value
        if not self.low <= number <= self.high:
            raise ConfigError(f"{name} must be from {self.allowed}, got {value!r}")
        if self.kind is int and number % 1:
            raise ConfigError(f"{name} must be a whole number, got {value!r}")
        return int(number) if self.kind is int else float(number)


def setting(default: Any, meaning: str, unit: str = "", **limits: Any) -> Any:
    """Declare a field of a `Settings` dataclass."""
    kind = float if default is None else type(default)
    declaration = Setting(kind, default, meaning, unit, **limits)
    return field(default=default, metadata={"setting": declaration})


def fixed(default: Any, meaning: str, unit: str = "", **limits: Any) -> Any:
    """Declare a field that cannot change while the node runs."""
    return setting(default, meaning, unit, fixed=True, **limits)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Base of the frozen dataclasses whose fields are declared with `setting`."""

    def __post_init__(self) -> None:
        for name, declaration in self.declared().items():
            object.__setattr__(self, name, declaration.checked(name, getattr(self, name)))

    @classmethod
    def declared(cls) -> dict[str, Setting]:
        return {item.name: item.metadata["setting"] for item in fields(cls)}

    def _derive(self, name: str, default: Any) -> None:
        if getattr(self, name) in (None, ""):
            object.__setattr__(self, name, default)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence naming the known name closest to `name`, or nothing."""
    close = get_close_matches(name, list(known), n=1)
    return f" Did you mean '{close[0]}'?" if close else ""
