"""Parameter files named on a node's command line."""

import json
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.foreign_keys import ROS_NAMES
from rtlc_ros.formats.parameter_file import MARKER, applies, read_sections, without_foreign_keys


def arguments_for_ros(arguments: list[str], scratch: Path) -> list[str]:
    """The same, with each file cut down to ROS's own parameters. We read the rest ourselves.

    ROS refuses `[0.1, 5]` and UTF-16, takes the last of two equal keys in silence, and lets a
    named section beat a later `-p` if the file has a `/**` section before it.
    """
    cleaned = list(arguments)
    for index, flag, path in _flagged(arguments):
        if flag == "--params-file":
            sections = {
                pattern: {MARKER: own}
                for pattern, values in read_sections(path).items()
                if (own := {name: values[name] for name in ROS_NAMES if name in values})
            }
            copy = scratch / f"{index}.yaml"
            copy.write_text(json.dumps(sections or {"/nobody": {MARKER: {"unused": 0}}}))
            cleaned[index] = str(copy)
    return cleaned


def given_parameters(
    arguments: list[str], node: str, known: Collection[str], overrides: Mapping[str, Any]
) -> tuple[dict[str, Any], set[str]]:
    """(What `node` is given, other nodes' keys). Later words win. `overrides` are those of ROS."""
    given, foreign, meant = dict(overrides), set[str](), {}
    for _, flag, text in _flagged(arguments):
        if flag == "--params-file":
            sections = read_sections(text)
            meant[text] = set().union(*sections.values()).intersection(known)
            for pattern, values in sections.items():
                if applies(pattern, node):
                    ours = without_foreign_keys(pattern, values, known)
                    given.update(ours)
                    foreign.update(values.keys() - ours.keys())
        elif flag in ("-p", "--param"):
            target, _, value = text.partition(":=")
            owner, _, name = target.rpartition(":")
            if name in overrides and (not owner or node.endswith("/" + owner.strip("/"))):
                given[name] = _flag(value) if name in ROS_NAMES else overrides[name]
    for path, names in meant.items():
        if names and names.isdisjoint(given):
            raise ConfigError(
                f"no section of {path} applies to the node {node}, so its '{min(names)}' "
                f"would be ignored. Name the section '/**/{node.rsplit('/', 1)[-1]}'"
            )
    return given, foreign


def _flagged(arguments: list[str]) -> Iterator[tuple[int, str, str]]:
    """Each word with its index, and the word before it."""
    return ((index, arguments[index - 1], arguments[index]) for index in range(1, len(arguments)))


def _flag(text: str) -> bool:
    return text.lower() in ("true", "yes", "y", "on")
