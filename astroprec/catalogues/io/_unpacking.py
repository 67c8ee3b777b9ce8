"""From a name to a plain file: pipes are copied, and packed files are unpacked."""

import bz2
import gzip
import lzma
import re
import shutil
import sys
import zlib
from pathlib import Path
from typing import Any

from .._reporting import InputError
from ._limits import refuse_too_large

# How each kind of packed file starts. In bzip2 the digit is the compression level.
_OPENERS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ|\]\x00\x00": lzma.open,
}


def plain_file(name: str, scratch: Path, max_rows: int) -> Path:
    """Return a file that can be read many times, with what ``name`` holds.

    The name "-" is standard input. Any copy is made in the folder ``scratch``.
    """
    path = Path(name)
    if name == "-" or (path.exists() and not path.is_file() and not path.is_dir()):
        pipe = sys.stdin.buffer if name == "-" else path.open("rb")
        path = scratch / "standard.input"
        with pipe, path.open("wb") as copy:
            shutil.copyfileobj(pipe, copy)
    elif path.is_dir():
        raise InputError(
            f"{name} is a folder. For a partitioned catalogue, follow the Dask recipe "
            "in the manual ('Catalogues larger than memory')."
        )
    elif not path.exists():
        raise FileNotFoundError(f"There is no file {name}.")

    with path.open("rb") as file:
        start = file.read(10)
    opener = next((_OPENERS[x] for x in _OPENERS if re.match(x, start)), None)
    # A CDS ReadMe lists the file under its name without ".gz".
    return _unpack(opener, path, scratch / path.stem, max_rows) if opener else path


def _unpack(opener: Any, packed: Path, unpacked: Path, max_rows: int) -> Path:
    with opener(packed) as source, unpacked.open("wb") as target:
        try:
            while piece := source.read(2**20):
                target.write(piece)
                refuse_too_large(target.tell(), packed.stat().st_size, max_rows)
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as reason:
            raise InputError(
                f"The compressed input cannot be unpacked; is it damaged? {reason}."
            ) from None
    return unpacked
