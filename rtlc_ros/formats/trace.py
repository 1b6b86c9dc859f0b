"""A recorded speed over time. Whatever is ambiguous is asked for, never guessed in silence."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import pairwise
from math import isfinite
from statistics import median

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.cells import CLOCK, MISSING, is_error, to_number
from rtlc_ros.formats.table import Table, read_table
from rtlc_ros.formats.text import FilePath, errors_at
from rtlc_ros.formats.trace_columns import Column, doubts_about_time, find_columns
from rtlc_ros.formats.units import SPEED_UNITS, TIME_UNITS, mentions

__all__ = ["SPEED_UNITS", "Trace", "read_trace"]

MAX_DURATION = 86_400.0  # s
MAX_SPEED = 100.0  # m/s
SPEED_NOISE = 0.5  # m/s below zero
# Without a unit, m/s is assumed only if the trace then fits a road vehicle.
PLAUSIBLE_SPEED, PLAUSIBLE_ACCEL, PLAUSIBLE_STEP = 70.0, 11.0, 10.0
FEW_ROWS = 30  # a profile typed by hand may have long steps
LISTED_ERRORS = 5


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
    clock, speedometer = find_columns(table, time_column, speed_column, speed_unit)
    unit = speedometer.unit
    table, left_out = _without_failed_times(table, clock.index)
    times, speeds = _samples(table, clock.index, speedometer.index, SPEED_UNITS[unit or "m/s"])
    time_unit = _time_scale(table, clock)
    times = [(time - times[0]) * (time_unit or 1.0) for time in times]
    known = [(time, speed) for time, speed in zip(times, speeds, strict=True) if speed is not None]
    if len(known) < 2:
        raise ConfigError("; ".join(["fewer than two rows have a speed", *left_out]))
    step = median(b - a for a, b in pairwise(times))
    if not time_unit and step >= PLAUSIBLE_STEP and len(times) > FEW_ROWS:
        raise ConfigError("the time does not look like seconds. Name its unit, as in 'time (ms)'")
    if times[-1] > MAX_DURATION:
        raise ConfigError(f"it lasts longer than the limit of {MAX_DURATION:g} s")
    if not unit and not _is_plausible(known):
        raise ConfigError(f"{speedometer} does not look like m/s. Pass --speed-unit")

    notes = [] if unit else [f"{speedometer} has no unit: read as m/s (see --speed-unit)"]
    if missing := len(times) - len(known):
        notes.append(f"{missing} missing samples: bridged by lines, and held at the ends")
    if speedometer.guessed and table.width > 2:
        notes.append(f"{speedometer} is taken for the speed (see --speed-column)")
    notes += [*left_out, *doubts_about_time(table, clock), *table.notes]
    ends = {times[0]: known[0][1], **dict(known), times[-1]: known[-1][1]}
    return Trace(list(ends), list(ends.values()), notes)


def _without_failed_times(table: Table, time_at: int) -> tuple[Table, list[str]]:
    """Leaves out the rows whose time is a spreadsheet's error value, and names them."""
    failed = {
        line: cells[time_at]
        for line, cells in table.rows
        if time_at < len(cells) and is_error(cells[time_at])
    }
    if not failed:
        return table, []
    listed = [f"line {line} ({cell:.20})" for line, cell in list(failed.items())[:LISTED_ERRORS]]
    more = f" and {len(failed) - len(listed)} more" if len(failed) > len(listed) else ""
    note = f"left out, as the time is an error value: {', '.join(listed)}{more}"
    return replace(table, rows=[row for row in table.rows if row[0] not in failed]), [note]


def _time_scale(table: Table, time: Column) -> float | None:
    """Seconds for each unit of the column, if that is known."""
    reading = CLOCK.fullmatch(table.rows[0][1][time.index]) if table.rows else None
    if not reading:
        return TIME_UNITS.get(time.unit)
    # A header such as 'h:min:s' gives a clock's form, not a factor. It only tells h:min from min:s.
    in_hours = mentions(time.name, "hh?|hr|hours?") and not mentions(time.name, "ss?|secs?")
    return 60.0 if in_hours and not reading[2] else 1.0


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
