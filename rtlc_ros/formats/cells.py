"""What one cell of a table holds: a number and its unit, nothing, an error value, or text."""

import re
from datetime import datetime, timezone

from rtlc_ros.formats.units import unit_spelt

MISSING = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "-nan", "none", "null"}
PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
GROUPED = re.compile(r"[-+]?\d{1,3}([ ',.])\d{3}(\1\d{3})*([.,]\d+)?", re.ASCII)
CLOCK = re.compile(r"(?:(\d{4}-\d\d-\d\d)[T ])?(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)Z?", re.ASCII)
GPS_TIME = re.compile(r"(\d{4}):(\d{3,6}(?:[.,]\d+)?)", re.ASCII)  # week, and seconds into it
WEEK = 604_800.0  # s
WITH_UNIT = re.compile(r"([-+\d.,' eE]{0,40}\d) ?([^\W\d_].{0,24})")
# Spreadsheets translate these: #VALUE!, #WERT!, #¡VALOR!, #N/A, #NV. LibreOffice adds Err:502.
ERROR_VALUE = re.compile(r"#[¡¿]?[^\W\d][\w/]*[!?]|#N[/.]?[ABDV]|#GETTING_DATA|Err:\d{3}", re.I)

Row = tuple[int, list[str]]  # the line's number, and its cells


def to_number(cell: str) -> float | None:
    """A decimal comma serves for a point, a clock time gives seconds, and a unit is left off."""
    if PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    if (grouped := GROUPED.fullmatch(cell)) and (grouped[3] or " ")[0] != grouped[1].strip():
        return float(cell.replace(grouped[1], "").replace(",", "."))
    if clock := CLOCK.fullmatch(cell):
        day, hours, minutes, seconds = clock.groups()
        try:
            midnight = datetime.fromisoformat(day or "1970-01-01").replace(tzinfo=timezone.utc)
        except ValueError:
            return None
        into_day = 3600 * float(hours or 0) + 60 * float(minutes) + float(seconds.replace(",", "."))
        return midnight.timestamp() + into_day
    if gps := GPS_TIME.fullmatch(cell):
        return WEEK * float(gps[1]) + float(gps[2].replace(",", "."))
    if (quantity := WITH_UNIT.fullmatch(cell)) and unit_spelt(quantity[2]):
        return to_number(quantity[1])
    return None


def unit_of(cell: str) -> str:
    """'km/h' for '50 kph', and nothing for a bare number."""
    quantity = None if cell[-1:] in "023456789" else WITH_UNIT.fullmatch(cell)  # as in m s-1
    return unit_spelt(quantity[2]) if quantity else ""


def is_error(cell: str) -> bool:
    """A formula's error value, or the hashes that stand for a number too wide to show."""
    return ERROR_VALUE.fullmatch(cell) is not None or (len(cell) > 2 and not cell.strip("#"))


def is_text(cell: str) -> bool:
    return to_number(cell) is None and cell.lower() not in MISSING


def count_numbers(cells: list[str]) -> int:
    return sum(to_number(cell) is not None for cell in cells)
