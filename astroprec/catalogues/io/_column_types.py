"""Giving columns a type, without changing any identifier."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from astropy.table import Column, MaskedColumn, Table

from ..._core import Array, tidy
from .._reporting import InputError
from ._limits import refuse_too_long

# What catalogues put in a numeric cell that has no value
BLANKS = frozenset(
    {"", "nan", "null", "none", "na", "n/a", "#n/a", "-", "--", "~", "no coord."}
)
_BLANK_BYTES = [
    case(text).encode() for text in BLANKS for case in (str.lower, str.upper)
]
# 007 but not 088.79, more digits than a float holds, 12E3, and inf
_NOT_A_MEASUREMENT = re.compile(
    rb"(?im)^(?:[+-]?0\d+$|[+-]?\d{16,}$|\d+e\d+$|[+-]?inf)"
)
_IDENTIFIER = re.compile(
    r"(?i)(^|[\W_])(id|name|ident\w*|designation|code|label)s?($|[\W_])"
)
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_CHUNK_ROWS = 50_000


def chunks(count: int) -> list[slice]:
    """Split ``count`` rows into pieces."""
    return [slice(start, start + _CHUNK_ROWS) for start in range(0, count, _CHUNK_ROWS)]


def cell_texts(values: Array) -> list[str]:
    """Return cells as strings."""
    if values.dtype.kind == "S":
        return [cell.decode(errors="replace") for cell in values.tolist()]
    return list(map(str, values.tolist()))


def make_column(data: Array, mask: Array, like: Any = None) -> Any:
    """Return a column with the unit and description of ``like``, masked if needed."""
    keys = ("unit", "format", "description", "meta")
    details = {key: getattr(like, key, None) for key in keys}
    if mask.any():
        return MaskedColumn(data, mask=mask, copy=False, **details)
    return Column(data, copy=False, **details)


def is_identifier(name: str) -> bool:
    """Tell whether a column's name says that its cells are names."""
    return bool(_IDENTIFIER.search(name))


def infer_type(column: Any) -> Any:
    """Return a column of text as integers or floats, or else as it is."""
    cells = np.asarray(column)
    if cells.dtype.kind == "U":
        cells = np.array([tidy(cell).encode() for cell in cells.tolist()])
    blank = np.isin(cells, _BLANK_BYTES)
    if blank.all():
        return column
    cells = np.where(blank, b"0", cells) if blank.any() else cells
    for convert in [_integers] if is_identifier(column.name) else [_integers, _floats]:
        try:
            parts = [convert(cells[rows]) for rows in chunks(len(cells))]
        except (ValueError, OverflowError):
            continue
        return make_column(np.concatenate(parts), blank, column)
    return column


def _integers(cells: Array) -> Array:
    values = cells.astype(np.int64)
    if (values.astype("S") != cells).any():
        raise ValueError("some would be written differently, such as 007 or -0")
    return values


def _floats(cells: Array) -> Array:
    values = cells.astype(float)
    # Only whole numbers can be identifiers. Python would also read 1_000 as one.
    whole = cells[values == np.floor(values)].tolist()
    if b"_" in cells.tobytes() or _NOT_A_MEASUREMENT.search(b"\n".join(whole)):
        raise ValueError("some are no measurements")
    return values


def convert_type(column: Any, like: Any, line_numbers: Any) -> Any:
    """Return a column of text in the type, and with the details, of ``like``."""
    cells, blank = np.asarray(column), np.ma.getmaskarray(column).copy()
    dtype = like.dtype
    if dtype.kind in "SU":
        return make_column(cells, blank, like)
    values = np.zeros(len(cells), dtype)
    if dtype.kind != "b":
        try:
            values[~blank] = cells[~blank].astype(dtype)
            return make_column(values, blank, like)
        except (ValueError, OverflowError):
            pass  # Go cell by cell, to accept more spellings or to name the bad one.
    for row, text in enumerate(cell_texts(cells)):
        try:
            if text.lower() in BLANKS:
                blank[row] = True
            else:
                is_bool = dtype.kind == "b"
                values[row] = _BOOLEANS[text.lower()] if is_bool else tidy(text)
        except (KeyError, ValueError, OverflowError):
            raise InputError(
                f"Row {row + 1} (line {line_numbers[row]}), column {column.name!r}, "
                f"has {text[:200]!r}: the header declares this column as {dtype}."
            ) from None
    return make_column(values, blank, like)


def table_of_values(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Table:
    """Return rows of Python's values as a table. Short rows end in empty cells."""
    columns = {
        name: _column_of_values(
            name, [row[i] if i < len(row) else None for row in rows]
        )
        for i, name in enumerate(names)
    }
    return Table(columns, copy=False)


def _column_of_values(name: str, values: Sequence[Any]) -> Any:
    """Return Python's values as a column: text stays text, and None is empty."""
    blank = np.array([value is None for value in values], bool)
    kinds = {type(value) for value in values} - {type(None)}
    largest_exact = 2**63 if kinds == {int} else 2**53
    is_exact = all(abs(v) < largest_exact for v in values if type(v) is int)
    if is_exact and kinds in ({int}, {float}, {int, float}, {bool}):
        dtype = float if float in kinds else kinds.pop()
        numbers = [0 if value is None else value for value in values]
        return make_column(np.array(numbers, dtype), blank)
    values = ["" if value is None else value for value in values]
    texts = [value if isinstance(value, str) else json.dumps(value) for value in values]
    refuse_too_long(name, max(map(len, texts), default=0), 2 * len(texts))
    return make_column(np.array(texts, str), blank)
