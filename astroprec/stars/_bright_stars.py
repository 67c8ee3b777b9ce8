"""The stars that the eye can see: one by its name, or all of them."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.table import Table

from .._core import Components, values_or_nan
from ..astrometry import propagate
from ..catalogues import Catalogue
from ..timescales import Instants, parse_time
from ._magnitudes import magnitudes_at, rows_brighter
from ._names import star_rows
from ._table import EPOCH, FASTEST_KM_PER_S, star_table, stars_at


def get_star(name: Any) -> SkyCoord:
    """Return a star that the eye can see, with its motion. It needs no network.

    Parameters
    ----------
    name : str or list of str
        An IAU name, "Sirius"; a traditional name, "Deneb Kaitos"; a Bayer letter,
        "α Canis Majoris", "alpha CMa", "alf CMa" or "alpha Cen A"; a Flamsteed number,
        "9 CMa" or "9 alp CMa"; or "HIP 32349" or "HR 2491". Case, spaces and accents
        are ignored. "Pleiades" gives Alcyone, with a warning that says so.

    Returns
    -------
    `~astropy.coordinates.SkyCoord`
        In the ICRS at J1991.25, ready for `propagate`. :doc:`/stars` gives the sources.

    Examples
    --------
    >>> import astroprec as ap
    >>> ap.propagate(ap.get_star("alpha Boo"), "J-10000").to_string(precision=1)
    '217.9 25.7'
    """
    return stars_at(star_rows(name))


def bright_stars(max_magnitude: float | None = None, time: Any = None) -> Catalogue:
    """Return the 5112 Hipparcos stars that reach magnitude 6.

    :doc:`/stars` describes the columns. The table's ``meta["comments"]`` has the
    credits.

    Parameters
    ----------
    max_magnitude : float, optional
        Keep only the stars that are at least this bright in V.
    time : `~astropy.time.Time` or text for `parse_time`, optional
        One date, to which the stars are moved. They stay in the ICRS. ``vmag`` is then
        the magnitude of that date, and ``max_magnitude`` applies to it. The default is
        the catalogue's epoch, J1991.25.

    Returns
    -------
    `Catalogue`
        A parallax that is not positive, or that implies an impossible speed, gives a
        distance of NaN. Astropy's own frames lose such rows' positions; ours do not.

    Examples
    --------
    >>> import astroprec as ap
    >>> ap.bright_stars(0).table["name"].tolist()
    ['Canopus', 'Sirius', 'Arcturus', 'Rigil Kentaurus']
    >>> print(ap.bright_stars(-1, time="J-320000").table["name", "vmag"])
       name    vmag
    --------- -----
    Aldebaran -1.49
    """
    year = EPOCH
    if time is not None:
        instants = Instants(parse_time(time))
        if instants.shape or np.any(instants.mask):
            raise ValueError(
                "time must be one date, and not masked. To move the stars to many "
                "dates, use propagate(bright_stars().coord[:, np.newaxis], time)."
            )
        year = float(instants.years())
    rows = rows_brighter(max_magnitude, year)
    table, coord = star_table()[rows].copy(), stars_at(rows)
    if time is not None:
        coord = propagate(coord, instants.time)
        _write_motion(table, coord, year)
        table["vmag"][:] = magnitudes_at(rows, year)
    notes = [
        f"the positions are in the ICRS, at the epoch J{year:.2f}",
        f"a parallax that implies over {FASTEST_KM_PER_S} km/s gives no distance",
    ]
    return Catalogue(table, coord, notes)


def _write_motion(table: Table, coord: SkyCoord, year: float) -> None:
    """Make the table's columns and header agree with the moved coordinates."""
    star = Components.of(coord.data)
    columns = {
        "ra": star.lon,
        "dec": star.lat,
        "parallax": 1000 / values_or_nan(star.distance, u.pc) * u.mas,
        "pm_ra_cosdec": star.pm_lon_coslat,
        "pm_dec": star.pm_lat,
        "radial_velocity": star.radial_velocity,
    }
    for name, quantity in columns.items():
        # A value that could not be moved, such as a negative parallax, is kept.
        values = np.broadcast_to(values_or_nan(quantity, table[name].unit), len(table))
        is_moved = ~np.isnan(values)
        table[name][is_moved] = values[is_moved]

    comments = table.meta["comments"]
    for index, line in enumerate(comments):
        if line.startswith("Frame:"):
            comments[index] = f"Frame: ICRS. Epoch of the positions: J{year:.6f}."
