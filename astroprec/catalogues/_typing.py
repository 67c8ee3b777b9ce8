"""Giving text columns a type."""

import re
from typing import Any

import numpy as np

from .._core import Array
from ._angles import tidy
from ._catalogue import (
    BLANKS,
    Catalogue,
    cell_texts,
    chunks,
    make_column,
    plain_numbers,
)
from ._names import is_identifier

# Leading zeros, more digits than a float holds, 12E3, and inf
_NOT_A_MEASUREMENT = re.compile(rb"(?im)^(?:[+-]?0\d|[+-]?\d{16,}$|\d+e\d+$|[+-]?inf)")
_BLANK_CELLS = [
    case(text).encode() for text in BLANKS for case in (str.lower, str.upper)
]
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


def _like(model: Any, data: Array, mask: Array) -> Any:
    details = {
        name: getattr(model, name) for name in ("unit", "format", "description", "meta")
    }
    return make_column(data, mask, **details)


def infer_types(catalogue: Catalogue) -> None:
    """Turn text columns into numbers, where that cannot alter an identifier."""
    table = catalogue.table
    for name in catalogue.untyped:
        if name in catalogue.doubtful or len(table) == 0:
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


def apply_types(catalogue: Catalogue, template: Any) -> None:
    """Give text columns the types and details of those in ``template``."""
    table = catalogue.table
    for name in table.colnames:
        model = template[name]
        cells, mask = np.asarray(table[name]), np.ma.getmaskarray(table[name]).copy()
        if model.dtype.kind not in "SU":
            cells = _cast(catalogue, name, cells, mask, model.dtype)
        table.replace_column(name, _like(model, cells, mask), copy=False)
    table.meta, catalogue.untyped = template.meta, []


def _cast(
    catalogue: Catalogue, name: str, cells: Array, mask: Array, dtype: Any
) -> Array:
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
                raise catalogue.bad_value(name, row, reason) from None
    return values
