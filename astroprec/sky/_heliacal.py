"""The first and last days on which a star is seen to rise and set."""

from functools import partial
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.table import QTable

from .._core import Array, JulianDate, as_quantity, values_or_nan
from ..ephemeris import read_ephemeris
from ..precession import Precession
from ..rotation import EARTH_SPIN
from ..stars import magnitudes_of
from ..timescales import Instants, civil_time, new_years_day, read_years
from ._observer import PRESSURE, TEMPERATURE, Observer, Skyline, common_shape, flattened
from ._paths import Path
from ._targets import read_targets


class _Phase(NamedTuple):
    """One of the four sightings, with its default arcus visionis."""

    is_setting: bool
    is_first_sighting: bool
    degrees_at_magnitude_0: float
    degrees_per_magnitude: float


# The arcus visionis is that of Lange & Swerdlow's program PLSV.
_PHASES = {
    "heliacal_rising": _Phase(False, True, 10.5, 1.4),
    "heliacal_setting": _Phase(True, False, 10.5, 1.4),
    "acronychal_rising": _Phase(False, False, 8.9, 1.1),
    "cosmical_setting": _Phase(True, True, 8.9, 1.1),
}
# A star rises once in each sidereal day. These cover a year, with a margin.
_SIDEREAL_DAYS = np.arange(-2, 372)[:, np.newaxis] * (erfa.D2PI / EARTH_SPIN)
# This limits the memory that is used.
_ROWS_AT_ONCE = 100


class _Events(NamedTuple):
    """Risings or settings, with a row for each day and a column for each star."""

    days: Array  # from the start of the year
    sun_altitude: Array


def heliacal(
    star: Any,
    year: Any,
    location: Any,
    *,
    arcus_visionis: u.Quantity | None = None,
    horizon: u.Quantity = 0 * u.deg,
    pressure: u.Quantity = PRESSURE,
    temperature: u.Quantity = TEMPERATURE,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
    ephemeris: Any = None,
    calendar: str = "auto",
) -> QTable:
    """Find the days on which a star is first and last seen to rise and set.

    It counts as seen if the Sun is far enough below the horizon at that moment. **Real
    first sightings scatter by several days**, with the haze and the observer's eyes.

    Parameters
    ----------
    star : str, list of str or `~astropy.coordinates.SkyCoord`
        The stars.
    year : int, text or an array of them
        Such as ``139`` or ``"2781 BCE"``.
    location : `~astropy.coordinates.EarthLocation` or text
        The observer's place.
    arcus_visionis : `~astropy.units.Quantity`, optional
        How far below the geometric horizon the Sun's centre must be. The default needs
        one of the `~astroprec.bright_stars`: it is 10.5° + 1.4° × its magnitude for the
        heliacal events, and 8.9° + 1.1° × its magnitude for the other two. The
        magnitude is that of the year.
    horizon, pressure, temperature : `~astropy.units.Quantity`, optional
        Where the star rises and sets, as in `rise_set`.
    precession, delta_t, ephemeris : optional
        As everywhere in `astroprec.sky`.
    calendar : {"auto", "julian", "gregorian"}, optional
        The calendar of ``year``. ``"auto"`` is Julian until 1582.

    Returns
    -------
    `~astropy.table.QTable`
        The moments of the ``heliacal_rising``, the first seen before dawn; the
        ``heliacal_setting``, the last seen after dusk; the ``acronychal_rising``, the
        last seen after dusk; and the ``cosmical_setting``, the first seen before dawn.
        Each is the first from 1 January, or is masked if the year has none. They are
        times at Greenwich, whose date can differ from the place's.

    Examples
    --------
    >>> from astropy.coordinates import EarthLocation
    >>> import astroprec as ap
    >>> from astroprec import sky
    >>> memphis = EarthLocation.from_geodetic(31.25, 29.85)
    >>> dates = sky.heliacal("Sirius", "AD 139", memphis)
    >>> print(ap.format_time(dates["heliacal_rising"][0]))
    0139-07-18 02:16:...
    """
    ephemeris = read_ephemeris(ephemeris)
    (stars, _), *others = read_targets(star, ephemeris)
    if others or isinstance(stars, str):
        raise ValueError(
            "heliacal is for stars; the Moon and planets have other phases."
        )
    new_year = new_years_day(read_years(year, "year", calendar), calendar)
    instants = Instants(new_year, "year", delta_t)
    skyline = Skyline(location, pressure, temperature)
    shape = common_shape(
        star=stars.shape,
        year=instants.shape,
        location=skyline.shape,
        arcus_visionis=getattr(arcus_visionis, "shape", ()),
        horizon=np.shape(horizon),
    )

    # From here on, every array has one element for each row of the result.
    flat = partial(flattened, shape=shape)
    depths = [flat(each) for each in _sun_depths(stars, instants, arcus_visionis)]
    observer = Observer.at(instants, skyline.location, precession, ephemeris)
    stars, observer = flat(stars), observer.flattened(shape)
    latitude, altitude = flat(skyline.latitude), flat(skyline.true(horizon, "horizon"))
    jd1, jd2 = map(flat, instants.tt)

    found = np.full((len(_PHASES), len(jd1)), np.nan)
    for start in range(0, len(jd1), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        here = observer.rows(rows)
        risings, settings = _through_the_year(
            stars[rows], (jd1[rows], jd2[rows]), here, latitude[rows], altitude[rows]
        )
        for index, phase in enumerate(_PHASES.values()):
            events = settings if phase.is_setting else risings
            found[index, rows] = _day_of_sighting(
                events, depths[index][rows], phase.is_first_sighting
            )
    columns = [civil_time((jd1, jd2 + days), observer.delta_t) for days in found]
    return QTable(columns, names=list(_PHASES), meta=observer.meta)


def _sun_depths(stars: SkyCoord, start: Instants, arcus_visionis: Any) -> list[Array]:
    """Return the arcus visionis of each phase, in radians."""
    if arcus_visionis is not None:
        depth = values_or_nan(
            as_quantity(arcus_visionis, u.rad, "arcus_visionis"), u.rad
        )
        if ((depth < 0) | (depth > np.pi / 2)).any():
            raise ValueError(
                "arcus_visionis is the Sun's depth below the horizon, from 0 to 90 "
                f"deg, not {arcus_visionis}."
            )
        return [depth] * len(_PHASES)
    magnitude = magnitudes_of(stars, start.years() + 0.5)
    if np.isnan(magnitude).any():
        raise ValueError(
            "A star is not among the bright ones, so its magnitude is unknown. Give "
            "`arcus_visionis=`, such as 10.5 deg plus 1.4 deg for each magnitude."
        )
    return [
        np.radians(
            phase.degrees_at_magnitude_0 + phase.degrees_per_magnitude * magnitude
        )
        for phase in _PHASES.values()
    ]


def _day_of_sighting(events: _Events, depth: Array, is_first: bool) -> Array:
    """Return the day of each star's first or last visible event, or NaN if none."""
    days, sun = events.days[1:-1], events.sun_altitude
    # The day before a first sighting, or after a last one, the sky is too bright.
    sun_on_neighbouring_day = sun[:-2] if is_first else sun[2:]
    is_sighting = (sun[1:-1] <= -depth) & (sun_on_neighbouring_day > -depth)
    return np.fmin.reduce(np.where(is_sighting & (days >= 0), days, np.nan))


def _through_the_year(
    stars: SkyCoord,
    start: JulianDate,
    observer: Observer,
    latitude: Array,
    altitude: Array,
) -> tuple[_Events, _Events]:
    """Return the stars' risings and their settings, for a year from ``start``."""
    shape = len(_SIDEREAL_DAYS), len(stars)
    with np.errstate(invalid="ignore"):
        path = Path(stars, (start[0], start[1] + _SIDEREAL_DAYS), observer, shape)
        latitude, altitude = np.tile([latitude, altitude], shape[0])
        events = path.first_rise_and_set(latitude, altitude, 0)
    days = np.reshape(events, (2, *shape)) + _SIDEREAL_DAYS
    sun = observer.look("sun", (start[0], start[1] + days), "horizon").lat
    sun = np.broadcast_to(sun, days.shape)
    return _Events(days[0], sun[0]), _Events(days[1], sun[1])
