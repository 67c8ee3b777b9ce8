"""Finding the header, the row of units and the first row of data.

The rule is that no row which could be data is dropped. Data has numbers in some
columns, so a header or a row of units must have words in those columns.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from .._reporting import InputError, note
from ._column_types import BLANKS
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
        if index in comments or not has_width(row) or sum(map(bool, row)) < 2:
            return False
        return len(words_in(row)) > numbers_in(row) or len(plain) == 1 > numbers_in(row)

    # Of several possible headers, take the one nearest to the data.
    first = next((i for i in plain if is_data(rows[i])), len(rows))
    above = [i for i in reversed(filled) if i < first]
    headers = sorted(
        (i for i in above if is_expected(rows[i])),
        key=lambda i: (not has_width(rows[i]), i in comments),
    ) or [i for i in above if could_be_header(i)]

    def is_units(row: Row) -> bool:
        words = [word.strip("()[]") for word in words_in(row)]
        angles = sum(parse_unit(word).is_equivalent("deg") for word in words[:200])
        return len(words) > numbers_in(row) and angles >= min(2, len(words))

    if headers:
        header = headers[0]
        # Astropy is slow to reject a word as a unit, so ask only if there is a choice.
        if len(headers) > 1:
            header = next((i for i in headers if not is_units(rows[i])), header)
        below = next((i for i in filled if i > header), header)
        if header < below < first and is_units(rows[below]):
            units = [cell.strip(" ()[]") for cell in rows[below]]
            return Layout(rows[header], units, header, below + 1)
        return Layout(rows[header], (), header, header + 1)

    # With no header, only a line that cannot be a row is taken for a title.
    for index in above:
        row = rows[index]
        is_sparse_row = len(row) == width and not words_in(row)
        if index not in comments and (is_sparse_row or sum(map(is_numeric, row)) > 1):
            first = index
    return Layout([""] * width, (), first, first)


def _shape_of_data(rows: Sequence[Row]) -> tuple[int, list[int]]:
    """Return the usual width of rows with numbers, and their columns of numbers."""
    with_numbers = [row for row in rows if any(map(is_numeric, row))][-200:]
    # In a tie the last row wins, as the first may be a title.
    widths = Counter(map(len, reversed(with_numbers or rows)))
    width = max(widths, key=widths.__getitem__, default=0)
    numeric = []
    sample = [row for row in with_numbers if len(row) == width]
    for index, column in enumerate(zip(*sample, strict=True)):
        cells = [cell for cell in column if cell.lower() not in BLANKS]
        if cells and sum(map(is_numeric, cells)) >= len(cells) / 2:
            numeric.append(index)
    return width, numeric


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
