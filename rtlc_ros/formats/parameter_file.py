"""ROS 2 parameter files."""

import os
import re
from collections.abc import Collection, Iterator
from typing import Any

from rtlc_ros.core import ConfigError
from rtlc_ros.core.settings import suggestion
from rtlc_ros.formats.foreign_keys import is_foreign
from rtlc_ros.formats.text import FilePath
from rtlc_ros.formats.yaml_file import read_yaml

MARKER = "ros__parameters"
OUR_NODES = {
    "safety_filter",
    "acc_plant",
    "acc_planner",
    "model_filter",
    "planar_filter",
    "planar_plant",
    "planar_planner",
    "robot_plant",
    "robot_planner",
}
PATHS = {"model", "lead_trace"}
WILDCARDS = {"*", "**"}


def read_sections(path: FilePath) -> dict[str, dict[str, Any]]:
    """Each section's node name or pattern, with its parameters under dotted names."""
    sections: dict[str, dict[str, Any]] = {}
    for node, tree in _sections(read_yaml(path), [], path):
        values = sections.setdefault(node, {})
        for name, value in _flattened(tree, ""):
            if name in values:
                raise ConfigError(f"{path}: '{name}' is given twice for {node}")
            if value is None:
                raise ConfigError(f"{path}: '{name}' has no value")
            values[name] = _beside(path, value) if name in PATHS else value
    return sections


def read_parameters(path: FilePath, node: str, known: Collection[str]) -> dict[str, Any]:
    """The parameters that the file gives `node`, in any namespace, and also if it was renamed."""
    sections = read_sections(path)
    base = {pattern: pattern.rsplit("/", 1)[-1] for pattern in sections}
    own = [pattern for pattern in sections if base[pattern] == node] or [
        pattern
        for pattern, values in sections.items()
        if base[pattern] not in OUR_NODES | WILDCARDS
        and 2 * sum(name in known for name in values) >= max(len(values), 1)
    ]
    if len(own) > 1:
        raise ConfigError(f"{path} could configure {node} in {' or '.join(own)}. Keep one of them")
    chosen = [pattern for pattern in sections if pattern in own or base[pattern] in WILDCARDS]
    if not chosen:
        raise ConfigError(f"{path} has no section for {node}")
    return {
        name: value
        for pattern in chosen
        for name, value in without_foreign_keys(pattern, sections[pattern], known).items()
    }


def without_foreign_keys(
    pattern: str, values: dict[str, Any], known: Collection[str]
) -> dict[str, Any]:
    """A section for every node may hold other nodes' keys. One that names a node may not."""
    if pattern.rsplit("/", 1)[-1] not in WILDCARDS:
        return values
    return {name: value for name, value in values.items() if not is_foreign(name, known)}


def applies(pattern: str, node: str) -> bool:
    """As in ROS, `*` stands for one part of a node's full name, and `**` for any number."""
    parts = {"*": r"/\w+", "**": r"(?:/\w+)*"}
    regex = "".join(parts.get(name, re.escape(f"/{name}")) for name in pattern.split("/") if name)
    return re.fullmatch(regex, node) is not None


def read_own_section(path: FilePath, node: str) -> dict[str, Any]:
    """Only what the file gives `node` by name."""
    sections = read_sections(path)
    own = [values for pattern, values in sections.items() if pattern.endswith(f"/{node}")]
    return {name: value for values in own for name, value in values.items()}


def _beside(path: FilePath, value: Any) -> Any:
    """A relative path starts at the parameter file, if there is such a file."""
    if not (isinstance(value, str) and value):
        return value
    candidate = os.path.join(os.path.dirname(os.path.abspath(path)), value)
    return candidate if os.path.isfile(candidate) else value


def _sections(tree: Any, names: list[str], path: FilePath) -> Iterator[tuple[str, dict[str, Any]]]:
    if not isinstance(tree, dict) or (MARKER in tree and not names):
        hint = next(filter(None, (suggestion(name, [MARKER]) for name in names)), "")
        subject = f"'{names[-1]}' is misplaced" if names else "this is not a parameter file"
        raise ConfigError(
            f"{path}: {subject}. Parameters go under a node's name, then '{MARKER}:'.{hint}"
        )
    for key, value in tree.items():
        if key != MARKER:
            yield from _sections(value, [*names, key.strip("/")], path)
        elif isinstance(value, dict):
            yield "/" + "/".join(names), value
        else:
            raise ConfigError(f"{path}: '{MARKER}' must hold indented 'name: value' lines")


def _flattened(tree: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
