"""All the settings of one node, under the flat names of its ROS parameters."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, TypeVar

from rtlc_ros.core.settings import ConfigError, Setting, Settings, suggestion
from rtlc_ros.formats.foreign_keys import ROS_NAMES
from rtlc_ros.formats.parameter_file import read_parameters
from rtlc_ros.formats.text import FilePath, errors_at

ConfigT = TypeVar("ConfigT", bound="NodeConfig")


def group(kind: type[Settings], prefix: str = "") -> Any:
    """Declare a field of a `NodeConfig`."""
    return field(default_factory=kind, metadata={"kind": kind, "prefix": prefix})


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
            if name not in known and name not in ROS_NAMES:
                hint = suggestion(name.lower(), [*known, *ROS_NAMES])
                raise ConfigError(f"unknown parameter '{name}'.{hint}")
        groups = {}
        for attribute, prefix, kind in cls._groups():
            given = {n: values[prefix + n] for n in kind.declared() if prefix + n in values}
            try:
                groups[attribute] = kind(**given)
            except ConfigError as error:
                raise ConfigError(f"{prefix}{error}") from None
        return cls(**groups)

    @classmethod
    def from_file(cls: type[ConfigT], path: FilePath) -> ConfigT:
        values = read_parameters(path, cls.node, cls.declared())
        with errors_at(path):
            return cls.from_values(values)

    def values(self) -> dict[str, Any]:
        return {
            prefix + name: getattr(getattr(self, attribute), name)
            for attribute, prefix, kind in self._groups()
            for name in kind.declared()
        }

    @classmethod
    def _groups(cls) -> Iterator[tuple[str, str, type[Settings]]]:
        for item in fields(cls):
            yield item.name, item.metadata["prefix"], item.metadata["kind"]
