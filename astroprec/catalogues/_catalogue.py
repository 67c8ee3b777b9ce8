"""A catalogue: its table, its coordinates, and what was assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from astropy.coordinates import SkyCoord
from astropy.table import Table
from astropy.utils.exceptions import AstropyUserWarning

from .._core import unknown_name
from ..timescales import warn_once
from ._options import ReadOptions
from ._reading import open_table, read_stars
from ._reporting import collected_notes, guess
from ._star_data import has_motion
from .io import MAX_ROWS


# Pickles name this module, so the class must stay importable from here.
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

    Examples
    --------
    >>> import astroprec as ap
    >>> from astropy.table import Table
    >>> table = Table({"name": ["Vega"], "GLON": [67.448], "GLAT": [19.237]})
    >>> catalogue = ap.read_catalogue(table)
    >>> catalogue
    <Catalogue of 1 rows in Galactic>
    >>> catalogue.notes
    ['columns: GLON, GLAT', 'the input is read as galactic']
    """

    table: Table
    coord: SkyCoord
    notes: list[str]

    def __len__(self) -> int:
        return len(self.table)

    def __repr__(self) -> str:
        return f"<Catalogue of {len(self)} rows in {type(self.coord.frame).__name__}>"


def read_catalogue(
    path: Any,
    *,
    ra: str | int | Sequence[str | int] | None = None,
    dec: str | int | Sequence[str | int] | None = None,
    pmra: str | int | None = None,
    pmdec: str | int | None = None,
    parallax: str | int | None = None,
    distance: str | int | None = None,
    rv: str | int | None = None,
    unit: Any = None,
    pmra_cosdec: bool | None = None,
    no_motion: bool = False,
    epoch: Any = None,
    frame: Any = None,
    equinox: Any = None,
    precession: Any = None,
    nutation: Any = None,
    calendar: str = "auto",
    table: int | str | None = None,
    encoding: str | None = None,
    max_rows: int = MAX_ROWS,
    **overrides: Any,
) -> Catalogue:
    """Read stars from a file or a table, in the frame and units that it states.

    :doc:`/catalogues` lists the formats, what is recognized and what is assumed. Each
    keyword overrides the file. A column is given by its name, or by its number counted
    from 1.

    Parameters
    ----------
    path : str, path or `~astropy.table.Table`
        A file, whose format is told by its content, or a table such as astroquery
        returns.
    ra, dec : column or list of columns, optional
        The longitude and the latitude, in any frame. A list has hours or degrees, then
        minutes, then seconds. That of ``dec`` may also have a column of signs.
    pmra, pmdec, parallax, distance, rv : column, optional
        The proper motions, the parallax, the distance and the radial velocity.
    unit : dict, optional
        Units by column, such as ``{"ra": "hour", "pmRA": "s/yr"}``.
    pmra_cosdec : bool, optional
        Whether ``pmra`` has the factor cos(dec).
    no_motion : bool, optional
        Leave out proper motions and radial velocities.
    epoch : str, float or `~astropy.time.Time`, optional
        The date of the positions.
    frame : str or frame, optional
        "icrs", "fk4", "fk5", "galactic", one of ours by name, such as
        "mean-ecliptic", or a frame with its attributes.
    equinox : str, float or `~astropy.time.Time`, optional
        The date of that frame, or the name of a column of dates.
    precession, nutation : str or model, optional
        The models of that frame, if it is one of ours.
    calendar : {"auto", "julian", "gregorian"}, optional
        The calendar of the dates.
    table : int or str, optional
        Which of a file's tables or sheets, by name or counted from 1.
    encoding : str, optional
        The encoding of a text file.
    max_rows : int, optional
        The most rows to accept from a file.
    **overrides
        Any other keyword is an error, which names the nearest real one.

    Returns
    -------
    `Catalogue`

    Warns
    -----
    AstropyUserWarning
        For each of the notes that is a guess which could be wrong.

    Examples
    --------
    >>> import astroprec as ap
    >>> from astropy.table import Table
    >>> table = Table(rows=[(6, 45, 8.9, "-16:42:58")], names=("h", "m", "s", "d"))
    >>> catalogue = ap.read_catalogue(table, ra=["h", "m", "s"], dec="d")
    >>> print(catalogue.coord.to_string(precision=4))
    ['101.2871 -16.7161']
    """
    keywords = {
        key: value
        for key, value in locals().items()
        if key not in ("path", "overrides")
    }
    for name in overrides:
        raise TypeError(str(unknown_name(name, keywords, "keyword")))
    options = ReadOptions(**keywords)
    with collected_notes() as notes:
        cells = open_table(path, options)
        coord = read_stars(cells, options)
        if has_motion(coord) and coord.obstime is None:
            guess(
                "the epoch of the positions is not stated, and propagate needs it; see "
                "`epoch=`"
            )
    label = "The table" if isinstance(path, Table) else path
    for text in filter(notes.get, notes):
        warn_once([f"{label}: {text}."], AstropyUserWarning)
    return Catalogue(cells.source.table, coord, list(notes))
