"""An array of messages inside a message, by path."""

import re
from collections.abc import Callable, Sequence
from importlib import import_module
from operator import attrgetter
from typing import Any

from rtlc_ros.core.settings import ConfigError
from rtlc_ros.messages.fields import member

ITEM_TYPE = re.compile(r"(?:sequence<)?(\w+)/(\w+)")


class ArrayField:
    def __init__(self, setting: str, path: str, example: Any) -> None:
        place, parent, array = f"{setting}: '{path}'", example, example
        for name in path.split("."):
            parent, array = array, member(place, array, name)
        self.read: Callable[[Any], Sequence[Any]] = attrgetter(path)
        types = getattr(parent, "get_fields_and_field_types", None)
        declared = types()[name] if types else ""
        kind = ITEM_TYPE.match(declared)
        if not isinstance(array, list) or (declared and not kind):
            raise ConfigError(f"{place} is not an array of messages")
        # A message from a bag does not say what an empty array would hold.
        self.example: Any = getattr(import_module(f"{kind[1]}.msg"), kind[2])() if kind else None
        if array:
            self.example = array[0]
