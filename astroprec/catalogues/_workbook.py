"""Excel workbooks, in which text stays text."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table, represent_mixins_as_columns

from .._core import require
from ._decoding import HEAD_LINES
from ._layout import is_data, units_row
from ._options import Overrides
from ._pairs import is_header
from ._reporting import InputError
from ._sheet import Sheet, cell_texts, parse_unit, refuse_too_many
from ._typing import typed_sheet
from ._unpacking import Source, refuse_too_large

_MOST_ROWS = 1_048_576
# Holds the metadata and units of the table that we write
_ABOUT = "astroprec"


def read_workbook(source: Source) -> Iterator[Sheet]:
    """Yield each sheet that has something in it."""
    max_rows = source.overrides.max_rows
    with zipfile.ZipFile(source.path) as archive:
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise InputError(
                "The input is an archive or another kind of workbook; unpack it, or "
                "save it as CSV or .xlsx."
            )
        size = sum(member.file_size for member in archive.infolist())
        refuse_too_large(size, source.path.stat().st_size, max_rows)
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                refuse_too_many(
                    archive.read(name).count(b"</row>") - HEAD_LINES, max_rows
                )

    # openpyxl goes by a path's extension, but takes an open file as it is.
    with source.path.open("rb") as file:
        book = require("openpyxl", "excel").load_workbook(
            file, read_only=True, data_only=True
        )
        pages = {page.title: _rows(page) for page in book.worksheets}
    about = {
        str(row[0]): row[1] for row in pages.pop(_ABOUT, {}).values() if len(row) > 1
    }
    for title, numbered in pages.items():
        if numbered:
            sheet = _sheet(numbered, source.overrides)
            sheet.name = title
            for key, value in about.items():
                if key.removeprefix(
                    "unit of "
                ) in sheet.table.colnames and key.startswith("unit of "):
                    sheet.table[key.removeprefix("unit of ")].unit = parse_unit(value)
                else:
                    sheet.table.meta[key] = value
            yield sheet


def _rows(page: Any) -> dict[int, list[Any]]:
    page.reset_dimensions()  # What a file declares may be far too large, or too small.
    rows = enumerate(islice(page.iter_rows(values_only=True), _MOST_ROWS), 1)
    return {
        number: list(map(_value, row))
        for number, row in rows
        if any(cell not in (None, "") for cell in row)
    }


def _value(cell: Any) -> Any:
    if isinstance(cell, datetime.timedelta):
        # Excel takes 64:22:33 for a duration.
        minutes, seconds = divmod(round(abs(cell.total_seconds()), 6), 60)
        sign = "-" if cell.days < 0 else ""
        return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else cell


def _sheet(numbered: dict[int, list[Any]], overrides: Overrides) -> Sheet:
    rows = list(numbered.values())
    head = [
        ["" if cell is None else str(cell).strip() for cell in row]
        for row in rows[:200]
    ]
    first_data = next((i for i, row in enumerate(head) if is_data(row)), len(head))
    header = next(
        (i for i, row in enumerate(head) if is_header(overrides, row)), first_data - 1
    )
    is_headless = header < 0 or (
        header < first_data < len(head) and sum(map(bool, head[header])) < 2
    )
    start = header + 1
    units = units_row(head[start]) if not is_headless and start < len(head) else []
    start += bool(units)
    width = max(map(len, rows))
    names = ([] if is_headless else head[header]) + [""] * width
    keep = [
        i
        for i in range(width)
        if names[i] or any(i < len(row) and row[i] is not None for row in rows[start:])
    ]
    body = [[row[i] if i < len(row) else None for i in keep] for row in rows[start:]]
    sheet = typed_sheet([names[i] for i in keep], body, overrides.max_rows)
    for column, i in zip(sheet.table.itercols(), keep, strict=True):
        column.unit = parse_unit(units[i]) if i < len(units) and units[i] else None
    sheet.lines, sheet.is_headless = np.array(list(numbered)[start:], int), is_headless
    sheet.title = " ".join(" ".join(row) for row in head[: header + is_headless])
    return sheet


def write_workbook(table: Table, path: Path) -> None:
    """Write a sheet of rows, and one with the units and the metadata."""
    if len(table) >= _MOST_ROWS:
        raise InputError(f"Excel holds {_MOST_ROWS - 1:,} rows. Write another format.")
    openpyxl = require("openpyxl", "excel")
    book = openpyxl.Workbook(write_only=True)
    flat = represent_mixins_as_columns(table)
    units = [
        (f"unit of {c.name}", str(c.unit))
        for c in flat.itercols()
        if c.unit is not None
    ]
    meta = [(str(key), str(value)) for key, value in table.meta.items()]
    columns = [_cells(column) for column in flat.itercols()]
    for title, rows in (
        ("catalogue", chain([flat.colnames], zip(*columns, strict=True))),
        (_ABOUT, meta + units),
    ):
        page = book.create_sheet(title)
        for row in rows:
            cells = [openpyxl.cell.WriteOnlyCell(page, value) for value in row]
            for cell, value in zip(cells, row, strict=True):
                if isinstance(value, str):
                    cell.data_type = "s"  # and so never a formula
            page.append(cells)
    book.save(path)


def _cells(column: Any) -> list[Any]:
    values = np.asarray(column)
    missing: Any = (
        np.ma.getmaskarray(column).reshape(len(column), -1).all(axis=1)
        if len(column)
        else np.empty(0, bool)
    )
    kind = values.dtype.kind if values.ndim == 1 else "O"
    if kind == "f":
        missing = missing | ~np.isfinite(values)
        values = values.astype(str).astype(float)  # the shortest for its own precision
    # Excel keeps 15 digits, and a Gaia id has 19.
    is_number = kind in "bf" or (
        kind in "iu" and not (np.abs(values[~missing].astype(float)) >= 1e15).any()
    )
    cells = values.tolist() if is_number else cell_texts(values)
    if not is_number and re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "".join(cells)):
        raise InputError(
            f"Column {column.name!r} has control characters, which Excel cannot store."
        )
    return [None if blank else cell for cell, blank in zip(cells, missing, strict=True)]
