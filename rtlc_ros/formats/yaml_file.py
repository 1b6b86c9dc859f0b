"""YAML without its traps: `1e-2` is a number, keys are text, and a duplicate key is an error."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.text import FilePath, read_text

MAX_BYTES = 256 * 1024
MAX_DEPTH = 20
MAX_VALUES = 50_000  # with every alias written out
TEXT_PER_VALUE = 100  # characters. Longer text counts as several values
MAX_KEY = 256  # characters

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
WORDS: dict[str, Any] = {
    **dict.fromkeys(("", "~", "null")),
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **{".inf": float("inf"), "-.inf": float("-inf"), ".nan": float("nan")},
}


def read_yaml(path: FilePath) -> Any:
    """The file's one document, as plain dicts, lists and scalars."""
    text = _without_tabs(read_text(path, MAX_BYTES), path)
    try:
        events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        documents = list(_Builder(events, path).documents())
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else str(path)
        raise ConfigError(f"{place}: not valid YAML: {getattr(error, 'problem', error)}") from None
    if len(documents) != 1:
        raise ConfigError(f"{path} {'holds several YAML documents' if documents else 'is empty'}")
    return documents[0]


def _without_tabs(text: str, path: FilePath) -> str:
    """YAML forbids tabs. Alone they are clear enough, but mixed with spaces they have no width."""
    lines = text.split("\n")
    indents = {
        character: number
        for number, line in reversed(list(enumerate(lines, start=1)))
        if line.strip() and not line.lstrip().startswith("#")
        for character in line[: len(line) - len(line.lstrip())]
    }
    if " " in indents and "\t" in indents:
        number = indents["\t"]
        raise ConfigError(f"{path}, line {number}: indented with a tab among spaces. Use spaces")
    return text.replace("\t", "  ")


class _Builder:
    """Builds values from the parser's events. Tags are ignored, so a file constructs nothing."""

    def __init__(self, events: Iterator[Any], path: FilePath) -> None:
        self._events, self._path = events, path
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0

    def documents(self) -> Iterator[Any]:
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and (value := self._value(event, 0)) is not None:
                yield value

    def _value(self, event: Any, depth: int) -> Any:
        self._check_depth(event, depth)
        before = self._count
        self._count += 1
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(event, f"unknown alias *{event.anchor}")
            value, size = self._anchors[str(event.anchor)]
            self._count += size - 1
            self._check_depth(event, depth + _height(value))
        elif isinstance(event, yaml.ScalarEvent):
            value = _scalar(event.value) if event.implicit[0] else event.value
            self._count += len(event.value) // TEXT_PER_VALUE
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._items()]
        else:
            value = self._mapping(depth)
        if self._count > MAX_VALUES:
            raise self._error(event, f"more than the limit of {MAX_VALUES} values")
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key in self._items():
            if not isinstance(key, yaml.ScalarEvent):
                raise self._error(key, "a key must be a plain name")
            if len(key.value) > MAX_KEY:
                raise self._error(key, f"a key is longer than the limit of {MAX_KEY} characters")
            if key.value in mapping:
                raise self._error(key, f"the key '{key.value}' is given twice")
            mapping[key.value] = self._value(next(self._events), depth + 1)
        if isinstance(mapping.get("<<"), dict):
            return {**mapping.pop("<<"), **mapping}
        return mapping

    def _items(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _check_depth(self, event: Any, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self._error(event, f"nested deeper than the limit of {MAX_DEPTH}")

    def _error(self, event: Any, problem: str) -> ConfigError:
        return ConfigError(f"{self._path}, line {event.start_mark.line + 1}: {problem}")


def _height(value: Any) -> int:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return max((1 + _height(item) for item in items), default=0)


def _scalar(text: str) -> Any:
    if len(text) < 100 and NUMBER.fullmatch(text):
        return int(text) if text.lstrip("+-").isdigit() else float(text)
    return WORDS.get(text.lower(), text)
