"""From a name to a plain file: pipes, compression, and the limit on size."""

import bz2
import gzip
import lzma
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ._options import Overrides
from ._reporting import InputError

_PACKED: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
# Catalogues pack to a tenth or so. A hundredth is a repeated pattern, or a trap.
_MOST_RATIO, _BYTES_A_ROW, _ALWAYS_FINE = 100, 20, 10**7


def refuse_too_large(unpacked: int, packed: int, max_rows: int) -> None:
    """Stop if a small file unpacks to more than we will hold."""
    limit = max(_MOST_RATIO * packed, _BYTES_A_ROW * max_rows, _ALWAYS_FINE)
    if unpacked > limit:
        raise InputError(
            f"The input unpacks to over {limit / 1e6:.0f} MB, the limit for a file of "
            "its size. Unpack it yourself, or raise --max-rows if you have the memory."
        )


@contextmanager
def plain_file(name: str, max_rows: int) -> Iterator[Path]:
    """Yield a file that can be read many times, with what ``name`` holds."""
    path = Path(name)
    if name != "-" and path.is_dir():
        raise InputError(
            f"{name} is a folder. For a partitioned catalogue, follow the Dask recipe "
            "in the manual ('Catalogues larger than memory')."
        )
    if name != "-" and not path.exists():
        raise FileNotFoundError(f"There is no file {name}.")
    with ExitStack() as stack:

        def scratch(file_name: str) -> Path:
            return Path(stack.enter_context(tempfile.TemporaryDirectory()), file_name)

        if name == "-" or not path.is_file():
            pipe = (
                sys.stdin.buffer
                if name == "-"
                else stack.enter_context(path.open("rb"))
            )
            with (path := scratch("input")).open("wb") as copy:
                shutil.copyfileobj(pipe, copy)
        with path.open("rb") as file:
            start = file.read(8)
        for mark, opener in _PACKED.items():
            if start.startswith(mark):
                path = _unpacked(opener, path, scratch(path.stem), max_rows)
        yield path


def _unpacked(opener: Any, packed: Path, path: Path, max_rows: int) -> Path:
    with opener(packed) as source, path.open("wb") as target:
        try:
            while piece := source.read(2**20):
                target.write(piece)
                refuse_too_large(target.tell(), packed.stat().st_size, max_rows)
        except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile) as reason:
            raise InputError(f"The compressed input is damaged: {reason}.") from None
    return path


class Source(NamedTuple):
    """A file to read, and what readers need to know."""

    path: Path
    start: bytes
    text: str  # the start, decoded
    readme: Path  # where a CDS description of it would be
    overrides: Overrides
