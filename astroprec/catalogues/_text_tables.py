"""Delimited text, read in chunks with every cell kept as it was written."""

import csv
from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table

from .._core import Array
from ._catalogue import Catalogue, make_column, parse_unit, refuse_too_many
from ._decoding import open_text
from ._layout import COMMA_NUMBER, Layout, decimal_marks, find_layout, split_rows
from ._names import is_identifier
from ._reporting import InputError, progress

_HEAD_LINES = 5000
# Small enough for the Python strings of a chunk to stay in the processor's cache
_CHUNK_ROWS = 2000
# Columns are as wide as their longest cell, which one stray quote can make huge.
_MOST_COLUMN_BYTES = 2**32

_Row = tuple[int, list[str]]


def read_text(
    path: Path,
    encoding: str,
    line_count: int,
    max_rows: int,
    is_header: Callable[[list[str]], bool],
) -> Catalogue:
    """Read a CSV file or one of its kin."""
    with open_text(path, encoding) as file:
        layout = find_layout(list(islice(file, _HEAD_LINES)), is_header)
    return read_rows(path, encoding, layout, line_count, max_rows, is_plain=True)


def read_rows(
    path: Path,
    encoding: str,
    layout: Layout,
    line_count: int,
    max_rows: int,
    is_plain: bool,
) -> Catalogue:
    """Read the rows below the header.

    A plain file, unlike ECSV, may have a row of units and decimal commas.
    """
    refuse_too_many(line_count - _HEAD_LINES, max_rows)
    width = len(layout.names)
    parts: list[list[Array]] = [[] for _ in range(width)]
    lines: list[Array] = [np.empty(0, np.int64)]
    units: list[str] = []
    commas, doubtful = False, list[int]()

    with open_text(path, encoding) as file, progress("reading", line_count) as advance:
        rows = _rows(file, layout)
        if is_plain:
            units, rows = _take_units(rows)
        while chunk := list(islice(rows, _CHUNK_ROWS)):
            numbers, cells = zip(*chunk, strict=True)
            columns = [list(map(str.strip, each)) for each in zip(*cells, strict=True)]
            if is_plain and len(lines) == 1:
                commas, doubtful = decimal_marks(columns, layout.delimiter)
            lines.append(np.array(numbers))
            refuse_too_many((len(lines) - 2) * _CHUNK_ROWS + len(chunk), max_rows)
            for name, column, stored in zip(layout.names, columns, parts, strict=True):
                longest = max(map(len, column))
                if longest * line_count > _MOST_COLUMN_BYTES:
                    line = numbers[[len(cell) for cell in column].index(longest)]
                    raise InputError(
                        f"Line {line} has a cell of {longest} characters, too long for "
                        "a table of this many rows. Is a quote left open?"
                    )
                has_commas = commas and not is_identifier(name)
                stored.append(_pack(_with_points(column) if has_commas else column))
            advance(numbers[-1])

    table, names = Table(), list(layout.names)
    for index, name in enumerate(layout.names):
        data = _join(parts[index])
        parts[index].clear()
        empty = data == data.dtype.type()
        if not name and empty.all():
            continue
        name = names[index] = name or f"col{index + 1}"
        if name in table.colnames:
            raise InputError(f"Two columns are named {name!r}; rename one.")
        column = make_column(data, empty)
        if units and units[index].strip():
            column.unit = parse_unit(units[index])
        table.add_column(column, name=name, copy=False)
    return Catalogue(
        table, np.concatenate(lines), table.colnames, [names[i] for i in doubtful]
    )


def _rows(file: Any, layout: Layout) -> Iterator[_Row]:
    """Yield each data row, with the number of the line on which it starts."""
    width, skipped = len(layout.names), layout.header_line + 1
    # Delimiters at the end of the header may be absent from the rows.
    least = max(index for index, name in enumerate(layout.names, 1) if name)
    is_comment = False

    def source() -> Iterator[str]:
        nonlocal is_comment
        for text in islice(file, skipped, None):
            is_comment = text.startswith("#")
            yield text
        # If a quote is still open, this ends up in a cell.
        yield "\0"

    reader = split_rows(source(), layout.delimiter)
    end = skipped
    try:
        for row in reader:
            line, end = end + 1, skipped + reader.line_num
            if row and row[-1].endswith("\0"):
                if row != ["\0"]:
                    raise InputError(f"Line {line} opens a quote that is never closed.")
                return
            # Empty rows, and rules of dashes
            if not "".join(row).strip(" \t\xa0\x1a-=+"):
                continue
            if len(row) != width:
                if is_comment:
                    continue
                if len(row) < least or "".join(row[width:]).strip():
                    raise InputError(
                        f"Line {line} has {len(row)} values, but the header has "
                        f"{least}: {layout.delimiter.join(row)[:200]!r}. A row needs "
                        "a value or an empty cell for each column, and quotes around "
                        f"any value that contains {layout.delimiter!r}."
                    )
                row = (row + [""] * width)[:width]
            yield line, row
    except csv.Error as reason:
        raise InputError(
            f"Line {end + 1} cannot be read ({reason}). Is a quote left open?"
        ) from None


def _take_units(rows: Iterator[_Row]) -> tuple[list[str], Iterator[_Row]]:
    """Take off the row of units that VizieR and others put below the header."""
    first = list(islice(rows, 1))
    cells = [cell.strip(" ()[]") for cell in first[0][1]] if first else []
    units = (parse_unit(cell) for cell in cells if cell and not cell[0].isdigit())
    if sum(unit.is_equivalent("deg") for unit in units) >= 2:
        return cells, rows
    return [], chain(first, rows)


def _with_points(cells: list[str]) -> list[str]:
    return [
        cell.replace(",", ".") if "," in cell and COMMA_NUMBER.fullmatch(cell) else cell
        for cell in cells
    ]


def _pack(cells: list[str]) -> Array:
    try:
        return np.array(cells, dtype="S")  # a quarter of the memory
    except UnicodeEncodeError:
        return np.array(cells, dtype="U")


def _join(parts: list[Array]) -> Array:
    if any(part.dtype.kind == "U" for part in parts):
        parts = [part.astype("U") for part in parts]
    return np.concatenate(parts or [np.empty(0, "S1")])
