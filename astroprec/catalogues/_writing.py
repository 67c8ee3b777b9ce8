"""Writing results: whole or not at all."""

import io
import os
import re
import secrets
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from astropy.io import votable
from astropy.io.fits.verify import VerifyWarning
from astropy.table import Column, MaskedColumn, Table, represent_mixins_as_columns

from ._reporting import InputError, printable, progress
from ._sheet import cell_texts, chunks

_DELIMITERS = {"ecsv": " ", "csv": ",", "tsv": "\t"}
# What a spreadsheet would run. Signed numbers, angles and names like +12 345 are safe.
_FORMULA = re.compile(r"\s*(?:[=@].|[+-].*[(|!])", re.DOTALL)


def check_destination(name: str | None, overwrite: bool) -> None:
    """Stop before any work is done if ``name`` may not be written."""
    if name is None:
        return
    path = Path(name).resolve()
    if path.exists() and not path.is_file():
        raise InputError(f"{name} is not an ordinary file; choose another name.")
    if path.exists() and not overwrite:
        raise InputError(f"{name} exists. Add --overwrite to replace it.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to write {name} in.")


@contextmanager
def atomic_file(name: str, overwrite: bool) -> Iterator[Path]:
    """Yield a path to write, which becomes ``name`` only if all goes well."""
    path = Path(name).resolve()
    partial = path.with_name(f".astroprec-{secrets.token_hex(6)}{path.suffix}")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        check_destination(name, overwrite)
        if path.exists():
            partial.chmod(path.stat().st_mode)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_delimited(kind: str, table: Table, path: Path | None) -> None:
    """Write text to a file, or to standard output."""
    if path is not None:
        with path.open("w", encoding="utf-8", newline="") as file:
            _write_text(table, file, kind)
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    _write_text(table, sys.stdout, kind)


def _is_simple(column: Any) -> bool:
    return (
        isinstance(column, Column)
        and column.ndim == 1
        and column.dtype.kind in "biufSU"
    )


def _write_text(table: Table, file: IO[str], kind: str) -> None:
    """Write rows in chunks; astropy would hold every cell as a string at once."""
    delimiter, shown = _DELIMITERS[kind], printable if file.isatty() else str
    header = io.StringIO()
    if kind == "ecsv" and not all(map(_is_simple, table.itercols())):
        table.write(header, format="ascii.ecsv")
        file.write(shown(header.getvalue()))
        return
    flat = represent_mixins_as_columns(table)
    if kind == "ecsv":
        table[:0].write(header, format="ascii.ecsv")
    lines_above = header.getvalue().splitlines(keepends=True)
    # Astropy 7 leaves a first name such as "#" bare, and then takes it for a comment.
    if kind != "ecsv" or flat.colnames[0].startswith("#"):
        lines_above[-1:] = [delimiter.join(_quoted(flat.colnames, kind)) + "\n"]
    file.write(shown("".join(lines_above)))

    with progress("writing", len(flat)) as advance:
        for rows in chunks(len(flat)):
            columns = [_written(column[rows], kind) for column in flat.itercols()]
            lines = map(delimiter.join, zip(*columns, strict=True))
            file.write(shown("\n".join(lines) + "\n"))
            if not file.isatty():
                advance(rows.stop)


def _written(column: Any, kind: str) -> list[str]:
    values = np.asarray(column)
    if values.dtype.kind == "M" or (values.dtype.kind == "f" and values.itemsize != 8):
        values = values.astype(str)  # the shortest text for its own precision
    texts = cell_texts(values)
    mask = np.ma.getmaskarray(column).reshape(len(column), -1).all(axis=1)
    for row in np.flatnonzero(mask):
        texts[row] = ""
    if values.dtype.kind in "biuf" and values.ndim == 1 and not mask.any():
        return texts
    return _quoted(texts, kind)


def _quoted(texts: list[str], kind: str) -> list[str]:
    joined = "".join(texts)
    if (
        kind != "ecsv"
        and re.search(r"[=@(|!]", joined)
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
        if not isinstance(column, Column):
            continue
        if (
            column.dtype.kind == "U"
            and not "".join(np.ravel(column.data).astype(str)).isascii()
        ):
            raise InputError(
                f"Column {column.name!r} has text that is not ASCII, which FITS cannot "
                "store. Write ECSV, VOTable or Parquet instead."
            )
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
