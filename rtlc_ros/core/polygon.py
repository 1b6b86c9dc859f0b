"""Polygons as people write them."""

import json
from numbers import Real
from typing import Any, cast

from rtlc_ros.core.settings import ConfigError

Polygon = tuple[tuple[float, float], ...]
MAX_CORNERS = 256
MAX_SIZE = 100.0  # m from the origin


def polygon(name: str, value: Any) -> Polygon:
    """Of a list of (x, y), or of Nav2's text for one, "[[x, y], ...]"."""
    try:
        corners = json.loads(value[:20_000]) if isinstance(value, str) else value
        corners = list(corners)
        if corners and all(isinstance(item, Real) for item in corners):  # x, y, x, y, ...
            corners = list(zip(corners[::2], corners[1::2], strict=True))
        pairs = [(x, y) for x, y in corners]
    except (TypeError, ValueError, RecursionError):
        raise ConfigError(
            f"{name} must be corners such as [[x, y], ...], got {value!r:.80}"
        ) from None
    for number in (number for pair in pairs for number in pair):
        if isinstance(number, bool) or not isinstance(number, Real):
            raise ConfigError(f"{name} must hold numbers, got {number!r:.40}")
        if not -MAX_SIZE <= cast(float, number) <= MAX_SIZE:
            raise ConfigError(f"{name} must lie within {MAX_SIZE:g} m, got {number!r:.40}")
    if not 3 <= len(pairs) <= MAX_CORNERS:
        raise ConfigError(f"{name} must have from 3 to {MAX_CORNERS} corners, got {len(pairs)}")
    return tuple((float(x), float(y)) for x, y in pairs)


def polygon_or_nothing(name: str, value: Any) -> Polygon:
    is_empty = isinstance(value, (str, list, tuple)) and value in ("", "[]", [], ())
    return () if is_empty else polygon(name, value)
