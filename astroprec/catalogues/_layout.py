"""Finding the header, the delimiter and the decimal mark of a text table."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ._reporting import InputError

_DELIMITERS = ",;\t|"
# A number, or a sexagesimal angle, with a decimal comma
COMMA_NUMBER = re.compile(r"[+\-−]?[\d :hdm°'′]*\d,\d+(?:[eE][+-]?\d+|[s\"″°])?")
_POINT_NUMBER = re.compile(r"[+\-−]?\d*\.\d+(?:[eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}")


class Layout(NamedTuple):
    """Where a table starts, and how it is split."""

    header_line: int  # counted from 0
    delimiter: str
    names: list[str]


def split_rows(lines: Iterable[str], delimiter: str) -> Any:
    """Return a csv reader for ``lines``."""
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _headers(head: Sequence[str], delimiters: str, commented: bool) -> Iterator[Layout]:
    for number, line in enumerate(head):
        line = line.lstrip("\ufeff")
        if line.lstrip().startswith("#") != commented:
            continue
        for delimiter in delimiters:
            text = line.lstrip("# ") if commented else line
            names = [name.strip() for name in next(split_rows([text], delimiter), [])]
            if sum(map(bool, names)) > 1:
                yield Layout(number, delimiter, names)


def find_layout(head: Sequence[str], is_header: Callable[[list[str]], bool]) -> Layout:
    """Find the header among the first lines, below any title or comments."""
    for delimiters, commented in [
        (_DELIMITERS, False),
        (_DELIMITERS, True),
        (" ", False),
        (" ", True),
    ]:
        found = [
            each
            for each in _headers(head, delimiters, commented)
            if is_header(each.names)
        ]
        if found:
            # A title may mention the columns too, but it has fewer fields.
            best = max(found, key=lambda layout: len(layout.names))
            if (
                commented
                and head[best.header_line].lstrip("#")[:1] == best.delimiter != " "
            ):
                best.names[0] = "#"  # SIMBAD's name for the row number
            return best
    # No line has the columns we need. Take the widest, so that the error can list it.
    for delimiters in (_DELIMITERS, " "):
        if found := list(_headers(head[:20], delimiters, False)):
            return max(found, key=lambda layout: len(layout.names))
    raise InputError("The input has no header line that names two or more columns.")


def decimal_marks(
    columns: Sequence[Sequence[str]], delimiter: str
) -> tuple[bool, list[int]]:
    """Tell whether commas mark decimals, and which columns have points in doubt.

    A value like 1,234 or 1.234 may have a thousands separator, so it proves nothing.
    """

    def using(pattern: re.Pattern[str]) -> tuple[list[int], list[int]]:
        matches = [
            [cell for cell in cells if pattern.fullmatch(cell)] for cells in columns
        ]
        return (
            [index for index, cells in enumerate(matches) if cells],
            [
                i
                for i, cells in enumerate(matches)
                if not all(map(_THOUSANDS.fullmatch, cells))
            ],
        )

    (commas, sure_commas), (points, sure_points) = (
        using(COMMA_NUMBER),
        using(_POINT_NUMBER),
    )
    if delimiter == ";":
        decimal_commas = bool(sure_commas or (commas and not sure_points))
    else:
        # Amid decimal points, or alone in a CSV file, "1,2" is more likely a list.
        is_alone = delimiter == "," and len(commas) == 1
        decimal_commas = bool(sure_commas and not sure_points and not is_alone)
    doubtful = [index for index in points if index not in sure_points]
    return decimal_commas, doubtful if decimal_commas else []
