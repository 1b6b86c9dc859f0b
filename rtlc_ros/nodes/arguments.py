"""Parameter files named on a node's command line."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.parameter_file import MARKER, read_sections


class ParameterFiles:
    """Hands ROS a clean copy of each file, so that nodes and tools read it the same way.

    ROS itself refuses `[0.1, 5]` and UTF-16, and takes the last of two equal keys in silence.
    """

    def __init__(self, arguments: list[str], scratch: Path) -> None:
        self.arguments = list(arguments)
        self._names: dict[str, set[str]] = {}
        for index in range(1, len(arguments)):
            if arguments[index - 1] == "--params-file":
                sections = read_sections(arguments[index])
                self._names[arguments[index]] = set().union(*sections.values())
                clean = {
                    node: {MARKER: {name: _uniform(value) for name, value in values.items()}}
                    for node, values in sections.items()
                }
                copy = scratch / f"{index}-{Path(arguments[index]).name}"
                copy.write_text(json.dumps(clean, indent=1, ensure_ascii=False), encoding="utf-8")
                self.arguments[index] = str(copy)

    def check_applied(self, node: str, known: Collection[str], given: Collection[str]) -> None:
        """Refuse a file that seems meant for this node, when its sections all name others."""
        for path, names in self._names.items():
            meant = names.intersection(known)
            if meant and meant.isdisjoint(given):
                name = node.rsplit("/", 1)[-1]
                raise ConfigError(
                    f"no section of {path} applies to the node {node}, so its "
                    f"'{min(meant)}' would be ignored. Name the section '/**/{name}'"
                )


def _uniform(value: Any) -> Any:
    if isinstance(value, list) and any(isinstance(item, float) for item in value):
        return [float(item) if type(item) is int else item for item in value]
    return value
