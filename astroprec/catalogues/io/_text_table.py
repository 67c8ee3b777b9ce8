"""CSV files and their kin. Every cell is kept as it was written."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, takewhile
from typing import Any

import numpy as np
from astropy.table import Table

from ..._core import Array, is_angle
from .._reporting import ON_PROGRESS, InputError, guess
from ._column_types import infer_type, is_identifier, make_column
from ._decimal_commas import doubtful_points, has_decimal_commas, with_points
from ._decoding import TextFile, decode
from ._file_table import FileTable, Request, Source
from ._header import (
    Layout,
    distinct_names,
    find_headings,
    find_layout,
    is_filler,
    with_layout,
)
from ._limits import HEAD_LINES, refuse_too_long
from ._splitting import (
    NumberedRow,
    RaggedRowError,
    csv_reader,
    is_comment,
    is_remark,
    split_aligned,
    split_around_angles,
    split_at_delimiter,
)

# In order of preference
_DELIMITERS = ";\t|, "
# Small enough for the Python strings of a chunk to stay in the processor's cache
_CHUNK_ROWS = 2000
# Enough rows to judge a layout by
_SAMPLE_ROWS = 200
# A keyword, or an equinox under each name, may stand between the header and the rows.
_KEYWORD_OR_BLANK = re.compile(
    r"(?i)((\w+ *=|equinox[ :]|epoch[ :]) *[\w.]+)? *|(\W*[BJ(][12]\d{3}(\.0)?){2}\W*"
)
_VIZIER_COLUMN = re.compile(r"#Column\s+(\S+)\s+\(\w[\d.]*\)\s+(.*?)\s*(\[ucd=.*)?$")


def read_text(source: Source) -> Iterator[FileTable]:
    """Yield the table in a file whose cells are split by a delimiter or by spaces."""
    file, request = decode(source), source.request
    head = _first_lines(file)
    delimiter, layout = _choose_delimiter(head, request)
    keywords = list(takewhile(_KEYWORD_OR_BLANK.fullmatch, head[layout.data_start :]))
    layout = layout._replace(data_start=layout.data_start + len(keywords))
    if delimiter == " ":
        text = _read_spaced(file, layout, request)
    else:
        rows = split_at_delimiter(file, layout, delimiter)
        text = collect_rows(rows, layout, file, delimiter)

    preamble = []
    first_row = next(iter(text.line_numbers), len(head) + 1)
    for line in head[: layout.start] + head[layout.start + 1 : first_row - 1]:
        if not (column := _VIZIER_COLUMN.match(line)):
            preamble.append(line)
        elif column[1] in text.table.colnames:
            text.table[column[1]].description = column[2]
    typed = {
        name: column if name in text.doubtful_columns else infer_type(column)
        for name, column in text.table.columns.items()
    }
    # The rows may mean something else than they seem to, such as B1950.
    if source.readme and (source.path.name in source.about or not any(layout.names)):
        guess(
            f"{source.readme} is not used, as it has no byte-by-byte description "
            "of this file; see `frame=` and `unit=`"
        )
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
    choices: dict[Any, tuple[str, Layout]] = {}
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
        is_title = width == 1 and layout.start in comments
        is_expected = request.is_expected(layout.names) and not is_title
        has_decimals = any(re.search(r"\d\.\d", cell) for row in body for cell in row)
        # In a list of names, such as "61 Cyg A", spaces split nothing.
        if delimiter != " " or is_expected or angles > 1 or has_decimals:
            # Spaces also stand beside other delimiters, so they are the last resort.
            is_clear = is_expected and width > 1 and delimiter != " "
            is_regular = 2 * len(fitting) >= len(body)
            is_split = width > 1 and (angles > 0 or len(fitting) == len(body))
            score = is_clear, is_expected, is_split, is_regular, min(angles, 2)
            choices.setdefault(score, (delimiter, layout))
    return choices[max(choices)]


def _cells(line: str, delimiter: str) -> list[str]:
    """Split one of the first lines. It may be the header, so it loses any mark."""
    # In "#|name|ra|dec", though, the "#" is the name of the column of row numbers.
    if is_comment(line) and (delimiter == " " or not re.match("# *[;\t|,]", line)):
        line = line.lstrip("#*!%;/\\- ".replace(delimiter, "") + " ")
    line = re.sub(r"(?i)^(head(er)?|col(umn)?s|fields|format) *[=:]", "", line)
    line = line.strip() if delimiter == " " else line
    return [cell.strip() for cell in next(csv_reader([line], delimiter), [])]


def _read_spaced(file: TextFile, layout: Layout, request: Request) -> FileTable:
    """Read a table that is split by spaces, though its cells may hold spaces too."""
    has_header = any(layout.names)

    def data_lines() -> dict[int, str]:
        numbered = islice(enumerate(file.lines(), 1), layout.data_start, None)
        return {
            n: x for n, x in numbered if not (is_filler([x]) or is_remark(x, layout))
        }

    def collect(numbers: Iterable[int], rows: Any, names: Sequence[str]) -> FileTable:
        named = layout._replace(names=names, units=())
        return collect_rows(zip(numbers, rows, strict=True), named, file, " ")

    lines = data_lines() if request.join_angles and not has_header else {}
    if lines and (rows := split_around_angles(list(lines.values()))):
        return collect(lines, rows, [""] * len(rows[0]))
    try:
        return collect_rows(split_at_delimiter(file, layout, " "), layout, file, " ")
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
    rows: Iterator[NumberedRow], layout: Layout, file: TextFile, delimiter: str | None
) -> FileTable:
    """Gather rows into a table of text.

    Decimal commas become points, unless ``delimiter`` is None.
    """
    names = distinct_names(layout.names)
    parts: dict[str, list[Array]] = {name: [] for name in names}
    line_numbers: list[Array] = []
    has_commas, doubtful = False, []
    for numbers, columns in _chunks_of_columns(rows, len(names)):
        if delimiter and not line_numbers and has_decimal_commas(columns, delimiter):
            has_commas, doubtful = True, doubtful_points(columns)
        for name, column in zip(names, columns, strict=True):
            is_changed = has_commas and not is_identifier(name)
            parts[name].append(_pack(with_points(column) if is_changed else column))
            refuse_too_long(name, parts[name][-1].itemsize, file.line_count)
        line_numbers.append(np.array(numbers))
        ON_PROGRESS.get()("reading", numbers[-1] / file.line_count)

    data = [np.concatenate(parts.pop(name) or [np.empty(0, "S1")]) for name in names]
    is_heading = find_headings(data, layout)
    kept = ~is_heading if is_heading.any() else slice(None)
    cells = [make_column(x[kept], x[kept] == x.dtype.type()) for x in data]
    lines = np.concatenate(line_numbers or [np.empty(0, int)])[kept]
    found = with_layout(Table(cells, names=names, copy=False), layout, lines)
    return replace(found, doubtful_columns=[names[index] for index in doubtful])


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
