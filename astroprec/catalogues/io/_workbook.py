"""Excel workbooks, in which text stays text."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table, represent_mixins_as_columns

from ..._core import require
from .._reporting import InputError
from ._column_types import cell_texts, table_of_values
from ._file_table import FileTable, Request, Source
from ._header import distinct_names, find_headings, find_layout, with_layout
from ._limits import HEAD_LINES, refuse_too_large, refuse_too_many
from ._units import parse_unit

_EXCEL_MAX_ROWS = 1_048_576
# The sheet in which we keep the units and the metadata of a table that we write
_ABOUT_SHEET = "astroprec"


def read_workbook(source: Source) -> Iterator[FileTable]:
    """Yield each sheet that has something in it."""
    _check_archive(source.path, source.request.max_rows)
    # openpyxl judges a path by its extension, but takes an open file as it is.
    with source.path.open("rb") as file:
        book = require("openpyxl", "excel").load_workbook(
            file, read_only=True, data_only=True
        )
        sheets = {sheet.title: _filled_rows(sheet) for sheet in book.worksheets}
    about = [row for row in sheets.pop(_ABOUT_SHEET, {}).values() if len(row) > 1]
    for title in filter(sheets.get, sheets):
        found = _table_in_sheet(title, sheets[title], source.request)
        columns = {f"unit of {each.name}": each for each in found.table.itercols()}
        for key, value, *_ in about:
            if key in columns:
                columns[key].unit = parse_unit(value)
            else:
                found.table.meta[str(key)] = value
        yield found


def _check_archive(path: Path, max_rows: int) -> None:
    """Stop if a zip file is no workbook, or is too large, before openpyxl loads it."""
    with zipfile.ZipFile(path) as archive:
        sheets = [x for x in archive.namelist() if x.startswith("xl/worksheets/")]
        size = sum(member.file_size for member in archive.infolist())
        refuse_too_large(size, path.stat().st_size, max_rows)
        if not sheets:
            raise InputError(
                "The input is an archive or another kind of workbook; unpack it, or "
                "save it as CSV or .xlsx."
            )
        for name in sheets:
            refuse_too_many(archive.read(name).count(b"</row>") - HEAD_LINES, max_rows)


def _filled_rows(sheet: Any) -> dict[int, list[Any]]:
    """Return the rows that are not empty, by their numbers."""
    sheet.reset_dimensions()  # What a file declares may be far too large, or too small.
    rows = enumerate(islice(sheet.iter_rows(values_only=True), _EXCEL_MAX_ROWS), 1)
    return {
        number: list(map(_plain_value, row))
        for number, row in rows
        if any(cell not in (None, "") for cell in row)
    }


def _plain_value(cell: Any) -> Any:
    if isinstance(cell, datetime.timedelta):
        # Excel takes 64:22:33 for a duration.
        minutes, seconds = divmod(round(abs(cell.total_seconds()), 6), 60)
        sign = "-" if cell.days < 0 else ""
        return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else cell


def _table_in_sheet(
    title: str, numbered_rows: dict[int, list[Any]], request: Request
) -> FileTable:
    rows = list(numbered_rows.values())
    width = max(map(len, rows))
    texts = [
        ["" if cell is None else str(cell).strip() for cell in row]
        + [""] * (width - len(row))
        for row in rows
    ]
    layout = find_layout(texts[:400], request.is_expected)
    body = texts[layout.data_start :]
    columns = [np.array([row[i] for row in body], str) for i in range(width)]
    kept = layout.data_start + np.flatnonzero(~find_headings(columns, layout))
    table = table_of_values(distinct_names(layout.names), [rows[i] for i in kept])
    others = np.setdiff1d(np.arange(len(rows)), [layout.start, *kept])
    found = with_layout(table, layout, np.array(list(numbered_rows))[kept])
    return replace(found, name=title, preamble=[" ".join(texts[i]) for i in others])


def write_workbook(table: Table, path: Path) -> None:
    """Write a sheet of rows, and one with the units and the metadata."""
    if len(table) >= _EXCEL_MAX_ROWS:
        raise ValueError(f"Excel holds only {_EXCEL_MAX_ROWS - 1:,} rows")
    openpyxl = require("openpyxl", "excel")
    book = openpyxl.Workbook(write_only=True)
    flat = represent_mixins_as_columns(table)
    units = {f"unit of {x.name}": x.unit for x in flat.itercols() if x.unit is not None}
    about = [(str(key), str(value)) for key, value in (table.meta | units).items()]
    data = chain([flat.colnames], zip(*map(_cells, flat.itercols()), strict=True))
    for title, rows in (("catalogue", data), (_ABOUT_SHEET, about)):
        sheet = book.create_sheet(title)
        for row in rows:
            cells = [openpyxl.cell.WriteOnlyCell(sheet, value) for value in row]
            for cell, value in zip(cells, row, strict=True):
                if isinstance(value, str):
                    cell.data_type = "s"  # and so never a formula
            sheet.append(cells)
    book.save(path)


def _cells(column: Any) -> list[Any]:
    """Return a column as the values that Excel will keep unchanged."""
    values = np.asarray(column)
    missing: Any = np.ma.getmaskarray(column).all(axis=tuple(range(1, values.ndim)))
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
        raise ValueError(f"column {column.name!r} has control characters")
    return [None if blank else cell for cell, blank in zip(cells, missing, strict=True)]
