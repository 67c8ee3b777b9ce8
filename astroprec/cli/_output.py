"""Tables and figures, as the commands give them."""

import io
import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from astropy.table import Table

from .._core import require
from ..catalogues import WRITERS
from ._terminal import note, printable


def show_table(table: Table) -> None:
    """Print a whole table, with text to the left and numbers to the right."""
    for column in table.itercols():
        if column.dtype.kind == "f" and column.info.format is None:
            column.info.format = ".3f"
    table.pprint_all(
        align=["<" if c.dtype.kind == "U" else ">" for c in table.itercols()]
    )


@contextmanager
def new_figure(name: str, overwrite: bool) -> Iterator[Any]:
    """Yield a figure, which is then saved under ``name``."""
    figure = require("matplotlib.figure", "lab").Figure(layout="constrained")
    yield figure
    kind = Path(name).suffix.removeprefix(".") or "png"
    with atomic_file(name, overwrite) as path:
        figure.savefig(path, format=kind, dpi=200)


def check_destination(name: str | None, overwrite: bool) -> None:
    """Stop before any work is done if ``name`` may not be written."""
    if name is None:
        return
    path = Path(name).resolve()
    if path.exists() and not path.is_file():
        raise ValueError(f"{name} is not an ordinary file; choose another name.")
    if path.exists() and not overwrite:
        raise ValueError(f"{name} exists. Add --overwrite to replace it.")
    if not path.parent.is_dir():
        raise ValueError(f"There is no folder {path.parent} to write {name} in.")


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


def output_format(name: str | None, chosen: str | None) -> str:
    """Return the format to write, having checked that it can be written."""
    formats = {end: kind for kind in WRITERS for end in WRITERS[kind].extensions}
    kind = chosen or formats.get(".ecsv" if name is None else Path(name).suffix.lower())
    if kind is None:
        raise ValueError(
            f"The format of {name} is not clear. End its name in one of "
            f"{', '.join(formats)}, or add --format."
        )
    if name is None and not WRITERS[kind].is_text:
        raise ValueError(f"--format {kind} needs a file; add -o OUT.")
    if needs := WRITERS[kind].needs:
        require(*needs)
    return kind


def write_table(table: Table, name: str | None, kind: str, overwrite: bool) -> None:
    """Write to the file ``name``, or else to standard output."""
    writer = WRITERS[kind]
    if len(table) > 1_000_000 and sys.stderr.isatty() and not writer.is_text:
        note(f"writing {name}")
    with _destination(name, writer.is_text, overwrite) as destination:
        try:
            writer.write(table, destination)
        except (ImportError, MemoryError, OSError):
            raise
        except Exception as reason:  # Each writer has its own ways to refuse a column.
            raise ValueError(
                f"The table cannot be stored as {kind}: {str(reason).rstrip('.')}. "
                "Write ECSV instead."
            ) from None


@contextmanager
def _destination(name: str | None, is_text: bool, overwrite: bool) -> Iterator[Any]:
    """Yield an open file for a text format, and a path for any other."""
    if name is not None:
        with atomic_file(name, overwrite) as path:
            if not is_text:
                yield path
                return
            with path.open("w", encoding="utf-8", newline="") as file:
                yield file
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    if sys.stdout.isatty():
        yield (text := io.StringIO())
        sys.stdout.write(printable(text.getvalue()))
    else:
        yield sys.stdout
