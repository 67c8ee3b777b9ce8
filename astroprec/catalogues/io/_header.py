"""Finding the header, the row of units and the first row of data.

The rule is that no row which could be data is dropped. Data has numbers in some
columns, so a header or a row of units must have words in those columns.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import reduce
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
from astropy.table import Table

from ..._core import Array
from .._reporting import InputError, note
from ._column_types import BLANKS
from ._file_table import FileTable
from ._units import parse_unit

Row = Sequence[str]
# A number, an angle or a date: it starts with a digit, and has no word but "deg".
_NUMERIC = re.compile(r"(?i)[+\-−–]?\s*[.,]?\d(?!.*(?!de|eg)[a-z]{2})")
_MAX_COLUMNS = 5000


class Layout(NamedTuple):
    """Where a table starts among some rows."""

    names: Row  # all empty if there is no header
    units: Row
    start: int  # the index of the header, or else of the first row of data
    data_start: int
    has_numbers: bool = False


def is_numeric(cell: str) -> bool:
    """Tell whether a cell looks like a number, an angle or a date."""
    return bool(_NUMERIC.match(cell))


def is_filler(row: Row) -> bool:
    """Tell whether a row is empty, or is only a rule of dashes."""
    return not "".join(row).strip(" \t\xa0\x1a-=+")


def find_layout(
    rows: Sequence[Row],
    is_expected: Callable[[Row], bool],
    comments: Collection[int] = (),
) -> Layout:
    """Find the start of the table in ``rows``, the first rows of a file.

    The rows whose indices are in ``comments`` are no data, but one may be the header.
    """
    filled = [i for i, row in enumerate(rows) if not is_filler(row)]
    plain = [i for i in filled if i not in comments]
    width, numeric = _shape_of_data([rows[i] for i in plain])

    def numbers_in(row: Row) -> int:
        return sum(is_numeric(row[i]) for i in numeric if i < len(row))

    def words_in(row: Row) -> list[str]:
        cells = [row[i] for i in numeric if i < len(row)]
        return [c for c in cells if not is_numeric(c) and c.lower() not in BLANKS]

    def is_data(row: Row) -> bool:
        # Names may be numbers too, as in "ra,dec,2020,2021". Single letters are flags.
        return (
            len(row) == width
            and numbers_in(row) >= min(2, len(numeric) or 1)
            and not is_expected([word for word in words_in(row) if len(word) > 1])
        )

    def has_width(row: Row) -> bool:
        return len(row) >= width and not any(row[width:])

    def could_be_header(index: int) -> bool:
        row = rows[index]
        return (
            index not in comments
            and has_width(row)
            and sum(map(bool, row)) >= min(2, width)  # or it is a title
            # A line that stands alone needs only to have no numbers.
            and numbers_in(row) < max(len(words_in(row)), len(plain) == 1)
        )

    # Of several possible headers, take the one nearest to the data.
    first = next((i for i in plain if is_data(rows[i])), len(rows))
    above = [i for i in reversed(filled) if i < first]
    headers = sorted(
        (i for i in above if is_expected(rows[i])),
        key=lambda i: (not has_width(rows[i]), i in comments),
    ) or [i for i in above if could_be_header(i)]

    def is_units(row: Row) -> bool:
        words = words_in(row)
        angles = sum(parse_unit(word).is_equivalent("deg") for word in words[:200])
        return len(words) > numbers_in(row) and angles >= min(2, len(words))

    if headers:
        # Astropy is slow to reject a word as a unit, so ask only if there is a choice.
        names = (i for i in headers if len(headers) == 1 or not is_units(rows[i]))
        header = next(names, headers[0])
        below = next((i for i in filled if i > header), header)
        if header < below < first and is_units(rows[below]):
            return Layout(rows[header], rows[below], header, below + 1, bool(numeric))
        return Layout(rows[header], (), header, header + 1, bool(numeric))

    # With no header, only a line that cannot be a row is taken for a title.
    for index in above:
        row = rows[index]
        is_sparse_row = len(row) == width and not words_in(row)
        if index not in comments and (is_sparse_row or sum(map(is_numeric, row)) > 1):
            first = index
    return Layout([""] * width, (), first, first, bool(numeric))


def _shape_of_data(rows: Sequence[Row]) -> tuple[int, list[int]]:
    """Return the usual width of rows with numbers, and their columns of numbers."""
    with_numbers = [row for row in rows if any(map(is_numeric, row))][-200:]
    # In a tie the last row wins, as the first may be a title.
    widths = Counter(map(len, reversed(with_numbers or rows)))
    width = max(widths, key=widths.__getitem__, default=0)
    columns = zip(*(row for row in with_numbers if len(row) == width), strict=True)
    flags = (
        [is_numeric(x) for x in cells if x.lower() not in BLANKS] for cells in columns
    )
    return width, [i for i, each in enumerate(flags) if 2 * sum(each) >= len(each) > 0]


def find_headings(columns: Sequence[Array], layout: Layout) -> Array:
    """Mark the rows that repeat the header or its units, and the titles beside them.

    A title has one cell. Anywhere else, that could be a star without a position.
    """

    def rows_like(cells: Row) -> Any:
        # The first cell may differ, by a byte-order mark or a section's name.
        pairs = list(zip(columns, cells, strict=False))[len(cells) > 2 :]
        same = (a == (b.encode() if a.dtype.kind == "S" else b) for a, b in pairs)
        return any(cells) and reduce(np.logical_and, same)

    is_header = np.zeros(len(columns[0]), bool) | rows_like(layout.names)
    if not is_header.any():
        return is_header
    is_header |= rows_like(layout.units)
    is_title = sum(np.char.str_len(column) > 0 for column in columns) == 1
    is_beside = np.r_[True, is_header[:-1]] | np.r_[is_header[1:], False]
    is_heading = is_header | (is_title & is_beside)
    note(f"{is_heading.sum()} rows repeat the header or are headings, and are no data")
    return is_heading


def with_layout(table: Table, layout: Layout, line_numbers: Any) -> FileTable:
    """Give a table its units, and drop the columns with no name and no values."""
    units = layout.units[: len(layout.names)]
    for name, given, unit in zip_longest(table.colnames, layout.names, units):
        if not given and np.ma.getmaskarray(table[name]).all():
            del table[name]
        elif unit:
            table[name].unit = parse_unit(unit)
    repeated = {name for name in layout.names if layout.names.count(name) > 1}
    return FileTable(table, line_numbers=line_numbers, repeated_names=repeated)


def distinct_names(names: Row) -> list[str]:
    """Name the columns that have no name, and number those that repeat one."""
    if len(names) > _MAX_COLUMNS:
        raise InputError(f"The input is no catalogue: it has {len(names):,} columns.")
    result: dict[str, None] = {}
    taken, counts = set(names), Counter[str]()
    for number, given in enumerate(names, 1):
        name = given or f"col{number}"
        while name in result or (name != given and name in taken):
            counts[given] += 1
            name = f"{given or 'col'}_{counts[given] + 1}"
        if given and name != given:
            note(f"column {number} repeats the name {given}, and is called {name}")
        result[name] = None
    return list(result)
