"""Tables of numbers as loggers and spreadsheets write them."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timezone

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.text import FilePath, read_text

MAX_BYTES = 64 * 1024 * 1024
MAX_LINE = 100_000  # characters
SAMPLE = 200  # rows that the layout is learnt from
DELIMITERS = ("\t", ";", "|", ",", " ")
MISSING = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "-nan", "none", "null"}
PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
GROUPED = re.compile(r"[-+]?\d{1,3}([ ',.])\d{3}(\1\d{3})*([.,]\d+)?", re.ASCII)
CLOCK = re.compile(r"(?:(\d{4}-\d\d-\d\d)[T ])?(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)Z?", re.ASCII)

Row = tuple[int, list[str]]  # the line's number, and its cells


@dataclass
class Table:
    header: list[str]  # empty if there is none. It may have fewer cells than the rows
    rows: list[Row]
    width: int


def read_table(path: FilePath) -> Table:
    lines = list(enumerate(read_text(path, MAX_BYTES).split("\n"), start=1))
    lines = [(number, line) for number, line in lines if line.strip(' \t,;|"')]
    if any(len(line) > MAX_LINE for _, line in lines):
        raise ConfigError(f"{path} has a line longer than the limit of {MAX_LINE} characters")
    middle = max(len(lines) // 2 - SAMPLE // 2, 0)
    sample = [line for _, line in lines[middle : middle + SAMPLE]]
    readings = {delimiter: _numeric_rows(sample, delimiter) for delimiter in DELIMITERS}
    delimiter, typical = max(readings.items(), key=lambda reading: len(reading[1]))
    if not typical:
        raise ConfigError(f"{path} has no rows of numbers: it needs a time and a speed column")
    width = Counter(map(len, typical)).most_common(1)[0][0]
    texts = Counter(i for cells in typical for i, cell in enumerate(cells) if _is_text(cell))
    labels = {index for index, count in texts.items() if count > len(typical) / 2}

    def is_data(cells: list[str]) -> bool:
        return not any(_is_text(cell) for i, cell in enumerate(cells) if i not in labels)

    rows = [(number, _cells(line, delimiter)) for number, line in lines]
    first = next((i for i, (_, c) in enumerate(rows) if is_data(c) and _count_numbers(c) > 1), 0)
    while first and len(rows[first - 1][1]) > 1 and is_data(rows[first - 1][1]):
        first -= 1  # samples that are missing at the start
    if first > 1 and _count_numbers(rows[first - 1][1]):
        above = rows[first - 2][1]
        if len(above) == width and not _count_numbers(above):
            first -= 1  # a damaged first row, under the real header
    while (
        not _count_numbers(rows[-1][1][:1]) and not is_data(rows[-1][1]) and len(rows) > first + 1
    ):
        rows.pop()  # a footer
    header = _header([cells for _, cells in rows[:first]], width)
    data = [row for row in rows[first:] if not row[1][0].startswith("#") and row[1] != header]
    return Table(header, data, width)


def to_number(cell: str) -> float | None:
    """A decimal comma serves for a point, and a clock time gives seconds."""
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
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = re.sub(r"\s+(?=[(\[])", "", " ".join(line.split()))  # "speed (km/h)" is one cell
    cells = line.split(delimiter)
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip().strip("'") for cell in cells]


def _is_text(cell: str) -> bool:
    return to_number(cell) is None and cell.lower() not in MISSING


def _count_numbers(cells: list[str]) -> int:
    return sum(to_number(cell) is not None for cell in cells)


def _numeric_rows(lines: list[str], delimiter: str) -> list[list[str]]:
    """Rows with two numbers or more, unless a cell looks like two numbers itself."""
    rows = (_cells(line, delimiter) for line in lines)
    return [
        cells
        for cells in rows
        if _count_numbers(cells) > 1
        and not any(re.fullmatch(r"[-\d.,]+[\s;|]+[-\d.,\s;|]+", c) and _is_text(c) for c in cells)
    ]


def _header(rows: list[list[str]], width: int) -> list[str]:
    """The last row before the numbers, joined to the one before if it only holds their units."""
    rows = [cells for cells in rows if re.search(r"[^-=#\s]", "".join(cells))]
    if not rows:
        return []
    names = rows[-1]
    only_units = all(re.fullmatch(r"[(\[].*[)\]]|.*/.*|m?s(ec)?|mph|kph|m|-?", c) for c in names)
    if only_units and len(rows) > 1 and len(rows[-2]) == len(names):
        names = [f"{name} {unit}".strip() for name, unit in zip(rows[-2], names, strict=True)]
    if names[0] in ("#", "%") and len(names) > width:
        names = names[1:]
    return [names[0].lstrip("#% "), *names[1:]]
