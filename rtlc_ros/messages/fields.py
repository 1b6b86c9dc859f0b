"""Fields of any message, by path. It serves rclpy's messages and those read from a bag alike."""

import re
from collections.abc import Callable, Iterator, Sequence
from math import atan2, isfinite, nan
from numbers import Real
from operator import attrgetter
from typing import Any

from rtlc_ros.core.settings import ConfigError, suggestion

PATH = re.compile(r"([A-Za-z]\w*(?:\.[A-Za-z]\w*)*)(?:\[(\d{1,3})\])?", re.ASCII)


class Field:
    """A number, such as `twist.linear.x`, `data[2]`, or the `yaw` of a quaternion."""

    def __init__(self, setting: str, path: str, example: Any, written: type | None = None) -> None:
        match = PATH.fullmatch(path)
        if not match:
            raise ConfigError(
                f"{setting}: '{path}' is not a path such as twist.linear.x or data[0]"
            )
        names = match[1].split(".")
        parents, self._name = names[:-1], names[-1]
        self._index = None if match[2] is None else int(match[2])
        self.parent: Callable[[Any], Any] = (
            attrgetter(".".join(parents)) if parents else lambda message: message
        )
        self.read: Callable[[Any], Any] = attrgetter(match[1])
        place, value = f"{setting}: '{path}'", example
        for name in names:
            known = field_names(value)
            if name == self._name == "yaw" and known == ["x", "y", "z", "w"] and not written:
                self.read = self._yaw
                return
            value = member(place, value, name)
        if self._index is not None:
            if not _is_array(value):
                raise ConfigError(f"{place} is not an array of numbers")
            if written and not hasattr(value, "append") and len(value) <= self._index:
                raise ConfigError(f"{place} is past the end: the array holds {len(value)}")
            self.read = self._element
        elif not isinstance(value, written or Real):
            wanted = "flag" if written is bool else "floating-point number" if written else "number"
            inside = f" It has: {', '.join(known)}." if (known := field_names(value)) else ""
            raise ConfigError(f"{place} is not a {wanted}.{inside}")

    def write(self, message: Any, value: Any) -> None:
        if self._index is None:
            setattr(self.parent(message), self._name, value)
            return
        array = getattr(self.parent(message), self._name)
        while len(array) <= self._index:
            array.append(0.0)
        array[self._index] = value

    def _element(self, message: Any) -> float:
        array = getattr(self.parent(message), self._name)
        return float(array[self._index]) if len(array) > (self._index or 0) else nan

    def _yaw(self, message: Any) -> float:
        return yaw_of(self.parent(message))


def member(place: str, message: Any, name: str) -> Any:
    if name not in (known := field_names(message)):
        hint = suggestion(name, known) or f" It has: {', '.join(known) or 'no fields'}."
        raise ConfigError(f"{place}: {type(message).__name__} has no field '{name}'.{hint}")
    return getattr(message, name)


def yaw_of(quaternion: Any) -> float:
    x, y, z, w = quaternion.x, quaternion.y, quaternion.z, quaternion.w
    sine, cosine = 2 * (w * z + x * y), w * w + x * x - y * y - z * z
    return atan2(sine, cosine) if (sine or cosine) and isfinite(cosine) else nan


def field_for_each(
    setting: str,
    paths: Sequence[str],
    names: Sequence[str],
    example: Any,
    written: type | None = None,
) -> list[Field]:
    """With no paths, they are the elements of `data`."""
    paths = paths or [f"data[{index}]" for index in range(len(names))]
    if len(paths) != len(names):
        raise ConfigError(f"{setting} must have one path each for {', '.join(names)}")
    return [Field(setting, path, example, written) for path in paths]


def field_names(message: Any) -> list[str]:
    if hasattr(message, "get_fields_and_field_types"):
        return list(message.get_fields_and_field_types())
    names = getattr(message, "__dataclass_fields__", ())
    return [name for name in names if name.islower() and not name.startswith("_")]


def finiteness_test(example: Any) -> Callable[[Any], bool]:
    """A function that tells whether a message holds no NaN and no infinity."""
    leaves = dict(_leaves(example, ""))
    floats = [path for path, value in leaves.items() if isinstance(value, float)]
    scalars = attrgetter(*floats, floats[0]) if floats else lambda _: ()
    arrays = [attrgetter(path) for path, value in leaves.items() if _is_sequence(value)]
    if not arrays:
        return lambda message: isfinite(sum(scalars(message)))
    return lambda message: (
        isfinite(sum(scalars(message)))
        and all(_is_finite(item) for array in arrays for item in array(message))
    )


def _leaves(message: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    for name in field_names(message):
        value = getattr(message, name)
        if field_names(value):
            yield from _leaves(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _is_sequence(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, (str, bytes))


def _is_array(value: Any) -> bool:
    """Of floats: rclpy holds them in an array.array or in NumPy, as does a bag's reader."""
    code = getattr(value, "typecode", None) or getattr(getattr(value, "dtype", None), "char", None)
    return code in ("f", "d")


def _is_finite(value: Any) -> bool:
    if isinstance(value, Real):
        return isfinite(value)
    parts = value if _is_sequence(value) else [getattr(value, n) for n in field_names(value)]
    return all(map(_is_finite, parts))
