"""Text split into rows of cells, by whichever delimiter gives the most rows of numbers."""

import csv
import re
from typing import TypeVar

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.cells import Row, count_numbers, is_text

MAX_LINE = 100_000  # characters
SAMPLE = 200  # rows that the layout is learnt from
DELIMITERS = ("\t", ";", "|", ",", " ")
# Quotes count only around a whole cell, and not in a remark: a stray one must not swallow rows.
REMARK_OR_QUOTED = re.compile(r'^# .*|(?<![^\s,;|])"[^"]*(?:""[^"]*)*"(?![^\s,;|])', re.MULTILINE)
DITTO_MARKS = re.compile(r'" *\n.*[\s,;|]"')
ROW_OF_NUMBERS = re.compile(r"\n *-?\d[\d.:]*[ \t,;|]+-?\d")
TWO_NUMBERS = re.compile(r"[-\d.,]+( ?[a-z]{1,3})?[\s;|]\s*[-\d.,;|][-\d.,\s;|]*")
BREAK_IN_CELL = "\0"  # no text file holds it

Item = TypeVar("Item")


def middle(items: list[Item]) -> list[Item]:
    """A sample away from titles and footers."""
    start = max(len(items) // 2 - SAMPLE // 2, 0)
    return items[start : start + SAMPLE]


def split_rows(text: str) -> tuple[list[Row], list[Row], list[str]]:
    """All rows, a sample of the rows of numbers, and notes."""
    records, notes = _records(text)
    sample = middle(records)
    readings = {delimiter: _numeric_rows(sample, delimiter) for delimiter in DELIMITERS}
    delimiter, typical = max(readings.items(), key=lambda reading: len(reading[1]))
    if not typical:
        raise ConfigError("it has no rows of numbers: it needs a time and a speed column")
    return [(line, _cells(record, delimiter)) for line, record in records], typical, notes


def _records(text: str) -> tuple[list[tuple[int, str]], list[str]]:
    """Each row's first line number and text. A quoted cell may run over several lines."""
    notes: list[str] = []

    def hide_breaks(match: re.Match[str]) -> str:
        if DITTO_MARKS.fullmatch(match[0]):
            return match[0]
        if not notes and ROW_OF_NUMBERS.search(match[0]):
            line = text.count("\n", 0, match.start()) + 1
            notes.append(f"line {line}: a quote runs over lines of numbers: read as one cell")
        return match[0].replace("\n", BREAK_IN_CELL)

    joined = REMARK_OR_QUOTED.sub(hide_breaks, text) if '"' in text else text
    records, line = [], 1
    for record in joined.split("\n"):
        if len(record) > MAX_LINE:
            raise ConfigError(f"line {line} is longer than the limit of {MAX_LINE} characters")
        if record.strip(' \t,;|"' + BREAK_IN_CELL):
            records.append((line, record.replace(BREAK_IN_CELL, " ")))
        line += 1 + record.count(BREAK_IN_CELL)
    return records, notes


def _cells(record: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        record = re.sub(r" (?=[(\[])", "", " ".join(record.split()))  # "speed (km/h)" is one cell
    cells = record.split(delimiter)
    if '"' in record:
        cells = next(csv.reader([record], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip().strip("'") for cell in cells]


def _numeric_rows(records: list[tuple[int, str]], delimiter: str) -> list[Row]:
    """Rows with two numbers or more, unless a cell looks like two numbers itself."""
    rows = ((line, _cells(record, delimiter)) for line, record in records)
    return [
        (line, cells)
        for line, cells in rows
        if count_numbers(cells) > 1
        and not any(TWO_NUMBERS.fullmatch(c) and is_text(c) for c in cells)
    ]
