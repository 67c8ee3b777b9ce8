"""Telling a file's format by its content, and calling the reader for it."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .._reporting import InputError
from . import _astropy_readers as astropy_readers
from ._decoding import marked_encoding
from ._file_table import FileTable, Request, Source
from ._json import is_json, read_json
from ._text_table import read_text
from ._unpacking import plain_file
from ._workbook import read_workbook

Reader = Callable[[Source], Iterable[FileTable]]
_START_BYTES = 2**16
_README_NAMES = "ReadMe", "ReadMe.txt", "README", "README.txt", "readme", "readme.txt"


def _starts(mark: Any) -> Callable[[Source], Any]:
    """Return a test of how a file starts: in its bytes, or else in its text."""
    return lambda file: re.match(mark, file.start if type(mark) is bytes else file.text)


# Each format's test and reader. A file that passes no test is read as text.
_FORMATS: dict[str, tuple[Callable[[Source], Any], Reader]] = {
    "FITS": (_starts(b"SIMPLE  ="), astropy_readers.read_fits),
    "Parquet": (_starts(b"PAR1"), astropy_readers.read_parquet),
    "Excel": (_starts(b"PK\x03\x04"), read_workbook),
    "VOTable": (_starts("(?s)<.*VOTABLE"), astropy_readers.read_votable),
    "ECSV": (_starts("# %ECSV"), astropy_readers.read_ecsv),
    "JSON": (is_json, read_json),
    "its header or its ReadMe describes it": (
        astropy_readers.is_cds,
        astropy_readers.read_cds,
    ),
    "IPAC": (astropy_readers.is_ipac, astropy_readers.read_ipac),
    "a SExtractor catalogue": (
        _starts(r"#   1 [A-Z][A-Z\d_]+ .*\n#  [ \d]\d [A-Z]"),
        astropy_readers.read_sextractor,
    ),
}
# How files start that we do not read, and what to tell the user
_OTHER_FILES = {
    rb"\xd0\xcf\x11\xe0": "an old Office file; save it as CSV or .xlsx",
    rb"%PDF": "a PDF document; copy its table into a CSV file",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\x89HDF": "HDF5, which astroprec does not read; save it as FITS or ECSV",
    rb"\x1f\x9d|\(\xb5/\xfd|7z\xbc": "packed in an unknown way; unpack it",
    rb"(?i)\s*<(!doctype|html|\?xml)": "HTML or XML but no VOTable; check its download",
    rb"(#.*\n|\s)*+[^,\n]+,f\|[^,\n]*,[^,\n]*\|": (
        "an XEphem database, whose fields hold several values each; save it as CSV "
        "with one value in each column"
    ),
}


def read_tables(name: str, request: Request) -> list[FileTable]:
    """Return the tables in the file ``name``; there is at least one."""
    with TemporaryDirectory() as scratch:
        path = plain_file(name, Path(scratch), request.max_rows)
        with path.open("rb") as file:
            start = file.read(_START_BYTES)
        text = start.decode(marked_encoding(start[:4096]) or "latin-1", "replace")
        beside = (Path(name).with_name(each) for each in _README_NAMES if name != "-")
        readme = next(filter(Path.is_file, beside), None)
        about = readme.read_text("latin-1") if readme else ""
        source = Source(path, start, text.lstrip(), readme, about, request)
        title, read = _choose_reader(source)
        try:
            tables = list(read(source))
        except (InputError, ImportError, MemoryError):
            raise
        except Exception as error:  # The readers raise all kinds on a damaged file.
            reason = " ".join(str(error).split())[:300] or type(error).__name__
            if isinstance(error, RecursionError):
                reason = "its lists or objects are nested too deeply for a table"
            remedy = "; save it as CSV" if title == "Excel" else ""
            raise InputError(
                f"The input cannot be read as {title}: {reason}{remedy}"
            ) from None
    if not tables:
        raise InputError(
            f"The input is {title}, but it holds no table, and so no rows."
        )
    return tables


def _choose_reader(source: Source) -> tuple[str, Reader]:
    for title, (matches, read) in _FORMATS.items():
        if matches(source):
            return title, read
    if not source.text and len(source.start) < _START_BYTES:
        raise InputError("The input is empty: it has no rows.")
    for mark, kind in _OTHER_FILES.items():
        if re.match(mark, source.start):
            raise InputError(f"The input is {kind}.")
    if "\0" in source.text and not source.request.encoding:
        raise InputError("The input is binary, and in no format that astroprec reads.")
    return "text", read_text
