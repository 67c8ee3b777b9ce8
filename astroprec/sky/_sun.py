"""The Sun's year and the Sun's day."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.table import QTable

from .._core import Array, with_mask
from ..precession import Precession
from ..timescales import Instants, civil_time, new_years_day, read_time, read_years
from ._observer import Observer, Skyline, common_shape, flattened
from ._search import crossings

_SEASONS = (
    "northward_equinox",
    "northern_solstice",
    "southward_equinox",
    "southern_solstice",
)
# In days: the year, and more than the Sun's uneven pace ever makes it early or late
_TROPICAL_YEAR, _LEEWAY = 365.2422, 20.0


def seasons(
    year: Any,
    *,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
) -> QTable:
    """Find the equinoxes and solstices.

    They are when the Sun's apparent longitude is a multiple of 90°. In antiquity the
    hour is only as good as :ref:`ΔT <delta-t>`.

    Parameters
    ----------
    year : int, text or an array of them
        Such as ``-431`` or ``"432 BCE"``.
    precession, delta_t : optional
        As everywhere in `astroprec.sky`.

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
    instants = Instants(new_years_day(read_years(year, "year")), delta_t=delta_t)
    observer = Observer.at(instants, None, precession)
    # Delta T has no part in where the Sun is at a TT.
    sun = observer._replace(delta_t=None)
    jd1, jd2 = (flattened(part, instants.shape) for part in instants.tt)
    longitude = sun.look("sun", (jd1, jd2), "ecliptic")[0]
    turns = np.add.outer(-longitude / erfa.D2PI % 1, np.arange(4) / 4)
    near = (jd2[:, np.newaxis] + turns * _TROPICAL_YEAR).ravel()

    def lead(rows: Array, days: Array) -> Array:
        found = sun.look("sun", (jd1[rows // 4], near[rows] + days), "ecliptic")[0]
        return erfa.ufunc.anpm(found - rows % 4 * np.pi / 2)

    found = crossings(lead, len(near), np.array([-_LEEWAY, _LEEWAY]), 1e-7)
    days = (near + found.first(len(near), found.is_upward)).reshape(-1, 4)
    lag = flattened(observer.delta_t, instants.shape)
    columns = [civil_time((jd1, each), lag) for each in days.T]
    return QTable(columns, names=_SEASONS, meta=observer.meta)


def solar_time(
    time: Any,
    location: EarthLocation,
    *,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
) -> u.Quantity:
    """Return local solar time, as on a sundial: 12 hours when the Sun transits.

    Parameters
    ----------
    time : `~astropy.time.Time` or text for `~astroprec.parse_time`
        The times.
    location : `~astropy.coordinates.EarthLocation`
        The observer's place.
    precession, delta_t : optional
        As everywhere in `astroprec.sky`.

    Returns
    -------
    `~astropy.units.Quantity`
        From 0 to 24 hours.
    """
    instants = Instants(read_time(time), delta_t=delta_t)
    location = Skyline(location, 0, 0 * u.deg_C).location
    shape = common_shape(time=instants.shape, location=location.shape)
    sun = Observer.at(instants, location, precession).look(
        "sun", instants.tt, "meridian"
    )
    hours = np.broadcast_to((sun[0] * (12 / np.pi) + 12) % 24, shape) * u.hour
    return with_mask(hours, instants.mask)
