"""All the settings of one node, under the flat names of its ROS parameters."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, TypeVar

from rtlc_ros.core.settings import ConfigError, Setting, Settings, suggestion
from rtlc_ros.formats.foreign_keys import ROS_NAMES
from rtlc_ros.formats.parameter_file import read_parameters
from rtlc_ros.formats.text import FilePath, errors_at

ConfigT = TypeVar("ConfigT", bound="NodeConfig")
ANY_NAME = "NAME"
MAX_NAMED = 64  # groups


def group(kind: type[Settings], prefix: str = "") -> Any:
    """Declare a field of a `NodeConfig`."""
    return field(default_factory=kind, metadata={"kind": kind, "prefix": prefix})


def named_groups(kind: type[Settings], prefix: str) -> Any:
    """Declare a dict of groups that the user names, as `rear` in `sensors.rear.topic`."""
    return field(default_factory=dict, metadata={"kind": kind, "prefix": f"{prefix}{ANY_NAME}."})


@dataclass(frozen=True)
class NodeConfig:
    """Base of the frozen dataclasses whose fields are declared with `group`."""

    node: ClassVar[str]

    @classmethod
    def declared(cls) -> dict[str, Setting]:
        return {
            prefix + name: declaration
            for _, prefix, kind in cls._groups()
            for name, declaration in kind.declared().items()
        }

    @classmethod
    def from_values(cls: type[ConfigT], values: Mapping[str, Any]) -> ConfigT:
        """An unknown name is an error: a silently ignored `min_gap` is a hazard."""
        known = cls.declared()
        for name in values:
            if cls.declared_name(name) not in known and name not in ROS_NAMES:
                hint = suggestion(cls.declared_name(name.lower()), [*known, *ROS_NAMES])
                raise ConfigError(f"unknown parameter '{name}'.{hint}")
        groups: dict[str, Any] = {}
        for attribute, prefix, kind in cls._groups():
            head, named, _ = prefix.partition(ANY_NAME)
            if named:
                labels = {name.rpartition(".")[0]: None for name in values if name.startswith(head)}
                if len(labels) > MAX_NAMED:
                    raise ConfigError(f"{head}* has more than the limit of {MAX_NAMED} names")
                groups[attribute] = {label: _made(kind, f"{label}.", values) for label in labels}
            else:
                groups[attribute] = _made(kind, prefix, values)
        return cls(**groups)

    @classmethod
    def declared_name(cls, name: str) -> str:
        """`sensors.rear.topic` is declared as `sensors.NAME.topic`."""
        parts = name.split(".")
        prefixes = (prefix for _, prefix, _ in cls._groups())
        is_named = len(parts) == 3 and f"{parts[0]}.{ANY_NAME}." in prefixes
        return f"{parts[0]}.{ANY_NAME}.{parts[2]}" if is_named else name

    @classmethod
    def from_file(cls: type[ConfigT], path: FilePath) -> ConfigT:
        values = read_parameters(path, cls.node, cls.declared())
        with errors_at(path):
            return cls.from_values(values)

    def values(self) -> dict[str, Any]:
        groups: list[tuple[str, Settings]] = []
        for attribute, prefix, _ in self._groups():
            if ANY_NAME in prefix:
                groups += [(f"{label}.", held) for label, held in getattr(self, attribute).items()]
            else:
                groups.append((prefix, getattr(self, attribute)))
        return {
            prefix + name: getattr(settings, name)
            for prefix, settings in groups
            for name in settings.declared()
        }

    @classmethod
    def _groups(cls) -> Iterator[tuple[str, str, type[Settings]]]:
        for item in fields(cls):
            yield item.name, item.metadata["prefix"], item.metadata["kind"]


def _made(kind: type[Settings], prefix: str, values: Mapping[str, Any]) -> Settings:
    try:
        return kind(**{n: values[prefix + n] for n in kind.declared() if prefix + n in values})
    except ConfigError as error:
        raise ConfigError(f"{prefix}{error}") from None
