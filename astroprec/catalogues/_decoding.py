"""From a file's bytes to its lines."""

import codecs
import gzip
import io
from pathlib import Path
from typing import IO, Any

from ._reporting import InputError, note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def open_bytes(path: Path) -> Any:
    """Open a file, through gzip if it is compressed."""
    with path.open("rb") as file:
        compressed = file.read(2) == b"\x1f\x8b"
    return gzip.open(path) if compressed else path.open("rb")


def open_text(path: Path, encoding: str) -> IO[str]:
    """Open a text file as the csv module needs it."""
    return io.TextIOWrapper(open_bytes(path), encoding, newline="")


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or UTF-16's zeros, give away."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 3 > start[1 - offset :: 2].count(0):
            return encoding
    return None


def survey(path: Path, encoding: str | None) -> tuple[str, int]:
    """Return an encoding that reads the whole file, and its count of filled lines."""
    try:
        codecs.lookup(encoding or "utf-8")
        return encoding or "utf-8", _count_lines(path, encoding or "utf-8")
    except LookupError:
        raise InputError(f"--encoding {encoding!r} is not a known encoding.") from None
    except UnicodeError:
        if encoding:
            raise InputError(
                f"The input is not text in {encoding}. Name its encoding with "
                "--encoding, or save it as UTF-8."
            ) from None
    _refuse_damaged_utf8(path)
    note("the input is not UTF-8, so it is read as Windows-1252; see --encoding")
    return survey(path, "windows-1252")


def _count_lines(path: Path, encoding: str) -> int:
    with open_text(path, encoding) as file:
        return sum(not line.isspace() for line in file)


def _refuse_damaged_utf8(path: Path) -> None:
    """Stop if the file has UTF-8 letters as well, which Windows-1252 would garble."""
    bad_line, has_letters = 0, False
    with io.TextIOWrapper(open_bytes(path), "utf-8", "surrogateescape") as file:
        for number, line in enumerate(file, start=1):
            if not line.isascii():
                stray = [0xDC80 <= ord(c) <= 0xDCFF for c in line if not c.isascii()]
                bad_line = bad_line or number * any(stray)
                has_letters = has_letters or not all(stray)
    if has_letters:
        raise InputError(
            f"The input looks like UTF-8, but line {bad_line} is not. Mend that line, "
            "or name the encoding with --encoding."
        )
