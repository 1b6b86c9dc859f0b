"""The sheets of an .xlsx workbook, as the rows of text that a CSV export would hold."""

import io
import os
import re
import warnings
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.cells import Row
from rtlc_ros.formats.text import FilePath

MAX_BYTES = 64 * 1024 * 1024  # packed, and unpacked
MAX_PARTS = 1000
MAX_CELLS = 1_000_000  # in all sheets, with the empty cells between the filled ones
MAX_ROWS = 1_048_576  # in a sheet, as in Excel
ZIP_MARK, XLS_MARK = b"PK\3\4", b"\xd0\xcf\x11\xe0"
CELL_TAG = re.compile(rb"<(?:\w{1,20}:)?(?:c|xf)[\s/>]")  # a style is at least as slow to load
SAVE_AS = "Save it as .xlsx or CSV"
TOO_MANY_CELLS = f"it has more than the limit of {MAX_CELLS} cells. Save the trace as CSV"


def is_workbook(path: FilePath) -> bool:
    """By its content, since loggers name text files .xls."""
    file = Path(os.path.expanduser(path))
    try:
        # A pipe can be read only once.
        return file.is_file() and _mark(file) in (ZIP_MARK, XLS_MARK)
    except OSError:
        return False  # reading it as text says why


def read_sheets(path: FilePath) -> dict[str, list[Row]]:
    """The visible sheets that hold anything, by name."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
            return _sheets(_unpacked(Path(path).expanduser()))
    except (ConfigError, ModuleNotFoundError):
        raise
    except Exception as error:  # openpyxl has no error type for a damaged file, and raises any
        raise ConfigError(f"it is a damaged workbook ({error!s:.80}). {SAVE_AS}") from None


def _mark(file: Path) -> bytes:
    with file.open("rb") as stream:
        return stream.read(len(ZIP_MARK))


def _unpacked(file: Path) -> io.BytesIO:
    """A checked copy without compression, so that no part can swell past its declared size."""
    if _mark(file) == XLS_MARK:
        raise ConfigError(f"it is an .xls workbook, or has a password. {SAVE_AS}, without one")
    too_large = ConfigError(f"it is larger than the limit of {MAX_BYTES >> 20} MiB, unpacked")
    if file.stat().st_size > MAX_BYTES:
        raise too_large
    unpacked, cells = io.BytesIO(), 0
    with zipfile.ZipFile(file) as archive, zipfile.ZipFile(unpacked, "w") as copy:
        _check_kind(archive.namelist())
        parts = archive.infolist()
        if len(parts) > MAX_PARTS:
            raise ConfigError(f"it has more than the limit of {MAX_PARTS} parts")
        if sum(part.file_size for part in parts) > MAX_BYTES:
            raise too_large
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("unknown compression")
            with archive.open(part) as stream:
                content = stream.read(part.file_size)
            if part.filename.endswith((".xml", ".rels")):
                if b"<!ENTITY" in content.replace(b"\0", b""):  # these swell too; UTF-16 has NULs
                    raise zipfile.BadZipFile("it declares XML entities")
                if "calcChain" not in part.filename:  # which lists each formula again
                    cells += CELL_TAG.subn(b"", content, count=MAX_CELLS + 1)[1]
            if cells > MAX_CELLS:
                raise ConfigError(TOO_MANY_CELLS)
            copy.writestr(part.filename, content)
    return unpacked


def _check_kind(names: list[str]) -> None:
    if "content.xml" in names:
        raise ConfigError(f"it is an .ods spreadsheet. {SAVE_AS}")
    if "xl/workbook.bin" in names:
        raise ConfigError(f"it is an .xlsb workbook. {SAVE_AS}")
    if not any(name.startswith("xl/") for name in names):
        raise ConfigError("it is a zip archive, but no .xlsx workbook. Pass the table itself")


def _sheets(unpacked: io.BytesIO) -> dict[str, list[Row]]:
    import openpyxl  # type: ignore[import-untyped]  # only workbooks need it

    book = openpyxl.load_workbook(unpacked, read_only=True, data_only=True, keep_links=False)
    sheets, cells_left = {}, MAX_CELLS
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible" and (rows := _rows(sheet, cells_left)):
            sheets[sheet.title] = rows
            cells_left -= len(rows) * len(rows[0][1])
    return sheets


def _rows(sheet: Any, cells_left: int) -> list[Row]:
    """The filled rows, cut to the filled columns."""
    sheet.reset_dimensions()  # writers often state them wrongly
    rows: list[Row] = []
    seen, start, end = 0, MAX_CELLS, 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        seen += len(values)
        cells = [_as_text(value) for value in values]
        if filled := [index for index, cell in enumerate(cells) if cell]:
            start, end = min(start, filled[0]), max(end, filled[-1] + 1)
            rows.append((line, cells))
        if max(seen, len(rows) * end) > cells_left:
            raise ConfigError(TOO_MANY_CELLS)
        if line > MAX_ROWS:
            raise ConfigError(f"it has more than the limit of {MAX_ROWS} rows")
    return [(line, (cells + [""] * (end - len(cells)))[start:end]) for line, cells in rows]


def _as_text(value: object) -> str:
    if isinstance(value, datetime) and value.year == 1900:
        value -= datetime(1899, 12, 31)  # a time of day that ran past midnight has no real date
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, datetime | time):
        return value.isoformat()
    return "" if value is None else " ".join(str(value).split()).replace("\u2212", "-")
