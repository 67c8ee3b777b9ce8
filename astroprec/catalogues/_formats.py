"""The file formats, each an entry in one table."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from astropy.coordinates import SkyCoord
from astropy.table import Table

from .._core import require
from ._astropy_tables import (
    is_cds,
    is_ipac,
    read_cds,
    read_ecsv,
    read_fits,
    read_ipac,
    read_parquet,
    read_votable,
)
from ._decoding import marked_encoding
from ._json import is_json, read_json
from ._names import named
from ._options import Overrides
from ._pairs import is_header, pairs_in
from ._reporting import InputError, Notebook, guess, listed, note
from ._sheet import Sheet
from ._text_tables import read_text
from ._unpacking import Source, plain_file
from ._workbook import read_workbook, write_workbook
from ._writing import (
    atomic_file,
    write_delimited,
    write_fits,
    write_parquet,
    write_votable,
)


class Format(NamedTuple):
    """How a format is told by its content, read, named and written."""

    title: str
    matches: Callable[[Source], Any] | None = None
    read: Callable[[Source], Iterator[Sheet]] | None = None
    extensions: tuple[str, ...] = ()
    write: Callable[[Table, Any], None] | None = None
    is_text: bool = False  # and so may go to standard output
    needs: tuple[str, str] | None = None  # a module, and the extra that brings it


def _starts(mark: bytes) -> Callable[[Source], bool]:
    return lambda source: source.start.startswith(mark)


def _says(pattern: str) -> Callable[[Source], Any]:
    return lambda source: re.match(pattern, source.text)


# A file is of the first that matches it.
FORMATS = {
    "fits": Format(
        "FITS", _starts(b"SIMPLE  ="), read_fits, (".fits", ".fit"), write_fits
    ),
    "parquet": Format(
        "Parquet",
        _starts(b"PAR1"),
        read_parquet,
        (".parquet", ".pq"),
        write_parquet,
        needs=("pyarrow", "parquet"),
    ),
    "xlsx": Format(
        "Excel",
        _starts(b"PK\x03\x04"),
        read_workbook,
        (".xlsx",),
        write_workbook,
        needs=("openpyxl", "excel"),
    ),
    "votable": Format(
        "VOTable",
        _says(r"(?s)<.*VOTABLE"),
        read_votable,
        (".votable", ".vot", ".xml"),
        write_votable,
    ),
    "ecsv": Format(
        "ECSV",
        _says("# %ECSV"),
        read_ecsv,
        (".ecsv",),
        partial(write_delimited, "ecsv"),
        True,
    ),
    "json": Format("JSON", is_json, read_json),
    "cds": Format("a machine-readable table", is_cds, read_cds),
    "ipac": Format(
        "IPAC",
        is_ipac,
        read_ipac,
    ),
    "csv": Format(
        "text",
        lambda _: True,
        read_text,
        (".csv",),
        partial(write_delimited, "csv"),
        True,
    ),
    "tsv": Format(
        "text", None, None, (".tsv", ".tab"), partial(write_delimited, "tsv"), True
    ),
}
OUTPUT_FORMATS = [name for name, each in FORMATS.items() if each.write]
_NO_CATALOGUES = {
    rb"\xd0\xcf\x11\xe0": "an old Office file; save it as CSV or .xlsx",
    rb"%PDF": "a PDF document; copy its table into a CSV file",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\x89HDF": "HDF5, which astroprec does not read; save it as FITS or ECSV",
    rb"(?i)\s*<(!doctype|html|\?xml)": "HTML or XML but no VOTable; check its download",
}
_HEAD_BYTES = 2**16


def read_sheet(name: str, overrides: Overrides) -> Sheet:
    """Read the table that has the positions, knowing the format by its content."""
    with plain_file(name, overrides.max_rows) as path:
        with path.open("rb") as file:
            start = file.read(_HEAD_BYTES)
        text = start.decode(marked_encoding(start[:4096]) or "latin-1", "replace")
        source = Source(
            path, start, text.lstrip(), Path(name).parent / "ReadMe", overrides
        )
        found = next(f for f in FORMATS.values() if f.matches and f.matches(source))
        if found is FORMATS["csv"]:
            _refuse_other_files(source)
        assert found.read is not None
        try:
            sheets = list(found.read(source))
        except (InputError, ImportError, MemoryError):
            raise
        except Exception as error:  # The readers raise all kinds on a damaged file.
            reason = " ".join(str(error).split())[:300] or type(error).__name__
            remedy = "; save it as CSV" if found is FORMATS["xlsx"] else ""
            raise InputError(
                f"The input cannot be read as {found.title}: {reason}{remedy}"
            ) from None
    sheet = _chosen(sheets, overrides)
    sheet.keywords = {
        str(k).lower(): v for k, v in sheet.table.meta.items()
    } | sheet.keywords
    return sheet


def _refuse_other_files(source: Source) -> None:
    if not source.text and len(source.start) < _HEAD_BYTES:
        raise InputError("The input is empty: it has no rows.")
    for mark, kind in _NO_CATALOGUES.items():
        if re.match(mark, source.start):
            raise InputError(f"The input is {kind}.")
    if "\0" in source.text and not source.overrides.encoding:
        raise InputError("The input is binary, and in no format that astroprec reads.")


def _chosen(sheets: list[Sheet], overrides: Overrides) -> Sheet:
    if not sheets:
        raise InputError("The input holds no table, and so no rows.")
    names = [sheet.name or str(number) for number, sheet in enumerate(sheets, 1)]
    if overrides.table is not None:
        wanted = str(overrides.table)
        if found := named(names, wanted):
            return sheets[names.index(found[0])]
        if wanted.isdigit() and 1 <= int(wanted) <= len(sheets):
            return sheets[int(wanted) - 1]
        raise InputError(
            f"--table {wanted!r} is none of {listed(names)}, counted from 1."
        )
    if len(sheets) == 1:
        return sheets[0]

    def has_positions(sheet: Sheet) -> bool:
        if overrides.ra or overrides.dec:
            return is_header(overrides, sheet.table.colnames)
        is_whole = any(isinstance(each, SkyCoord) for each in sheet.table.itercols())
        with Notebook():
            return is_whole or bool(pairs_in(sheet, overrides))

    usable = [i for i, sheet in enumerate(sheets) if has_positions(sheet)]
    index = min(
        usable or [0], key=lambda i: (not len(sheets[i].table), sheets[i].is_headless)
    )
    say = guess if len(usable) > 1 else note
    say(f"of the tables {listed(names)}, {names[index]!r} is used; see --table")
    return sheets[index]


def output_format(name: str | None, chosen: str | None) -> str:
    """Return the format to write, having checked that it can be written."""
    extensions = {end: key for key, each in FORMATS.items() for end in each.extensions}
    chosen = chosen or (
        "ecsv" if name is None else extensions.get(Path(name).suffix.lower())
    )
    if chosen is None:
        raise InputError(
            f"The format of {name} is not clear. End its name in one of "
            f"{', '.join(extensions)}, or add --format."
        )
    if name is None and not FORMATS[chosen].is_text:
        raise InputError(f"--format {chosen} needs a file; add -o OUT.")
    if needs := FORMATS[chosen].needs:
        require(*needs)
    return chosen


def write_table(table: Table, name: str | None, kind: str, overwrite: bool) -> None:
    """Write to the file ``name``, or to standard output."""
    write = FORMATS[kind].write
    assert write is not None
    with nullcontext() if name is None else atomic_file(name, overwrite) as path:
        if len(table) > 1_000_000 and sys.stderr.isatty() and not FORMATS[kind].is_text:
            note(f"writing {name}")
        try:
            write(table, path)
        except (InputError, ImportError, MemoryError, OSError):
            raise
        except Exception as reason:  # Each writer has its own ways to refuse a column.
            raise InputError(
                f"The table cannot be stored as {kind} ({reason}). Write ECSV instead."
            ) from None
