"""Tables and figures, as the commands give them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from astropy.table import Table

from .._core import require
from ..catalogues import (
    atomic_file,
    check_destination,  # noqa: F401
)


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
