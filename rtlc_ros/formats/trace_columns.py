"""Which columns of a table hold the time and the speed, and in which units."""

import re
from dataclasses import dataclass
from itertools import pairwise

from rtlc_ros.core.settings import ConfigError, suggestion
from rtlc_ros.formats.cells import to_number, unit_of
from rtlc_ros.formats.delimited import SAMPLE
from rtlc_ros.formats.table import Table
from rtlc_ros.formats.units import (
    SPEED_SPELLINGS,
    SPEED_UNITS,
    TIME_SPELLINGS,
    mentions,
    unit_in_name,
    words,
)

TIME_NAME = r"t|time\w*|\w*stamp|secs?|seconds|elapsed|zeit|temps|tiempo"
SPEED_NAME = r"v|vx|\w*speed|spd|vel|velocity|geschwindigkeit|vitesse|velocidad"
COUNTER_NAME = r"(time)?(steps?|index|idx|frames?|ticks?)|rows?|samples?|count(er)?|id|no|nr|seq"


@dataclass(frozen=True)
class Column:
    index: int
    name: str  # empty without a header
    unit: str  # empty if nothing states it
    guessed: bool  # neither the user nor a name chose it

    def __str__(self) -> str:
        return f"'{self.name}'" if self.name else f"column {self.index + 1}"


def find_columns(
    table: Table, time_column: str, speed_column: str, speed_unit: str
) -> tuple[Column, Column]:
    """The time's and the speed's."""
    names = _names(table)
    time_at, guessed = _choose(table, names, time_column, "time", None)
    time_unit = _unit(table, time_at, "time", unit_in_name(names[time_at], TIME_SPELLINGS))
    time = Column(time_at, names[time_at], time_unit, guessed)

    speed_at, guessed = _choose(table, names, speed_column, "speed", time_at)
    stated = unit_in_name(names[speed_at], SPEED_SPELLINGS)
    if stated and stated not in SPEED_UNITS:
        raise ConfigError(f"'{names[speed_at]}' is in {stated}. Use {', '.join(SPEED_UNITS)}")
    if stated and speed_unit and stated != speed_unit:
        raise ConfigError(f"the header says {stated}, but --speed-unit says {speed_unit}")
    unit = _unit(table, speed_at, "speed", stated, speed_unit)
    if not unit and not mentions(names[speed_at], SPEED_NAME):
        raise ConfigError(f"no header gives the unit. Pass --speed-unit: {', '.join(SPEED_UNITS)}")
    return time, Column(speed_at, names[speed_at], unit, guessed)


def doubts_about_time(table: Table, time: Column) -> list[str]:
    """A note on a time column that may be the wrong one. If a clock disagrees with it, we ask."""
    values = _first_values(table, time.index)
    counts_rows = not time.unit and all(b - a == 1 for a, b in pairwise(values))
    counts_rows = counts_rows and not _is_clock(table, time.index)
    if counts_rows and time.guessed:
        for index in range(table.width):
            stamps = _first_values(table, index) if _is_clock(table, index) else []
            if stamps and 0 < stamps[-1] - stamps[0] != values[-1] - values[0]:
                raise ConfigError(
                    f"which column is the time? {time} counts rows, and column {index + 1} "
                    "is a clock. Pass --time-column, by name or number from 1"
                )
    if counts_rows and (time.guessed or mentions(time.name, COUNTER_NAME)):
        return [f"{time} is read as seconds, but may only count rows (see --time-column)"]
    if time.guessed:
        return [f"{time} is taken for the time, in {time.unit or 's'} (see --time-column)"]
    return []


def _first_cells(table: Table, index: int) -> list[str]:
    return [cells[index] for _, cells in table.rows[:SAMPLE] if index < len(cells)]


def _first_values(table: Table, index: int) -> list[float]:
    """Without repeats, which the trace leaves out as well."""
    values = dict.fromkeys(map(to_number, _first_cells(table, index)))
    return [value for value in values if value is not None]


def _is_clock(table: Table, index: int) -> bool:
    return any(":" in cell and to_number(cell) is not None for cell in _first_cells(table, index))


def _names(table: Table) -> list[str]:
    header = table.header
    if sum(map(bool, header)) < 2 or len(header) < table.width:
        # Free text above two columns, such as "Test Time, secs Target Speed, mph".
        text = " ".join(header)
        speed = re.search(r"speed|velocity", text, re.IGNORECASE)
        if speed and table.width == 2 and re.search("time", text[: speed.start()], re.IGNORECASE):
            return [text[: speed.start()], text[speed.start() :]]
        if len(header) > 1 and all(header) and mentions(text, TIME_NAME):
            raise ConfigError(
                f"the header has {len(header)} columns and the rows have {table.width}. "
                "Decimal commas need semicolons or tabs between the columns"
            )
        filled = any(cells[-1] for _, cells in table.rows)
        return [""] * (table.width if filled else table.width - 1)
    return header


def _choose(
    table: Table, names: list[str], given: str, what: str, taken: int | None
) -> tuple[int, bool]:
    """The column's index, and whether it is a guess."""
    free = [index for index in range(len(names)) if index != taken]
    listing = ", ".join(names[index] or str(index + 1) for index in free[:40])
    if given:
        found = [i for i in free if names[i] == given] or [
            i
            for i in free
            if words(given) in (words(names[i]), words(re.split(r"[(\[]", names[i])[0]))
        ]
        if not found and given.isdecimal() and len(given) < 6 and int(given) - 1 in free:
            return int(given) - 1, False
        if not found:
            hint = suggestion(given, names) or f" There are: {listing}"
            raise ConfigError(f"no {what} column '{given}'.{hint}")
    else:
        pattern = TIME_NAME if what == "time" else "|".join([SPEED_NAME, *SPEED_SPELLINGS.values()])
        found = [i for i in free if mentions(names[i], pattern)]
    if not found:
        units = TIME_SPELLINGS if what == "time" else SPEED_SPELLINGS
        found = [i for i in free if any(unit_of(c) in units for c in _first_cells(table, i))]
        if len(found) == 1:
            return found[0], True
        if not found and (len(names) == 2 or (taken is None and not any(names))):
            return free[0], True
    if len(found) == 1:
        return found[0], False
    choices = ", ".join(names[index] or str(index + 1) for index in found) or listing
    raise ConfigError(
        f"which column is the {what}? Pass --{what}-column, by name or number from 1: {choices}"
    )


def _unit(table: Table, index: int, what: str, in_header: str, given: str = "") -> str:
    """The one unit that the header, the user and the cells agree on."""
    allowed = TIME_SPELLINGS if what == "time" else SPEED_UNITS
    unit, source = in_header or given, "the header" if in_header else "--speed-unit"
    for line, cells in table.rows:
        if index >= len(cells) or not (in_cell := unit_of(cells[index])):
            continue
        cell = f"line {line}: '{cells[index]}'"
        if in_cell not in allowed:
            raise ConfigError(f"{cell} is not a {what} in one of {', '.join(allowed)}")
        if not unit:
            unit, source = in_cell, f"line {line}"
        if in_cell != unit:
            raise ConfigError(f"{cell} is in {in_cell}, but {source} says {unit}")
    return unit
