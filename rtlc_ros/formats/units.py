"""Units of speed and time, however a header or a cell spells them."""

import re
from functools import lru_cache

SPEED_UNITS = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "ft/s": 0.3048}
SPEED_SPELLINGS = {
    "m/s": r"m (per )?s(ec|econd)?( ?1)?|mps|ms 1|met(er|re)s per second",
    "km/h": r"km (per )?(h|hr|hour)|kmh|kph|kmph",
    "mph": r"mph|mi (per )?h|miles per hour",
    "ft/s": r"ft (per )?s(ec)?|fps|ftps|feet per second",
    "a unit that is not supported": r"kn|kts?|knots?|[cm]m s|rpm|rad s|(km|ft|m) min|km s",
}
TIME_UNITS = {"ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "s": 1.0}
TIME_SPELLINGS = {
    "ms": r"ms|msecs?|millis\w*",
    "us": r"us|[µμ]s|usec|micros\w*",
    "ns": r"ns|nsec|nanos\w*",
    "min": r"min|mins|minutes?",
    "h": r"h|hr|hours?",
    "s": r"s|secs?|seconds?",
}


def words(name: str) -> str:
    """'cycMps' becomes 'cyc mps', and 'Speed2(km/h)' becomes 'speed 2 km h'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def mentions(name: str, pattern: str) -> bool:
    return re.search(rf"\b({pattern})\b", words(name)) is not None


def unit_in_name(name: str, spellings: dict[str, str]) -> str:
    return next((unit for unit, pattern in spellings.items() if mentions(name, pattern)), "")


@lru_cache(maxsize=256)  # a column repeats its unit in every row
def unit_spelt(text: str) -> str:
    """The unit that the whole of `text` spells, or nothing."""
    spelling = words(text)
    spellings = SPEED_SPELLINGS | TIME_SPELLINGS
    return next((unit for unit, p in spellings.items() if re.fullmatch(p, spelling)), "")
