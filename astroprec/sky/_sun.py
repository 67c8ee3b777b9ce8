"""The Sun's year and the Sun's day."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable

from .._core import Array, with_mask
from ..precession import Precession
from ..timescales import Instants, civil_time, new_years_day, parse_time, read_years
from ._observer import Observer, Skyline, common_shape, flattened
from ._search import crossings

_SEASONS = (
    "northward_equinox",
    "northern_solstice",
    "southward_equinox",
    "southern_solstice",
)
_TROPICAL_YEAR = 365.2422
# More days than the Sun's uneven pace ever makes it early or late
_LEEWAY = 20.0


def seasons(
    year: Any,
    *,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
    ephemeris: Any = None,
    calendar: str = "auto",
) -> QTable:
    """Find the equinoxes and solstices.

    They are when the Sun's apparent longitude is a multiple of 90°. In antiquity the
    hour is only as good as :ref:`ΔT <delta-t>`.

    Parameters
    ----------
    year : int, text or an array of them
        Such as ``-431`` or ``"432 BCE"``.
    precession, delta_t, ephemeris : optional
        As everywhere in `astroprec.sky`.
    calendar : {"auto", "julian", "gregorian"}, optional
        The calendar of ``year``. ``"auto"`` is Julian until 1582.

    Returns
    -------
    `~astropy.table.QTable`
        The first ``northward_equinox`` from 1 January, and the ``northern_solstice``,
        ``southward_equinox`` and ``southern_solstice`` after it.

    Examples
    --------
    >>> import astroprec as ap
    >>> ap.format_time(ap.sky.seasons("432 BCE")["northern_solstice"][0])
    '432 BCE-06-28 08:54:37'
    """
    start = new_years_day(read_years(year, "year", calendar), calendar)
    instants = Instants(start, "year", delta_t)
    observer = Observer.at(instants, None, precession, ephemeris)
    # Delta T has no part in where the Sun is at a TT.
    look = observer._replace(delta_t=None).look
    jd1, jd2 = (flattened(part, instants.shape) for part in instants.tt)

    # Estimate the four dates from the Sun's longitude on 1 January.
    longitude = look("sun", (jd1, jd2), "ecliptic").lon
    years_ahead = np.add.outer(-longitude / erfa.D2PI % 1, np.arange(4) / 4)
    estimates = (jd2[:, np.newaxis] + years_ahead * _TROPICAL_YEAR).ravel()

    def angle_past_season(rows: Array, days: Array) -> Array:
        which_year, season = np.divmod(rows, 4)
        sun = look("sun", (jd1[which_year], estimates[rows] + days), "ecliptic")
        return erfa.ufunc.anpm(sun.lon - season * np.pi / 2)

    bracket = np.array([-_LEEWAY, _LEEWAY])
    found = crossings(angle_past_season, len(estimates), bracket, 1e-7)
    days = (estimates + found.first(len(estimates))).reshape(-1, 4)
    chosen_delta_t = flattened(observer.delta_t, instants.shape)
    columns = [civil_time((jd1, each), chosen_delta_t) for each in days.T]
    return QTable(columns, names=_SEASONS, meta=observer.meta)


def solar_time(
    time: Any,
    location: Any,
    *,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
    ephemeris: Any = None,
) -> u.Quantity:
    """Return local solar time, as on a sundial: 12 hours when the Sun transits.

    Parameters
    ----------
    time : `~astropy.time.Time` or text for `~astroprec.parse_time`
        The times.
    location : `~astropy.coordinates.EarthLocation` or text
        The observer's place.
    precession, delta_t, ephemeris : optional
        As everywhere in `astroprec.sky`.

    Returns
    -------
    `~astropy.units.Quantity`
        From 0 to 24 hours.

    Examples
    --------
    >>> import astroprec as ap
    >>> print(f"{ap.sky.solar_time('2026-11-03 12:00', '51.48N 0E'):.2f}")
    12.27 h
    """
    instants = Instants(parse_time(time), delta_t=delta_t)
    location = Skyline(location, 0, 0 * u.deg_C).location
    shape = common_shape(time=instants.shape, location=location.shape)
    observer = Observer.at(instants, location, precession, ephemeris)
    hour_angle = observer.look("sun", instants.tt, "meridian").lon
    hours = np.broadcast_to((hour_angle * (12 / np.pi) + 12) % 24, shape) * u.hour
    return with_mask(hours, instants.mask)
