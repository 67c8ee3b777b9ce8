"""Splitting the lines of a text table into cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import Any

import numpy as np

from ..._core import is_angle
from .._reporting import InputError, guess
from ._decoding import TextFile
from ._header import Layout, is_filler, is_numeric

# A row's line in the file, counted from 1, and its cells
NumberedRow = tuple[int, list[str]]

# Hours, minutes and seconds, then degrees, minutes and seconds. Six bare whole numbers
# could be anything, so there must be a colon, a letter, a sign or a decimal point.
_SEXAGESIMAL_PAIR = re.compile(
    r"""(?<!\S)(\d\d?(?:[:h]\d\d?[:m][\d.]+s?
                      |\ +\d\d?\ +\d\d?(?:\.\d*|(?=\s+[+−-]))))\s+
    ([NS+−-]\ *\d\d?\ +\d\d?\ +\d\d?(?:\.\d*)?
    |[NS+−-]?\d\d?[:d]\d\d?[:m][\d.]+s?
    |\d\d\ +\d\d\ +\d\d(?:\.\d*)?(?!\s+[+−-]?\d\d\s))(?!\S)""",
    re.VERBOSE,
)
# SIMBAD writes a star's name as "* alf CMa".
_COMMENT_MARK = re.compile(
    r"\s*(#(?!\d)|[!%;\\]|//|-- "
    r"|\*(?! +\S{1,6} +[A-Z]\w\w( [A-Z])?\s*([,;|]|$|[+-]?\d+\.)))"
)


class RaggedRowError(InputError):
    """A row has more or fewer cells than the table has columns."""


def is_comment(line: str) -> bool:
    """Tell whether a line is a comment. One that starts like "#12" is a row."""
    if not _COMMENT_MARK.match(line):
        return False
    # Other marks than # may also flag a row, which has angles side by side. Up to
    # three whole numbers are more likely a date.
    words = re.split(r"[\s,;|]+", line)
    pairs = [a + b for a, b in pairwise(words) if is_angle(a) and is_angle(b)]
    return line.lstrip()[0] == "#" or (len(pairs) < 3 and all(map(str.isdigit, pairs)))


def csv_reader(lines: Iterable[str], delimiter: str) -> Any:
    """Return a csv reader that skips the spaces after each delimiter."""
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def split_at_delimiter(
    file: TextFile, layout: Layout, delimiter: str
) -> Iterator[NumberedRow]:
    """Yield the rows of data, without empty rows, rules and comments."""
    width, end = len(layout.names), layout.data_start
    with file.open() as lines:
        # If a quote is left open, the extra last line ends up inside a cell.
        reader = csv_reader(chain(islice(lines, end, None), "\0"), delimiter)
        try:
            for cells in reader:
                line, end = end + 1, layout.data_start + reader.line_num
                # Nearly every row passes this first test, so it must be quick.
                if len(cells) == width and cells[0][:1].isalnum() and line == end:
                    yield line, cells
                elif cells and cells[-1].endswith("\0") and line != end:
                    raise InputError(f"Line {line} opens a quote that is never closed.")
                elif cells != ["\0"] and _is_row(cells, layout, delimiter):
                    yield line, _fit_to_width(cells, layout, line, delimiter)
        except csv.Error as reason:
            raise InputError(
                f"Line {end + 1} cannot be read ({reason}). Is a quote left open?"
            ) from None


def _is_row(cells: list[str], layout: Layout, delimiter: str) -> bool:
    if is_filler(cells) or cells[0] == "#":
        return False
    # A name may start with a mark, so such a line is a row if it has numbers, or if no
    # row has any.
    needed = 2 if cells[0][:2] == "# " else layout.has_numbers and is_comment(cells[0])
    fits = len(cells) == len(layout.names) and sum(map(is_numeric, cells)) >= needed
    return fits or not is_remark(delimiter.join(cells), layout)


def is_remark(line: str, layout: Layout) -> bool:
    """Tell whether a line is a comment, or a heading in a table of numbers."""
    is_heading = layout.has_numbers and not re.search(r"\d", line)
    if is_heading and not is_comment(line):
        guess(f"{line.strip()[:40]!r} is taken for a heading, and not for a row")
    return is_heading or is_comment(line)


def _fit_to_width(
    cells: list[str], layout: Layout, line: int, delimiter: str
) -> list[str]:
    """Add or drop the empty cells that delimiters at the ends of lines make."""
    width = len(layout.names)
    named = [number for number, name in enumerate(layout.names, 1) if name]
    needed = max(named, default=width)
    if len(cells) < needed or "".join(cells[width:]).strip():
        raise RaggedRowError(
            f"Line {line} has {len(cells)} values, but "
            f"{'the header has' if named else 'most rows have'} {needed}: "
            f"{delimiter.join(cells)[:200]!r}. A row needs a value or an empty cell "
            f"for each column, and quotes around any value that contains {delimiter!r}."
            " If the header takes several lines, leave one. Put # before a remark."
        )
    return (cells + [""] * width)[:width]


def split_around_angles(lines: Sequence[str]) -> list[list[str]] | None:
    """Split at spaces, except in a sexagesimal position and in what stands before it.

    This reads "alpha CMa 06 45 08.9 -16 42 58 1950" as four cells. It returns None
    unless every line has such a position.
    """
    parts = []
    for line in lines:
        if not (match := _SEXAGESIMAL_PAIR.search(line)):
            return None
        parts.append(([line[: match.start()], *match.groups()], line[match.end() :]))
    # The words that every line has get a column each; any others share the last one.
    count = min(len(rest.split()) for _, rest in parts)
    return [
        start + [*rest.split(maxsplit=count), ""][: count + 1] for start, rest in parts
    ]


def split_aligned(lines: Sequence[str], gap: int) -> list[list[str]]:
    """Split wherever all the lines have at least ``gap`` spaces."""
    used = np.zeros(max(map(len, lines)), bool)
    for line in lines:
        used[: len(line)] |= np.frombuffer(line.encode("utf-32-le"), "u4") != ord(" ")
    # A column is a run of x's in this picture, with only narrower gaps inside it.
    picture = "".join(np.where(used, "x", " "))
    columns = list(re.finditer(f"x( {{0,{gap - 1}}}x)*", picture))
    return [[line[c.start() : c.end()].strip() for c in columns] for line in lines]
