"""Finding the header, the delimiter and the decimal mark of a text table."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from .._core import is_angle
from ._names import role_of
from ._reporting import InputError
from ._sheet import parse_unit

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
    is_headless: bool = False  # Then the line is the one before the first row.


def split_rows(lines: Iterable[str], delimiter: str) -> Any:
    """Return a csv reader for ``lines``."""
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _headers(head: Sequence[str], delimiters: str, commented: bool) -> Iterator[Layout]:
    for number, line in enumerate(head):
        line = line.lstrip("\ufeff")
        if line.lstrip().startswith("#") != commented:
            continue
        if len(line) > csv.field_size_limit():
            raise InputError(
                f"The input is no table: line {number + 1} has {len(line):,} "
                "characters."
            )
        for delimiter in delimiters:
            text = line.lstrip("# ") if commented else line
            names = [name.strip() for name in next(split_rows([text], delimiter), [])]
            if sum(map(bool, names)) > 1 or (
                delimiter == "|" and role_of(names[0] if names else "") == "position"
            ):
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
    for delimiters in (";\t|", ",", " "):
        found = list(_headers(head[:200], delimiters, False))
        if first_row := next((each for each in found if is_data(each.names)), None):
            above = [
                e
                for e in found
                if e.header_line < first_row.header_line
                and e.delimiter == first_row.delimiter
            ]
            if above and len(above[-1].names) == len(first_row.names):
                return above[-1]
            names = [f"col{number + 1}" for number in range(len(first_row.names))]
            return Layout(first_row.header_line - 1, first_row.delimiter, names, True)
    if len(filled := [line for line in head if line.strip()]) == 1 and (
        found := list(_headers(head, _DELIMITERS, False))
    ):
        return found[0]
    raise InputError(
        f"The input is no catalogue: none of its first {len(filled)} lines names a "
        "position's columns or holds two angles."
    )


def is_data(cells: Sequence[str]) -> bool:
    """Tell whether a row is more like stars' numbers than like a header or a title."""
    return sum(is_angle(cell.replace(",", ".")) for cell in cells) >= 2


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


def units_row(cells: Sequence[str]) -> list[str]:
    """Return a row's cells if they are units, and otherwise nothing."""
    cells = [cell.strip(" ()[]") for cell in cells]
    units = (parse_unit(cell) for cell in cells[:200] if cell and not cell[0].isdigit())
    return cells if sum(unit.is_equivalent("deg") for unit in units) >= 2 else []
