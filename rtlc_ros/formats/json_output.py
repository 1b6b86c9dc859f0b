"""JSON that strict parsers accept."""

import json
from math import isfinite
from pathlib import Path
from typing import Any

from rtlc_ros.core import ConfigError


def to_json(value: Any) -> str:
    """JSON has no NaN or infinity, so they become null."""
    return json.dumps(_finite(value), indent=2)


def write_json(value: Any, path: str) -> None:
    try:
        Path(path).write_text(to_json(value) + "\n")
    except OSError as error:
        raise ConfigError(f"cannot write {path}: {error.strerror}") from None


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not isfinite(value) else value
