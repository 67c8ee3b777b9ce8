"""Giving columns a type, without changing any identifier."""

import json
import re
from collections.abc import Sequence
from itertools import islice, zip_longest
from typing import Any

import numpy as np
from astropy.table import Column, MaskedColumn, Table

from ..._core import Array, tidy
from .._reporting import chunks, guess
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
_BOOLEANS = {b"true": True, b"1": True, b"false": False, b"0": False}


def cell_texts(values: Array) -> list[str]:
    """Return cells as strings."""
    if values.dtype.kind == "S":
        return [cell.decode(errors="replace") for cell in values.tolist()]
    return list(map(str, values.tolist()))


def make_column(data: Array, mask: Array, like: Any = None) -> Any:
    """Return a column with the unit and description of ``like``, masked if needed."""
    keys = ("unit", "format", "description", "meta")
    column = Column(data, copy=False, **{key: getattr(like, key, None) for key in keys})
    return MaskedColumn(column, mask=mask, copy=False) if mask.any() else column


def is_identifier(name: str) -> bool:
    """Tell whether a column's name says that its cells are names."""
    words = r"(?i)(^|[\W_])(id|name|ident\w*|designation|code|label)s?($|[\W_])"
    return bool(re.search(words, name))


def infer_type(column: Any) -> Any:
    """Return a column of text as integers or floats, or else as it is."""
    cells = _as_bytes(np.asarray(column))
    if (blank := np.isin(cells, _BLANK_BYTES)).all():
        return column
    cells = np.where(blank, b"0", cells) if blank.any() else cells
    for convert in [_integers] if is_identifier(column.name) else [_integers, _floats]:
        try:
            parts = [convert(cells[rows]) for rows in chunks(len(cells), "reading")]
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


def convert_type(column: Any, like: Any) -> Any:
    """Return a column of text with the details of ``like``, and its type if it fits."""
    cells, blank = np.asarray(column), np.ma.getmaskarray(column)
    if like.dtype.kind in "SU":
        return make_column(cells, blank, like)
    texts = _as_bytes(cells)
    blank = blank | np.isin(texts, _BLANK_BYTES)
    texts, values = texts[~blank], np.zeros(len(cells), like.dtype)
    try:
        is_bool = like.dtype.kind == "b"
        values[~blank] = [_BOOLEANS[x.lower()] for x in texts] if is_bool else texts
    except (KeyError, ValueError, OverflowError):
        guess(
            f"the column {column.name} is not all {like.dtype}, so it is kept as text"
        )
        values = cells
    return make_column(values, blank, like)


def _as_bytes(cells: Array) -> Array:
    if cells.dtype.kind == "S":
        return cells
    return np.array([tidy(cell).encode() for cell in cells.tolist()], "S")


def table_of_values(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Table:
    """Return rows of Python's values as a table. Short rows end in empty cells."""
    columns = islice(zip_longest(names, *rows), len(names))
    return Table({name: _column_of_values(name, x) for name, *x in columns}, copy=False)


def _column_of_values(name: str, values: Sequence[Any]) -> Any:
    """Return Python's values as a column: text stays text, and None is empty."""
    blank = np.array([value is None for value in values], bool)
    kinds = {type(value) for value in values} - {type(None)}
    largest_exact = 2**63 if kinds == {int} else 2**53
    is_exact = all(abs(v) < largest_exact for v in values if type(v) is int)
    if is_exact and kinds in ({int}, {float}, {int, float}, {bool}):
        dtype = float if float in kinds else kinds.pop()
        return make_column(
            np.array([0 if v is None else v for v in values], dtype), blank
        )
    texts = [v or "" if isinstance(v, str | None) else json.dumps(v) for v in values]
    refuse_too_long(name, max(map(len, texts), default=0), 2 * len(texts))
    return make_column(np.array(texts, str), blank)
