"""Writing a table in each of the formats."""

import io
import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from astropy.io import votable
from astropy.io.fits.verify import VerifyWarning
from astropy.table import Column, MaskedColumn, Table, represent_mixins_as_columns

from .._reporting import chunks
from ._column_types import cell_texts
from ._workbook import write_workbook

_DELIMITERS = {"ecsv": " ", "csv": ",", "tsv": "\t"}
# A spreadsheet runs a cell that starts with one of = @ + -. These are safe: a signed
# number or sexagesimal angle, a name like +12 345, and dashes that mark no value.
_FORMULA = re.compile(
    r"""\s*(?![+-](?:\ *\.?\d(?:[\d\s.,:hdms°º'′"″]|deg|[eE][+-]?\d)*|-*|inf)\s*\Z)
    [=@+-].""",
    re.DOTALL | re.VERBOSE,
)


def write_text(table: Table, file: IO[str], kind: str) -> None:
    """Write ECSV, CSV or TSV in chunks. Astropy would hold all the text at once."""
    delimiter, header = _DELIMITERS[kind], io.StringIO()
    if kind == "ecsv" and not all(
        isinstance(x, Column) and x.ndim == 1 and x.dtype.kind in "biufSU"
        for x in table.itercols()
    ):
        table.write(file, format="ascii.ecsv")
        return
    flat = represent_mixins_as_columns(table)
    if kind == "ecsv":
        table[:0].write(header, format="ascii.ecsv")
    lines_above = header.getvalue().splitlines(keepends=True)
    # Astropy 7 leaves a first name such as "#" bare, and then takes it for a comment.
    if kind != "ecsv" or flat.colnames[0].startswith("#"):
        lines_above[-1:] = [delimiter.join(_quoted(flat.colnames, kind)) + "\n"]
    file.write("".join(lines_above))

    for rows in chunks(len(flat), "writing"):
        columns = [_as_text(column[rows], kind) for column in flat.itercols()]
        file.write("\n".join(map(delimiter.join, zip(*columns, strict=True))) + "\n")


def _as_text(column: Any, kind: str) -> list[str]:
    """Return each cell of a column as it will stand in the file."""
    values = np.asarray(column)
    if values.dtype.kind == "M" or (values.dtype.kind == "f" and values.itemsize != 8):
        values = values.astype(str)  # the shortest text for its own precision
    texts = cell_texts(values)
    mask: Any = np.ma.getmaskarray(column).reshape(len(column), -1).all(axis=1)
    if values.dtype.kind in "biuf" and values.ndim == 1 and not mask.any():
        return texts
    filled = ["" if is_empty else x for x, is_empty in zip(texts, mask, strict=True)]
    return _quoted(filled, kind)


def _quoted(texts: list[str], kind: str) -> list[str]:
    """Put quotes around the cells that need them, and keep formulas from running."""
    joined = "".join(texts)
    if (
        kind != "ecsv"
        and re.search("[=@+-]", joined)
        and any(map(_FORMULA.match, texts))
    ):
        warnings.warn(
            "Text that a spreadsheet would run as a formula is written after an "
            "apostrophe. The other formats keep it unchanged.",
            stacklevel=1,
        )
        texts = [f"'{text}" if _FORMULA.match(text) else text for text in texts]
    special = re.compile(f'["#\r\n\t{_DELIMITERS[kind]}]')
    empty = '""' if kind == "ecsv" else ""
    if not special.search(joined):
        return [text or empty for text in texts]
    return [
        '"' + text.replace('"', '""') + '"' if special.search(text) else text or empty
        for text in texts
    ]


def write_fits(table: Table, path: Path) -> None:
    """Write FITS, keeping empty cells apart from all values."""
    for column in table.itercols():
        is_text = isinstance(column, Column) and column.dtype.kind == "U"
        if is_text and not "".join(np.ravel(column.data).astype(str)).isascii():
            raise ValueError(f"column {column.name!r} has text that is not ASCII")
        if isinstance(column, MaskedColumn):
            _choose_null(column)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*HIERARCH", VerifyWarning)
        table.write(path, format="fits")


def _choose_null(column: MaskedColumn) -> None:
    """Mark empty cells with a value that no filled cell has."""
    if column.dtype.kind in "SU":
        column.fill_value = ""
    elif (
        column.dtype.kind == "i"
        and np.iinfo(column.dtype).min not in column.compressed()
    ):
        column.fill_value = np.iinfo(column.dtype).min
    elif column.dtype.kind != "f":
        column.info.serialize_method["fits"] = "data_mask"


def write_votable(table: Table, path: Path) -> None:
    """Write a VOTable, with the metadata as INFO elements."""
    document = votable.from_table(represent_mixins_as_columns(table))
    document.get_first_table().infos.extend(
        votable.tree.Info(ID=f"info{number}", name=str(name), value=str(value))
        for number, (name, value) in enumerate(table.meta.items())
    )
    document.to_xml(str(path))


def write_parquet(table: Table, path: Path) -> None:
    """Write Parquet."""
    # Bytes would be stored as binary, not as text.
    table.convert_bytestring_to_unicode()
    table.write(path, format="parquet")


class Writer(NamedTuple):
    """How a format is named and written."""

    extensions: tuple[str, ...]
    write: Callable[[Table, Any], None]
    # A text format is written to an open file, and any other to a path.
    is_text: bool = False
    needs: tuple[str, str] | None = None  # a module, and the extra that brings it


WRITERS = {
    "fits": Writer((".fits", ".fit"), write_fits),
    "parquet": Writer((".parquet", ".pq"), write_parquet, needs=("pyarrow", "parquet")),
    "xlsx": Writer((".xlsx",), write_workbook, needs=("openpyxl", "excel")),
    "votable": Writer((".votable", ".vot", ".xml"), write_votable),
    "ecsv": Writer((".ecsv",), partial(write_text, kind="ecsv"), is_text=True),
    "csv": Writer((".csv",), partial(write_text, kind="csv"), is_text=True),
    "tsv": Writer((".tsv", ".tab"), partial(write_text, kind="tsv"), is_text=True),
}
