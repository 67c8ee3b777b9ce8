"""From a file's bytes to its lines."""

import codecs
from pathlib import Path
from typing import IO

from ._reporting import InputError, guess
from ._sheet import refuse_too_many
from ._unpacking import Source

# The most lines that may stand above a table
HEAD_LINES = 5000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def open_text(path: Path, encoding: str) -> IO[str]:
    """Open a text file as the csv module needs it."""
    return path.open(encoding=encoding, newline="")


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or UTF-16's zeros, give away."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 3 > start[1 - offset :: 2].count(0):
            return encoding
    return None


def survey(source: Source) -> tuple[str, int]:
    """Return an encoding that reads the whole file, and its count of filled lines."""
    encoding = source.overrides.encoding or marked_encoding(source.start)
    return _survey(source.path, encoding, source.overrides.max_rows)


def read_lines(source: Source) -> list[str]:
    """Return all the lines of a text file."""
    with open_text(source.path, survey(source)[0]) as file:
        return [line.rstrip("\r\n") for line in file]


def _survey(path: Path, encoding: str | None, max_rows: int) -> tuple[str, int]:
    try:
        codecs.lookup(encoding or "utf-8")
        return encoding or "utf-8", _count_lines(path, encoding or "utf-8", max_rows)
    except LookupError:
        raise InputError(f"--encoding {encoding!r} is not a known encoding.") from None
    except UnicodeError:
        if encoding:
            raise InputError(
                f"The input is not text in {encoding}. Name its encoding with "
                "--encoding, or save it as UTF-8."
            ) from None
    _refuse_damaged_utf8(path)
    guess("the input is not UTF-8, so it is read as Windows-1252; see --encoding")
    return _survey(path, "windows-1252", max_rows)


def _count_lines(path: Path, encoding: str, max_rows: int) -> int:
    count = 0
    with open_text(path, encoding) as file:
        while lines := file.readlines(2**20):
            count += len(lines) - sum(map(str.isspace, lines))
            refuse_too_many(count - HEAD_LINES, max_rows)
    return count


def _refuse_damaged_utf8(path: Path) -> None:
    """Stop if the file has UTF-8 letters as well, which Windows-1252 would garble."""
    bad_line, has_letters = 0, False
    with path.open(encoding="utf-8", errors="surrogateescape") as file:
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
