"""From a file's bytes to its lines."""

import codecs
import re
from pathlib import Path
from typing import IO, NamedTuple

from .._reporting import InputError, guess
from ._file_table import Source
from ._limits import HEAD_LINES, refuse_too_many

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class TextFile(NamedTuple):
    """A file, with an encoding that is known to read all of it."""

    path: Path
    encoding: str
    line_count: int

    def open(self) -> IO[str]:
        """Open the file, keeping its line ends, as the csv module needs."""
        return self.path.open(encoding=self.encoding, newline="")

    def lines(self) -> list[str]:
        """Return all the lines, without their ends."""
        with self.open() as file:
            return [line.rstrip("\r\n") for line in file]


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or UTF-16's zero bytes, show."""
    found = [name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark)]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if not found and min(even, odd) < len(start) / 3 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return found[0] if found else None


def decode(source: Source) -> TextFile:
    """Find the encoding: the one given or marked, else UTF-8, else Windows-1252."""
    known = source.request.encoding or marked_encoding(source.start)
    for encoding in [known] if known else ["utf-8", "windows-1252"]:
        try:
            return TextFile(source.path, encoding, _count_lines(source, encoding))
        except LookupError:
            raise InputError(f"`encoding={known!r}` is not a known encoding.") from None
        except UnicodeError:
            if not known and encoding == "utf-8":
                _refuse_damaged_utf8(source.path)
                guess(
                    "the input is not UTF-8, so it is read as Windows-1252; see "
                    "`encoding=`"
                )
    raise InputError(
        f"The input is not text in {encoding}. Name its encoding with `encoding=`, or "
        "save it as UTF-8."
    )


def _count_lines(source: Source, encoding: str) -> int:
    count = 0
    with TextFile(source.path, encoding, 0).open() as file:
        while lines := file.readlines(2**20):
            count += len(lines) - sum(map(str.isspace, lines))
            refuse_too_many(count - HEAD_LINES, source.request.max_rows)
    return count


def _refuse_damaged_utf8(path: Path) -> None:
    """Stop if the file has UTF-8 letters as well, which Windows-1252 would garble."""
    # This turns each byte that is not UTF-8 into one of U+DC80 to U+DCFF.
    text = path.read_text(encoding="utf-8", errors="surrogateescape")
    stray = re.search("[\udc80-\udcff]", text)
    if stray and re.search("[^\0-\x7f\udc80-\udcff]", text):
        line = text.count("\n", 0, stray.start()) + 1
        raise InputError(
            f"The input looks like UTF-8, but line {line} is not. Mend that line, or "
            "name the encoding with `encoding=`."
        )
