"""What the readers are given, and what they return."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from astropy.table import Table


class Request(NamedTuple):
    """How the caller wants a file to be read."""

    # Tells whether these are the column names that the caller is looking for. It
    # only chooses among lines that cannot be data, such as a title and a header.
    is_expected: Callable[[Sequence[str]], bool]
    encoding: str | None
    max_rows: int
    # In a file split by spaces, whether "06 45 08.9" is one cell and not three
    join_angles: bool


class Source(NamedTuple):
    """An unpacked file, ready for a reader."""

    path: Path
    start: bytes
    text: str  # the start, decoded
    readme: Path | None  # a file beside it, which may describe it
    about: str  # the text of that file
    request: Request


@dataclass(frozen=True)
class FileTable:
    """A table, and what its file says beside the rows."""

    table: Table
    # For a text file: the same table with each cell as the text that was written
    as_written: Table | None = None
    # Each row's line in the file, for messages
    line_numbers: Any = None
    name: str = ""
    is_fits: bool = False
    # Header keywords that are not in ``table.meta``
    keywords: dict[str, Any] = field(default_factory=dict)
    # The lines above the table, such as a title and comments
    preamble: Sequence[str] = ()
    # The coordinate system that the file gives a column, such as "FK4 equinox=1950"
    systems: dict[str, str] = field(default_factory=dict)
    # Names that the file gave to more than one column
    repeated_names: Collection[str] = ()
    # Columns in which a point may mark thousands, so they were left as text
    doubtful_columns: Collection[str] = ()
