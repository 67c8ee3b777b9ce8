"""Numbers with a decimal comma, as much of the world writes them."""

import re
from collections.abc import Sequence

# A number, or a sexagesimal angle, with a decimal comma
_WITH_COMMA = re.compile(r"[+\-−]?[\d :hdm°'′]*\d,\d+(?:[eE][+-]?\d+|[s\"″°])?")
_WITH_POINT = re.compile(r"[+\-−]?\d*\.\d+(?:[eE][+-]?\d+)?")
# In 1,234 or 1.234 the mark may separate thousands, so such a cell proves nothing.
_THOUSANDS = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}")

Columns = Sequence[Sequence[str]]


def _columns_with(pattern: re.Pattern[str], columns: Columns) -> dict[int, bool]:
    """Return the columns that use a mark, and whether each proves it to be decimal."""
    matches = [list(filter(pattern.fullmatch, cells)) for cells in columns]
    return {
        index: not all(map(_THOUSANDS.fullmatch, cells))
        for index, cells in enumerate(matches)
        if cells
    }


def has_decimal_commas(columns: Columns, delimiter: str) -> bool:
    """Tell whether the commas in these cells mark decimals."""
    commas = _columns_with(_WITH_COMMA, columns)
    has_points = any(_columns_with(_WITH_POINT, columns).values())
    if delimiter == ";":
        return any(commas.values()) or (bool(commas) and not has_points)
    # Among decimal points, or alone in a CSV file, "1,2" is more likely a list.
    is_alone = delimiter == "," and len(commas) == 1
    return any(commas.values()) and not has_points and not is_alone


def doubtful_points(columns: Columns) -> list[int]:
    """Return the columns in which every point may mark thousands."""
    return [
        i for i, is_sure in _columns_with(_WITH_POINT, columns).items() if not is_sure
    ]


def with_points(cells: Sequence[str]) -> list[str]:
    """Return the cells with decimal points in place of decimal commas."""
    return [
        cell.replace(",", ".") if "," in cell and _WITH_COMMA.fullmatch(cell) else cell
        for cell in cells
    ]
