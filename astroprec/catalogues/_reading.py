"""Opening a catalogue in whatever format it has."""

import io
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits
from astropy.table import Table
from astropy.table import meta as table_meta

from .._core import require
from ._catalogue import Catalogue, make_column, refuse_too_many
from ._decoding import marked_encoding, open_bytes, open_text, survey
from ._layout import Layout
from ._reporting import InputError, note
from ._text_tables import read_rows, read_text
from ._typing import apply_types

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_catalogue(
    name: str,
    encoding: str | None,
    max_rows: int,
    is_header: Callable[[list[str]], bool],
) -> Catalogue:
    """Read a file, knowing its format by its content and not by its name."""
    path = Path(name)
    if name != "-" and path.is_dir():
        raise InputError(
            f"{name} is a folder. For a partitioned catalogue, follow the Dask recipe "
            "in the manual ('Catalogues larger than memory')."
        )
    if name != "-" and not path.exists():
        raise InputError(f"There is no file {name}.")
    if name != "-" and path.is_file():
        return _read_file(path, encoding, max_rows, is_header)

    # A pipe can be read only once.
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "input")
        pipe: Any = nullcontext(sys.stdin.buffer) if name == "-" else path.open("rb")
        with pipe as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
        return _read_file(copy, encoding, max_rows, is_header)


def _read_file(
    path: Path,
    encoding: str | None,
    max_rows: int,
    is_header: Callable[[list[str]], bool],
) -> Catalogue:
    try:
        with open_bytes(path) as file:
            start = file.read(4096)
        encoding = encoding or marked_encoding(start)
        text = start.decode(marked_encoding(start) or "latin-1", "replace").lstrip()
        if start.startswith(_WORKBOOKS):
            raise InputError("The input is a workbook or an archive; save it as CSV.")
        if start.startswith(b"SIMPLE  ="):
            return _with_astropy("FITS", _read_fits, path, max_rows)
        if start.startswith(b"PAR1"):
            return _with_astropy("Parquet", _read_parquet, path, max_rows)
        if text.startswith("<") and "VOTABLE" in text:
            return _with_astropy("VOTable", _read_votable, path, max_rows)
        if not text:
            raise InputError("The input is empty.")
        encoding, line_count = survey(path, encoding)
    except (EOFError, zlib.error) as reason:
        raise InputError(f"The compressed input is damaged: {reason}.") from None
    if text.startswith("# %ECSV"):
        return _read_ecsv(path, encoding, line_count, max_rows)
    return read_text(path, encoding, line_count, max_rows, is_header)


def _guarded(kind: str, read: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    try:
        return read(*args, **kwargs)
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as reason:  # The readers raise all kinds on a damaged file.
        raise InputError(
            f"The input cannot be read as {kind}: {reason or type(reason).__name__}"
        ) from None


def _with_astropy(
    kind: str, read: Callable[[Path, int], Table], path: Path, max_rows: int
) -> Catalogue:
    table = _guarded(kind, read, path, max_rows)
    refuse_too_many(len(table), max_rows)
    return Catalogue(Table(table, copy=False))


def _read_fits(path: Path, max_rows: int) -> Table:
    with fits.open(path, memmap=False, character_as_bytes=True) as hdus:
        tables = [
            hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)
        ]
        if not tables:
            raise InputError("The FITS file holds no table.")
        if len(tables) > 1:
            note(f"the input holds {len(tables)} tables; only the first is used")
        refuse_too_many(tables[0].header["NAXIS2"], max_rows)
        native = "TIMESYS" in tables[0].header and "JDREF" in tables[0].header
        return Table.read(tables[0], astropy_native=native, unit_parse_strict="silent")


def _read_votable(path: Path, max_rows: int) -> Table:
    with open_bytes(path) as file:
        refuse_too_many(sum(line.count(b"<TR>") for line in file), max_rows)
        file.seek(0)
        source: Any = path
        # Astropy's XML parser knows no Windows code page.
        declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", file.read(200))
        if declared and declared[1].lower() != b"utf-8":
            file.seek(0)
            text = file.read().replace(declared[1], b"utf-8", 1)
            source = io.BytesIO(text.decode(declared[1].decode()).encode())
    table = Table.read(source, format="votable", use_names_over_ids=True)
    for name in table.colnames:
        cells = np.asarray(table[name])
        # Strings of variable length arrive as objects, which few formats can store.
        if cells.dtype.kind == "O" and all(isinstance(cell, str) for cell in cells):
            table[name] = table[name].astype(str)
    return table


def _read_parquet(path: Path, max_rows: int) -> Table:
    arrow = require("pyarrow", "parquet")
    with require("pyarrow.parquet", "parquet").ParquetFile(path) as file:
        refuse_too_many(file.metadata.num_rows, max_rows)
        if b"table_meta_yaml" in (file.schema_arrow.metadata or {}):
            require("pandas", "parquet")
            return Table.read(path, format="parquet")
        # Astropy would read integers with nulls as floats, which rounds a Gaia id.
        table = Table()
        for name in file.schema_arrow.names:
            cells = file.read([name]).column(0).combine_chunks()
            if arrow.types.is_dictionary(cells.type):
                cells = cells.dictionary_decode()
            mask = cells.is_null().to_numpy(zero_copy_only=False)
            if str(cells.type) in ("string", "large_string", "string_view"):
                data = cells.fill_null("").to_numpy(zero_copy_only=False).astype(str)
            else:
                if arrow.types.is_integer(cells.type) or cells.type == arrow.bool_():
                    cells = cells.fill_null(arrow.scalar(0).cast(cells.type))
                data = cells.to_numpy(zero_copy_only=False)
            table[name] = make_column(data, mask)
    return table


def _read_ecsv(path: Path, encoding: str, line_count: int, max_rows: int) -> Catalogue:
    """Let astropy read the header, and read the rows so that a bad one is named."""
    head = []
    with open_text(path, encoding) as file:
        for line in file:
            head.append(line.rstrip("\r\n"))
            if line.strip() and not line.startswith("#"):
                break
    yaml = [
        line[2:] for line in head if line.startswith("#") and not line.startswith("##")
    ]
    header = _guarded("ECSV", table_meta.get_header_from_yaml, yaml[1:])
    if not _guarded("ECSV", _has_simple_columns, header):
        refuse_too_many(line_count - len(head), max_rows)
        with open_text(path, encoding) as file:
            lines = [line.rstrip("\r\n") for line in file]
        table = _guarded("ECSV", Table.read, lines, format="ascii.ecsv")
        return Catalogue(Table(table, copy=False))

    template = Table(_guarded("ECSV", Table.read, head, format="ascii.ecsv"))
    layout = Layout(len(head) - 1, header.get("delimiter", " "), template.colnames)
    catalogue = read_rows(path, encoding, layout, line_count, max_rows, is_plain=False)
    apply_types(catalogue, template)
    return catalogue


def _has_simple_columns(header: Any) -> bool:
    """Tell whether every column is one value to a row, under its own name."""
    serialized = dict(header.get("meta", {})).get("__serialized_columns__", {})
    return not any("subtype" in column for column in header["datatype"]) and all(
        details.get("__class__", "").endswith((".Quantity", "Angle", "itude"))
        and details["value"].get("name") == name
        for name, details in serialized.items()
    )
