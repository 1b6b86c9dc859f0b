"""Text files, however an editor or a spreadsheet saved them."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from rtlc_ros.core import ConfigError

FilePath = str | os.PathLike[str]

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def errors_at(place: FilePath) -> Iterator[None]:
    """Puts a file, or a place in one, before the message of any `ConfigError`."""
    try:
        yield
    except ConfigError as error:
        raise ConfigError(f"{place}: {error}") from None


def read_text(path: FilePath, max_bytes: int) -> str:
    """The file's text with plain line ends and spaces, or a `ConfigError` that names the file."""
    try:
        with open(os.path.expanduser(path), "rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise ConfigError(f"cannot read {path}: {error.strerror}") from None
    except ValueError:
        raise ConfigError(f"cannot read {path!r}: no file can have that name") from None
    if len(data) > max_bytes:
        raise ConfigError(f"{path} is larger than the limit of {max_bytes // 1024} KiB")
    text = _decode(data)
    if text is None or "\0" in text:
        raise ConfigError(f"{path} is not a text file. Save it as UTF-8 text")
    text = re.sub("\r+\n?", "\n", text).rstrip("\x1a")
    return text.translate({0xFEFF: None, 0x200B: None, 0xA0: " ", 0x202F: " ", 0x2212: "-"})


def _decode(data: bytes) -> str | None:
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) / 3:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Some legacy code page. They all agree on digits and on the letters of our keys.
        return None if encoding else data.decode("cp1252", errors="replace")
