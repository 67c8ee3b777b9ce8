"""CSV files and their kin. Every cell is kept as it was written."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from astropy.table import Table

from ..._core import Array, is_angle
from .._reporting import InputError, progress
from ._column_types import infer_type, is_identifier, make_column
from ._decimal_commas import doubtful_points, has_decimal_commas, with_points
from ._decoding import TextFile, decode
from ._file_table import FileTable, Request, Source
from ._header import Layout, distinct_names, find_layout, is_filler
from ._limits import HEAD_LINES, refuse_too_long, refuse_too_many
from ._splitting import (
    NumberedRow,
    RaggedRowError,
    csv_reader,
    is_comment,
    split_aligned,
    split_around_angles,
    split_at_delimiter,
)
from ._units import parse_unit

# In order of preference
_DELIMITERS = ";\t|, "
# Small enough for the Python strings of a chunk to stay in the processor's cache
_CHUNK_ROWS = 2000
# Enough rows to judge a layout by
_SAMPLE_ROWS = 200
_VIZIER_COLUMN = re.compile(r"#Column\s+(\S+)\s+\(\w[\d.]*\)\s+(.*?)\s*(\[ucd=.*)?$")


def read_text(source: Source) -> Iterator[FileTable]:
    """Yield the table in a file whose cells are split by a delimiter or by spaces."""
    file, request = decode(source), source.request
    head = _first_lines(file)
    delimiter, layout = _choose_delimiter(head, request)
    if delimiter == " ":
        text = _read_spaced(file, layout, request)
    else:
        rows = split_at_delimiter(file, layout, delimiter)
        text = collect_rows(rows, layout, file, request, delimiter)

    preamble = []
    for line in head[: layout.start]:
        column = _VIZIER_COLUMN.match(line)
        if column and column[1] in text.table.colnames:
            text.table[column[1]].description = column[2]
        elif not column:
            preamble.append(line)
    typed = {
        name: column if name in text.doubtful_columns else infer_type(column)
        for name, column in text.table.columns.items()
    }
    table = Table(typed, copy=False)
    yield replace(text, table=table, as_written=text.table, preamble=preamble)


def _first_lines(file: TextFile) -> list[str]:
    """Return the lines above the table, and enough of its rows."""
    with file.open() as lines:
        head = [line.strip("\ufeff\r\n") for line in islice(lines, HEAD_LINES)]
    for number, line in enumerate(head, 1):
        if len(line) > csv.field_size_limit():
            raise InputError(
                f"The input is no table: line {number} has {len(line):,} characters."
            )
    # Titles have few digits, so these lines are most likely rows.
    rows = [i for i, line in enumerate(head) if re.match(r"(?!#)(\D*\d){4}", line)]
    return head[: rows[_SAMPLE_ROWS]] if len(rows) > _SAMPLE_ROWS else head


def _choose_delimiter(head: list[str], request: Request) -> tuple[str, Layout]:
    """Try each delimiter, and take the one that makes the most regular table."""
    comments = {index for index, line in enumerate(head) if is_comment(line)}
    choices = []
    for delimiter in _DELIMITERS:
        rows = [_cells(line, delimiter) for line in head]
        layout = find_layout(rows, request.is_expected, comments)
        width = len(layout.names)
        body = [row for i, row in enumerate(rows) if i not in comments and any(row)]
        fitting = [row for row in body if len(row) == width or delimiter == " "]
        angles = max(
            (sum(is_angle(cell.replace(",", ".")) for cell in row) for row in fitting),
            default=0,
        )
        is_expected = request.is_expected(layout.names)
        if is_expected or (width > 1 and (angles > 1 or any(layout.names))):
            is_regular = 2 * len(fitting) >= len(body)
            score = is_expected, width > 1, is_regular, min(angles, 2)
            choices.append((score, delimiter, layout))
    if not choices:
        raise InputError(
            f"The input is no catalogue: none of its first {len(head)} lines is a "
            "header or holds two numbers."
        )
    # Spaces also stand beside other delimiters, so they are the last resort.
    named = [choice for choice in choices if all(choice[0][:2]) and choice[1] != " "]
    _, delimiter, layout = max(named or choices, key=lambda choice: choice[0])
    return delimiter, layout


def _cells(line: str, delimiter: str) -> list[str]:
    """Split one of the first lines. A comment may be the header, so it loses its #."""
    # In "#|name|ra|dec", though, the "#" is the name of the column of row numbers.
    if is_comment(line) and (
        delimiter == " " or not re.match(f"# *[{delimiter}]", line)
    ):
        line = line.lstrip("# ")
    line = line.strip() if delimiter == " " else line
    return [cell.strip() for cell in next(csv_reader([line], delimiter), [])]


def _read_spaced(file: TextFile, layout: Layout, request: Request) -> FileTable:
    """Read a table that is split by spaces, though its cells may hold spaces too."""
    has_header = any(layout.names)

    def data_lines() -> dict[int, str]:
        numbered = islice(enumerate(file.lines(), 1), layout.data_start, None)
        return {n: x for n, x in numbered if not is_filler([x]) and not is_comment(x)}

    def collect(numbers: Iterable[int], rows: Any, names: Sequence[str]) -> FileTable:
        named = layout._replace(names=names, units=())
        return collect_rows(zip(numbers, rows, strict=True), named, file, request, " ")

    if not has_header and request.join_angles:
        lines = data_lines()
        if rows := split_around_angles(list(lines.values())):
            return collect(lines, rows, [""] * len(rows[0]))
    try:
        words = split_at_delimiter(file, layout, " ")
        return collect_rows(words, layout, file, request, " ")
    except RaggedRowError:
        # The rows differ in their number of words. They may still be in columns.
        lines = data_lines()
        if not has_header:
            rows = split_aligned(list(lines.values()), gap=1)
            if len(rows[0]) > 2:
                return collect(lines, rows, [""] * len(rows[0]))
            raise
        # One space may be inside a name or an angle, unless a rule marks the columns.
        header, *rest = file.lines()[layout.start :]
        rules = [line for line in rest[:2] if is_filler([line]) and " " in line.strip()]
        above = [header.replace("#", " ", 1), *rules]
        rows = split_aligned([*above, *lines.values()], gap=1 if rules else 2)
        if len(rows[0]) > 1 and all(rows[0]) and not layout.units:
            return collect(lines, rows[len(above) :], rows[0])
        raise


def collect_rows(
    rows: Iterator[NumberedRow],
    layout: Layout,
    file: TextFile,
    request: Request,
    delimiter: str | None,
) -> FileTable:
    """Gather rows into a table of text.

    Decimal commas become points, unless ``delimiter`` is None.
    """
    names = distinct_names(layout.names)
    parts: dict[str, list[Array]] = {name: [] for name in names}
    line_numbers: list[Array] = []
    has_commas, doubtful = False, []
    with progress("reading", file.line_count) as advance:
        for numbers, columns in _chunks_of_columns(rows, len(names)):
            if (
                delimiter
                and not line_numbers
                and has_decimal_commas(columns, delimiter)
            ):
                has_commas, doubtful = True, doubtful_points(columns)
            for name, column in zip(names, columns, strict=True):
                if has_commas and not is_identifier(name):
                    column = with_points(column)
                parts[name].append(_pack(column))
                refuse_too_long(name, parts[name][-1].itemsize, file.line_count)
            line_numbers.append(np.array(numbers))
            advance(numbers[-1])

    table = Table()
    units = dict(zip(names, layout.units, strict=False))
    for name, given_name in zip(names, layout.names, strict=True):
        data = np.concatenate(parts.pop(name) or [np.empty(0, "S1")])
        is_empty = data == data.dtype.type()
        # Delimiters at the ends of lines make columns with no name and no values.
        if given_name or not is_empty.all():
            table.add_column(make_column(data, is_empty), name=name, copy=False)
            table[name].unit = parse_unit(units[name]) if units.get(name) else None
    refuse_too_many(len(table), request.max_rows)
    return FileTable(
        table,
        line_numbers=np.concatenate(line_numbers or [np.empty(0, int)]),
        repeated_names={old for old in layout.names if layout.names.count(old) > 1},
        doubtful_columns=[names[index] for index in doubtful],
    )


def _chunks_of_columns(
    rows: Iterator[NumberedRow], width: int
) -> Iterator[tuple[list[int], list[list[str]]]]:
    """Yield the line numbers and the columns of a few thousand rows at a time."""
    while True:
        # One flat list: a list for each row would keep the garbage collector busy.
        numbers, cells = [], []
        for number, row in islice(rows, _CHUNK_ROWS):
            numbers.append(number)
            cells += row
        if not numbers:
            return
        cells = list(map(str.strip, cells))
        yield numbers, [cells[index::width] for index in range(width)]


def _pack(cells: list[str]) -> Array:
    try:
        return np.array(cells, dtype="S")  # a quarter of the memory
    except UnicodeEncodeError:
        return np.array(cells, dtype="U")
