"""A catalogue: its table, its coordinates, and what was assumed."""

import os
from dataclasses import dataclass
from typing import Any

from astropy.coordinates import SkyCoord
from astropy.table import Table
from astropy.utils.exceptions import AstropyUserWarning

from .._core import Array, unknown_name
from ..timescales import warn_once
from ._formats import read_sheet
from ._frames import Fallback
from ._options import MAX_ROWS, Overrides
from ._reporting import InputError, Notebook, guess
from ._sheet import Sheet
from ._stars import find_stars, has_motion
from ._typing import infer_types

_IN_PYTHON = (
    "In Python, a --flag is a keyword; --from is frame=, and --from-time is equinox=."
)


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Catalogue:
    """Stars, as `read_catalogue` and `bright_stars` return them.

    Parameters
    ----------
    table : `~astropy.table.Table`
        Every column, as it was read.
    coord : `~astropy.coordinates.SkyCoord`
        A position for each row, in the frame that the file states, with what is known
        of distance and motion. The epoch of the positions is its ``obstime``.
    notes : list of str
        What was chosen or assumed.
    """

    table: Table
    coord: SkyCoord
    notes: list[str]

    def __len__(self) -> int:
        return len(self.table)

    def __repr__(self) -> str:
        return f"<Catalogue of {len(self)} rows in {type(self.coord.frame).__name__}>"


def read_catalogue(path: Any, **overrides: Any) -> Catalogue:
    """Read stars from a file, in the frame and units that it states.

    :doc:`/catalogues` lists the formats, what is recognized and what is assumed. Each
    keyword overrides the file, as the flag of ``astroprec transform`` does.

    Parameters
    ----------
    path : str or path
        The file. Its format is told by its content.
    ra, dec, pmra, pmdec, parallax, distance, rv : str, optional
        The column that holds each. ``ra`` and ``dec`` are any longitude and latitude.
    unit : dict, optional
        Units by column, such as ``{"ra": "hour", "pmRA": "s/yr"}``.
    pmra_cosdec : bool, optional
        Whether ``pmra`` has the factor cos(dec).
    no_motion : bool, optional
        Leave out proper motions and radial velocities.
    epoch : str, float or `~astropy.time.Time`, optional
        The date of the positions.
    frame : str or frame, optional
        ``--from``: "icrs", "fk4", "fk5", "galactic", one of ours by name, or any frame
        with its attributes.
    equinox, precession, nutation : optional
        ``--from-time``, a date or a column's name, and the models of that frame.
    table : int or str, optional
        Which of several tables or sheets, counted from 1 or by name.
    encoding, calendar, max_rows : optional
        Of a text file; of its dates; and the most rows to accept, ten million.

    Returns
    -------
    `Catalogue`

    Warns
    -----
    AstropyUserWarning
        For each of the notes that is a guess which could be wrong.
    """
    keywords = Overrides.__annotations__
    for name in overrides.keys() - keywords:
        raise TypeError(str(unknown_name(name, keywords, "keyword")))
    given = Overrides(**overrides)
    try:
        with Notebook() as notebook:
            sheet = read_sheet(os.fspath(path), given)
            coord = find_stars(sheet, given, Fallback())
            if has_motion(coord) and coord.obstime is None:
                guess(
                    "the epoch of the positions is not stated, and propagate needs it; "
                    "see --epoch"
                )
    except InputError as error:
        error.add_note(_IN_PYTHON)
        raise
    for text in notebook.guesses:
        warn_once([f"{os.fspath(path)}: {text}. {_IN_PYTHON}"], AstropyUserWarning)
    infer_types(sheet)
    return Catalogue(sheet.table, coord, notebook.notes)


def read_table(
    path: Any,
    *,
    table: int | str | None = None,
    encoding: str | None = None,
    max_rows: int = MAX_ROWS,
) -> Table:
    """Return the table in a file, which need not have a whole position."""
    given = Overrides(table=table, encoding=encoding, max_rows=max_rows)
    given.any_angle = True
    sheet = read_sheet(os.fspath(path), given)
    infer_types(sheet)
    return sheet.table


def find_columns(table: Table, *roles: str) -> list[str]:
    """Return the columns that hold one of ``roles``, by their names or UCDs."""
    return Sheet(table).with_role(*roles)


def read_angles(
    table: Table, name: str, *, hours: bool = False, unit: Any = None
) -> Array:
    """Return a column in degrees, with NaN in its empty cells."""
    return Sheet(table, units={name: unit} if unit else {}).degrees(name, hours)
