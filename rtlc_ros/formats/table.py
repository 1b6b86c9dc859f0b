"""Tables of numbers as loggers and spreadsheets lay them out: titles, header, rows and footer."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.cells import Row, count_numbers, is_error, is_text, to_number
from rtlc_ros.formats.delimited import middle, split_rows
from rtlc_ros.formats.text import FilePath, errors_at, read_text
from rtlc_ros.formats.units import mentions, unit_spelt
from rtlc_ros.formats.workbook import is_workbook, read_sheets

MAX_BYTES = 64 * 1024 * 1024


@dataclass
class Table:
    header: list[str]  # empty if there is none. It may have fewer cells than the rows
    rows: list[Row]
    width: int
    notes: list[str]  # how the file was read


def read_table(path: FilePath) -> Table:
    text = None if is_workbook(path) else read_text(path, MAX_BYTES)
    with errors_at(path):
        rows, typical, notes = _first_sheet(path) if text is None else split_rows(text)
        return _lay_out(rows, [cells for _, cells in typical], notes)


def _first_sheet(path: FilePath) -> tuple[list[Row], list[Row], list[str]]:
    sheets = read_sheets(path)
    for name, rows in sheets.items():
        if typical := [row for row in middle(rows) if count_numbers(row[1]) > 1]:
            note = f"read the sheet '{name}', the first of {len(sheets)} to have rows of numbers"
            return rows, typical, [note] if len(sheets) > 1 else []
    raise ConfigError(
        "no sheet has rows of numbers: it needs a time and a speed column. "
        "Formulas count only once a spreadsheet has saved their values"
    )


def _lay_out(rows: list[Row], typical: list[list[str]], notes: list[str]) -> Table:
    width = Counter(map(len, typical)).most_common(1)[0][0]
    labels = _columns_of(typical, is_text)
    numeric = _columns_of(typical, lambda cell: to_number(cell) is not None)

    def is_data(cells: list[str]) -> bool:
        texts = {i for i, cell in enumerate(cells) if is_text(cell) and not is_error(cell)}
        if texts <= labels:
            return not _is_remark(cells)
        # A comment beside the numbers, in a column that is mostly empty.
        return len(cells) == width and not texts & numeric and count_numbers(cells) > 1

    first = next((i for i, (_, c) in enumerate(rows) if is_data(c) and count_numbers(c) > 1), 0)
    for index in reversed(range(first)):
        cells = rows[index][1]
        if len(cells) > 1 and is_data(cells):
            if index == first - 1 or any(map(is_error, cells)):
                first = index  # samples that are missing at the start
        elif not _is_remark(cells):
            break
    if first > 1 and count_numbers(rows[first - 1][1]):
        above = rows[first - 2][1]
        if len(above) == width and not count_numbers(above):
            first -= 1  # a damaged first row, under the real header
    while not count_numbers(rows[-1][1][:1]) and not is_data(rows[-1][1]) and len(rows) > first + 1:
        rows.pop()  # a footer
    header = _header([cells for _, cells in rows[:first]], width)
    data = [row for row in rows[first:] if not _is_remark(row[1]) and row[1] != header]
    table = Table(header, data, width, notes)
    _join_units(
        table, _columns_of(typical, lambda cell: cell != cell.upper() and bool(unit_spelt(cell)))
    )
    return table


def _columns_of(rows: list[list[str]], is_such: Callable[[str], bool]) -> set[int]:
    """The columns in which most cells are such."""
    counts = Counter(index for cells in rows for index, cell in enumerate(cells) if is_such(cell))
    return {index for index, count in counts.items() if count > len(rows) / 2}


def _is_remark(cells: list[str]) -> bool:
    """A row that starts with '#', unless that is an error value beside other values."""
    if not cells[0].startswith("#"):
        return False
    beside = any(to_number(cell) is not None or is_error(cell) for cell in cells[1:])
    return not (is_error(cells[0]) and beside and "".join(cells).strip("#"))


def _join_units(table: Table, unit_columns: set[int]) -> None:
    """Gives a unit that stands in a cell of its own to the number before it."""
    # Spaces part '50 km/h' in two, under one name in the header.
    split = len(table.header) == table.width - len(unit_columns)
    for index in sorted(unit_columns - {0}, reverse=True):
        name = "".join(table.header[index : index + 1])
        if name and not split and not mentions(name, "units?"):
            continue
        for _, cells in table.rows:
            if index < len(cells):
                if unit_spelt(cells[index]) and to_number(cells[index - 1]) is not None:
                    cells[index - 1] += f" {cells[index]}"
                if split:
                    del cells[index]
        table.width -= split


def _header(rows: list[list[str]], width: int) -> list[str]:
    """The last row before the numbers, joined to the one before if it only holds their units."""
    rows = [cells for cells in rows if re.search(r"[^-=#\s]", "".join(cells))]
    if not rows:
        return []
    plain = [cells for cells in rows if not _is_remark(cells)]
    if plain and len(plain[-1]) == width and not count_numbers(plain[-1]):
        while (
            _is_remark(rows[-1])
            and len(rows[-1]) < width
            and not mentions(rows[-1][0], "speed|velocity")
        ):
            rows.pop()  # a remark under the header
    names = rows[-1]
    only_units = all(re.fullmatch(r"[(\[].*[)\]]|.*/.*|m?s(ec)?|mph|kph|m|-?", c) for c in names)
    if only_units and len(rows) > 1 and len(rows[-2]) == len(names):
        names = [f"{name} {unit}".strip() for name, unit in zip(rows[-2], names, strict=True)]
    if names[0] in ("#", "%") and len(names) > width:
        names = names[1:]
    return [names[0].lstrip("#% "), *names[1:]]
