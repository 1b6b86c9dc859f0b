"""A recorded speed over time. Whatever is ambiguous is asked for, never guessed in silence."""

import re
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite
from statistics import median
from typing import Any

from rtlc_ros.core.settings import ConfigError, suggestion
from rtlc_ros.formats.table import MISSING, Table, read_table, to_number
from rtlc_ros.formats.text import FilePath, errors_at

SPEED_UNITS = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "ft/s": 0.3048}
SPEED_SPELLINGS = {
    "m/s": r"m (per )?s(ec|econd)?( ?1)?|mps|ms 1|met(er|re)s per second",
    "km/h": r"km (per )?(h|hr|hour)|kmh|kph|kmph",
    "mph": r"mph|mi (per )?h|miles per hour",
    "ft/s": r"ft (per )?s(ec)?|fps|ftps|feet per second",
    "a unit that is not supported": r"kn|kts?|knots?|[cm]m s|rpm|rad s|(km|ft|m) min|km s",
}
TIME_UNITS = {
    r"ms|msecs?|millis\w*": 1e-3,
    r"us|µs|usec|micros\w*": 1e-6,
    r"ns|nsec|nanos\w*": 1e-9,
    r"min|mins|minutes?": 60.0,
    r"h|hr|hours?": 3600.0,
    r"s|secs?|seconds?": 1.0,
}
TIME_NAME = r"t|time\w*|\w*stamp|secs?|seconds|elapsed|zeit|temps|tiempo"
SPEED_NAME = r"v|vx|\w*speed|spd|vel|velocity|geschwindigkeit|vitesse|velocidad"

MAX_DURATION = 86_400.0  # s
MAX_SPEED = 100.0  # m/s
SPEED_NOISE = 0.5  # m/s below zero
# Without a unit, m/s is assumed only if the trace then fits a road vehicle.
PLAUSIBLE_SPEED, PLAUSIBLE_ACCEL, PLAUSIBLE_STEP = 70.0, 11.0, 10.0
FEW_ROWS = 30  # a profile typed by hand may have long steps


@dataclass(frozen=True)
class Trace:
    times: list[float]  # s, from 0
    speeds: list[float]  # m/s
    notes: list[str]  # how the file was read


def read_trace(
    path: FilePath, speed_column: str = "", speed_unit: str = "", time_column: str = ""
) -> Trace:
    table = read_table(path)
    with errors_at(path):
        return _trace(table, speed_column, speed_unit, time_column)


def _trace(table: Table, speed_column: str, speed_unit: str, time_column: str) -> Trace:
    names = _names(table)
    time_at = _column(names, time_column, "time", [TIME_NAME], None)
    speed_at = _column(
        names, speed_column, "speed", [SPEED_NAME, *SPEED_SPELLINGS.values()], time_at
    )
    stated = _spelt(names[speed_at], {p: unit for unit, p in SPEED_SPELLINGS.items()})
    if stated and stated not in SPEED_UNITS:
        raise ConfigError(f"'{names[speed_at]}' is in {stated}. Use {', '.join(SPEED_UNITS)}")
    if stated and speed_unit and stated != speed_unit:
        raise ConfigError(f"the header says {stated}, but --speed-unit says {speed_unit}")
    unit = stated or speed_unit
    if not unit and not re.search(rf"\b({SPEED_NAME})\b", _words(names[speed_at])):
        raise ConfigError(f"no header gives the unit. Pass --speed-unit: {', '.join(SPEED_UNITS)}")

    times, speeds = _samples(table, time_at, speed_at, SPEED_UNITS[unit or "m/s"])
    time_unit = _spelt(names[time_at], TIME_UNITS)
    times = [(time - times[0]) * (time_unit or 1.0) for time in times]
    known = [(time, speed) for time, speed in zip(times, speeds, strict=True) if speed is not None]
    if len(known) < 2:
        raise ConfigError("fewer than two rows have a speed")
    step = median(b - a for a, b in pairwise(times))
    if not time_unit and step >= PLAUSIBLE_STEP and len(times) > FEW_ROWS:
        raise ConfigError("the time does not look like seconds. Name its unit, as in 'time (ms)'")
    if times[-1] > MAX_DURATION:
        raise ConfigError(f"it lasts longer than the limit of {MAX_DURATION:g} s")
    if not unit and not _is_plausible(known):
        raise ConfigError(f"'{names[speed_at]}' does not look like m/s. Pass --speed-unit")

    notes = [] if unit else [f"'{names[speed_at]}' has no unit: read as m/s (see --speed-unit)"]
    if missing := len(times) - len(known):
        notes.append(f"{missing} missing samples: bridged by lines, and held at the ends")
    ends = {times[0]: known[0][1], **dict(known), times[-1]: known[-1][1]}
    return Trace(list(ends), list(ends.values()), notes)


def _names(table: Table) -> list[str]:
    header = table.header
    if sum(map(bool, header)) < 2 or len(header) < table.width:
        # Free text above two columns, such as "Test Time, secs Target Speed, mph".
        text = " ".join(header)
        speed = re.search(r"speed|velocity", text, re.IGNORECASE)
        if speed and table.width == 2 and re.search("time", text[: speed.start()], re.IGNORECASE):
            return [text[: speed.start()], text[speed.start() :]]
        if len(header) > 1 and all(header) and re.search(rf"\b({TIME_NAME})\b", _words(text)):
            raise ConfigError(
                f"the header has {len(header)} columns and the rows have {table.width}. "
                "Decimal commas need semicolons or tabs between the columns"
            )
        filled = any(cells[-1] for _, cells in table.rows)
        return [""] * (table.width if filled else table.width - 1)
    return header


def _words(name: str) -> str:
    """'cycMps' becomes 'cyc mps', and 'Speed2(km/h)' becomes 'speed 2 km h'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def _spelt(name: str, meanings: Mapping[str, Any]) -> Any:
    words = _words(name)
    return next((m for p, m in meanings.items() if re.search(rf"\b({p})\b", words)), None)


def _column(names: list[str], given: str, what: str, patterns: list[str], taken: int | None) -> int:
    free = [index for index in range(len(names)) if index != taken]
    listing = ", ".join(names[index] or str(index + 1) for index in free[:40])
    if given:
        found = [i for i in free if names[i] == given] or [
            i
            for i in free
            if _words(given) in (_words(names[i]), _words(re.split(r"[(\[]", names[i])[0]))
        ]
        if not found and given.isdecimal() and len(given) < 6 and int(given) - 1 in free:
            return int(given) - 1
        if not found:
            hint = suggestion(given, names) or f" There are: {listing}"
            raise ConfigError(f"no {what} column '{given}'.{hint}")
    else:
        found = [i for i in free if _spelt(names[i], dict.fromkeys(patterns, True))]
        if not found and (len(names) == 2 or (taken is None and not any(names))):
            return free[0]
    if len(found) == 1:
        return found[0]
    choices = ", ".join(f"{names[index]}" for index in found) or listing
    raise ConfigError(
        f"which column is the {what}? Pass --{what}-column, by name or number from 1: {choices}"
    )


def _samples(
    table: Table, time_at: int, speed_at: int, scale: float
) -> tuple[list[float], list[float | None]]:
    times: list[float] = []
    speeds: list[float | None] = []
    marks: set[str] = set()
    for line, cells in table.rows:
        if any(cells[max(table.width, len(table.header)) :]):
            raise ConfigError(f"line {line} has more columns than the others")
        time, speed = (_cell(line, cells, index) for index in (time_at, speed_at))
        if time is None:
            raise ConfigError(f"line {line} has no time")
        if speed is not None:
            marks.update(mark for mark in ".," if mark in cells[speed_at])
            if len(marks) > 1:
                raise ConfigError(f"line {line}: the speeds mix decimal points and commas")
            if not -SPEED_NOISE <= speed * scale <= MAX_SPEED:
                raise ConfigError(
                    f"line {line}: a speed of {speed * scale:g} m/s is outside 0 to {MAX_SPEED:g}. "
                    "Check --speed-unit, and leave missing samples empty"
                )
            speed = max(speed * scale, 0.0)
        if times and (time, speed) == (times[-1], speeds[-1]):
            continue
        if times and time <= times[-1]:
            raise ConfigError(f"line {line}: the time '{cells[time_at]}' does not increase")
        times.append(time)
        speeds.append(speed)
    return times, speeds


def _cell(line: int, cells: list[str], index: int) -> float | None:
    if index >= len(cells) or cells[index].lower() in MISSING:
        return None
    value = to_number(cells[index])
    if value is None or not isfinite(value):
        raise ConfigError(f"line {line}: '{cells[index]:.40}' is not a number")
    return value


def _is_plausible(samples: list[tuple[float, float]]) -> bool:
    for time, speed in samples:
        later, then = samples[min(bisect_left(samples, (time + 0.5,)), len(samples) - 1)]
        if speed > PLAUSIBLE_SPEED or abs(then - speed) > PLAUSIBLE_ACCEL * max(later - time, 0.5):
            return False
    return True
