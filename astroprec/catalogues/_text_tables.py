"""Delimited text, read in chunks with every cell kept as it was written."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table

from .._core import Array
from ._decoding import HEAD_LINES, open_text, survey
from ._layout import (
    COMMA_NUMBER,
    Layout,
    decimal_marks,
    find_layout,
    split_rows,
    units_row,
)
from ._names import distinct_names, is_identifier
from ._pairs import is_header
from ._reporting import InputError, progress
from ._sheet import Sheet, make_column, parse_unit, refuse_too_many
from ._unpacking import Source

# Small enough for the Python strings of a chunk to stay in the processor's cache
_CHUNK_ROWS = 2000
# Columns are as wide as their longest cell, which one stray quote can make huge.
_MOST_COLUMN_BYTES = 2**32

# In a file split by spaces, names and angles may have spaces in them too.
_SPACED_POSITION = re.compile(
    r"(?<!\S)(\d\d?(?:[:h]\d\d?[:m][\d.]+s?| +\d\d? +\d\d?(?:\.\d*)?))\s+"
    r"([+−-]\d\d? +\d\d? +\d\d?(?:\.\d*)?|[+−-]?\d\d?[:d]\d\d?[:m][\d.]+s?"
    r"|\d\d +\d\d +\d\d(?:\.\d*)?(?!\s+[+−-]?\d\d\s))(?!\S)"
)

_Row = tuple[int, list[str]]


def read_text(source: Source) -> Iterator[Sheet]:
    """Read a CSV file or one of its kin."""
    encoding, line_count = survey(source)
    with open_text(source.path, encoding) as file:
        head = list(islice(file, HEAD_LINES))
    layout = find_layout(head, partial(is_header, source.overrides))
    if (
        layout.is_headless
        and layout.delimiter == " "
        and _SPACED_POSITION.search(head[layout.header_line + 1])
    ):
        layout = layout._replace(delimiter="", names=["col1", "col2", "col3", ""])
    max_rows = source.overrides.max_rows
    sheet = read_rows(
        source.path, encoding, layout, line_count, max_rows, is_plain=True
    )
    _take_preamble(sheet, head[: max(layout.header_line + layout.is_headless, 0)])
    yield sheet


def _take_preamble(sheet: Sheet, lines: list[str]) -> None:
    """Keep what the lines above the table say, as VizieR and others write it."""
    for line in lines:
        if column := re.match(
            r"#Column\s+(\S+)\s+\(\w[\d.]*\)\s+(.*?)\s*(\[ucd=.*)?$", line
        ):
            if column[1] in sheet.table.colnames:
                sheet.table[column[1]].description = column[2]
        elif pair := re.fullmatch(
            r"(?i)[#\s]*(equinox|epoch|radesys|frame)\s*[=:]\s*([^\s,;]+)[\s,;]*", line
        ):
            sheet.keywords[pair[1].lower()] = pair[2]
        else:
            sheet.title += line


def read_rows(
    path: Path,
    encoding: str,
    layout: Layout,
    line_count: int,
    max_rows: int,
    is_plain: bool,
) -> Sheet:
    """Read the rows below the header.

    A plain file, unlike ECSV, may have a row of units and decimal commas.
    """
    width, names = len(layout.names), distinct_names(layout.names)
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

    table = Table()
    for index, name in enumerate(layout.names):
        data = _join(parts[index])
        parts[index].clear()
        empty = data == data.dtype.type()
        if (not name or layout.is_headless) and empty.all():
            continue
        column = make_column(data, empty)
        if units and units[index].strip():
            column.unit = parse_unit(units[index])
        table.add_column(column, name=names[index], copy=False)
    return Sheet(
        table,
        np.concatenate(lines),
        table.colnames,
        [names[index] for index in doubtful],
        {name for name, new in zip(layout.names, names, strict=True) if name != new},
        layout.is_headless,
    )


def _around_position(line: str) -> list[str]:
    """Split a line into what stands before a sexagesimal position, it, and the rest."""
    match = None if line.startswith("#") else _SPACED_POSITION.search(line)
    return (
        [line[: match.start()], *match.groups(), line[match.end() :]]
        if match
        else [line]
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

    if layout.delimiter:
        reader = split_rows(source(), layout.delimiter)
    else:
        quoted = (
            '"'
            + '","'.join(
                c.replace('"', '""').strip("\r\n") for c in _around_position(t)
            )
            + '"'
            for t in source()
        )
        reader = split_rows(quoted, ",")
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
            if is_comment and row[0] == "#":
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
    units = units_row(first[0][1]) if first else []
    return units, rows if units else chain(first, rows)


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
