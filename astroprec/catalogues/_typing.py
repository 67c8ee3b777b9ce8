"""Giving text columns a type."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from astropy.table import Table

from .._core import Array, tidy
from ._names import distinct_names, is_identifier
from ._reporting import InputError
from ._sheet import (
    BLANKS,
    Sheet,
    cell_texts,
    chunks,
    make_column,
    plain_numbers,
    refuse_too_many,
)

# 007 but not 088.79, more digits than a float holds, 12E3, and inf
_NOT_A_MEASUREMENT = re.compile(
    rb"(?im)^(?:[+-]?0\d+$|[+-]?\d{16,}$|\d+e\d+$|[+-]?inf)"
)
_BLANK_CELLS = [
    case(text).encode() for text in BLANKS for case in (str.lower, str.upper)
]
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


def _like(model: Any, data: Array, mask: Array) -> Any:
    details = {
        name: getattr(model, name) for name in ("unit", "format", "description", "meta")
    }
    return make_column(data, mask, **details)


def infer_types(sheet: Sheet) -> None:
    """Turn text columns into numbers, where that cannot alter an identifier."""
    table = sheet.table
    for name in sheet.untyped:
        if name in sheet.doubtful or len(table) == 0:
            continue
        readers = [_integers] if is_identifier(name) else [_integers, _floats]
        for reader in readers:
            if (numbers := _convert(reader, table[name])) is not None:
                table.replace_column(name, _like(table[name], *numbers), copy=False)
                break


def _convert(reader: Any, column: Any) -> tuple[Array, Array] | None:
    """Return the column's numbers and mask, or None if it holds anything else."""
    parts, masks = [], []
    for rows in chunks(len(column)):
        cells = np.asarray(column)[rows]
        if cells.dtype.kind == "U":
            cells = np.array([tidy(cell).encode() for cell in cells.tolist()])
        masks.append(np.isin(cells, _BLANK_CELLS))
        if (part := reader(np.where(masks[-1], b"0", cells))) is None:
            return None
        parts.append(part)
    mask = np.concatenate(masks)
    return None if mask.all() else (np.concatenate(parts), mask)


def _integers(cells: Array) -> Array | None:
    try:
        values = cells.astype(np.int64)
    except (ValueError, OverflowError):
        return None
    return values if (values.astype("S") == cells).all() else None


def _floats(cells: Array) -> Array | None:
    values = plain_numbers(cells)
    if values is None or _NOT_A_MEASUREMENT.search(b"\n".join(cells.tolist())):
        return None
    return values


def typed_column(values: Sequence[Any]) -> Any:
    """Return Python's values as a column: text stays text, and None is empty."""
    mask = np.array([value is None for value in values], bool)
    kinds = {type(value) for value in values} - {type(None)}
    most = 2**63 if kinds == {int} else 2**53
    if (
        kinds
        and (kinds <= {int, float} or kinds == {bool})
        and not any(type(v) is int and abs(v) >= most for v in values)
    ):
        dtype = float if float in kinds else kinds.pop()
        return make_column(
            np.array([0 if value is None else value for value in values], dtype), mask
        )
    texts = [
        "" if v is None else v if isinstance(v, str) else json.dumps(v) for v in values
    ]
    if max(map(len, texts), default=0) * len(texts) > 2**30:
        raise InputError("The input has a cell too long for a table of this many rows.")
    return make_column(np.array(texts, str), mask)


def typed_sheet(
    names: Sequence[str], rows: Sequence[Sequence[Any]], max_rows: int
) -> Sheet:
    """Return rows of Python's values, which may be short, as a sheet."""
    refuse_too_many(len(rows), max_rows)
    new_names = distinct_names(names)
    columns = (
        typed_column([row[i] if i < len(row) else None for row in rows])
        for i in range(len(names))
    )
    table = Table(list(columns), names=new_names, copy=False)
    return Sheet(
        table, repeated={a for a, b in zip(names, new_names, strict=True) if a != b}
    )


def apply_types(sheet: Sheet, template: Any) -> None:
    """Give text columns the types and details of those in ``template``."""
    table = sheet.table
    for name in table.colnames:
        model = template[name]
        cells, mask = np.asarray(table[name]), np.ma.getmaskarray(table[name]).copy()
        if model.dtype.kind not in "SU":
            cells = _cast(sheet, name, cells, mask, model.dtype)
        table.replace_column(name, _like(model, cells, mask), copy=False)
    table.meta, sheet.untyped = template.meta, []


def _cast(sheet: Sheet, name: str, cells: Array, mask: Array, dtype: Any) -> Array:
    """Return ``cells`` as ``dtype``, adding to ``mask`` those that spell a blank."""
    values = np.zeros(len(cells), dtype)
    for rows in chunks(len(cells)):
        present = rows.start + np.flatnonzero(~mask[rows])
        try:
            if dtype.kind != "b":
                values[present] = cells[present].astype(dtype)
                continue
        except (ValueError, OverflowError):
            pass
        for row, text in zip(present, cell_texts(cells[present]), strict=True):
            try:
                if text.lower() in BLANKS:
                    mask[row] = True
                elif dtype.kind == "b":
                    values[row] = _BOOLEANS[text.lower()]
                else:
                    values[row] = dtype.type(tidy(text))
            except (KeyError, ValueError, OverflowError):
                reason = f"the header declares this column as {dtype}"
                raise sheet.bad_value(name, row, reason) from None
    return values
