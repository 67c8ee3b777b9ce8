"""The first and last days on which a star is seen to rise and set."""

from functools import partial
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.table import QTable

from .._core import Array, JulianDate, as_quantity, known
from ..astrometry import EARTH_SPIN
from ..precession import Precession
from ..stars import magnitudes_of
from ..timescales import Instants, civil_time, new_years_day, read_years
from ._observer import PRESSURE, TEMPERATURE, Observer, Skyline, common_shape, flattened
from ._risings import DailyPath
from ._targets import read_targets

# Whether each is a setting; whether it is a first sighting; and the arcus visionis in
# degrees at magnitude 0 and for each magnitude, as in Lange & Swerdlow's program PLSV
_PHASES = {
    "heliacal_rising": (False, True, 10.5, 1.4),
    "heliacal_setting": (True, False, 10.5, 1.4),
    "acronychal_rising": (False, False, 8.9, 1.1),
    "cosmical_setting": (True, True, 8.9, 1.1),
}
_SIDEREAL_DAYS = np.arange(-2, 372)[:, np.newaxis] * (erfa.D2PI / EARTH_SPIN)
_ROWS_AT_ONCE = 100


def heliacal(
    star: Any,
    year: Any,
    location: EarthLocation,
    *,
    arcus_visionis: u.Quantity | None = None,
    horizon: u.Quantity = 0 * u.deg,
    pressure: u.Quantity = PRESSURE,
    temperature: u.Quantity = TEMPERATURE,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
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
    location : `~astropy.coordinates.EarthLocation`
        The observer's place.
    arcus_visionis : `~astropy.units.Quantity`, optional
        How far below the geometric horizon the Sun's centre must be. The default needs
        one of the `~astroprec.bright_stars`: it is 10.5° + 1.4° × its magnitude for the
        heliacal events, and 8.9° + 1.1° × its magnitude for the other two.
    horizon, pressure, temperature : `~astropy.units.Quantity`, optional
        Where the star rises and sets, as in `rise_set`.
    precession, delta_t : optional
        As everywhere in `astroprec.sky`.

    Returns
    -------
    `~astropy.table.QTable`
        The moments of the ``heliacal_rising``, the first seen before dawn; the
        ``heliacal_setting``, the last seen after dusk; the ``acronychal_rising``, the
        last seen after dusk; and the ``cosmical_setting``, the first seen before dawn.
        Each is the first from 1 January, or is masked if the year has none. They are
        times at Greenwich, whose date can differ from the place's.
    """
    (stars, _), *others = read_targets(star)
    if others or isinstance(stars, str):
        raise ValueError(
            "heliacal is for stars; the Moon and planets have other phases."
        )
    instants = Instants(new_years_day(read_years(year, "year")), delta_t=delta_t)
    skyline = Skyline(location, pressure, temperature)
    shape = common_shape(
        star=stars.shape,
        year=instants.shape,
        location=skyline.shape,
        arcus_visionis=getattr(arcus_visionis, "shape", ()),
        horizon=np.shape(horizon),
    )

    flat = partial(flattened, shape=shape)
    depths = [flat(each) for each in _depths(stars, arcus_visionis)]
    observer = Observer.at(instants, skyline.location, precession)
    stars, place, lag = flat(stars), flat(skyline.location), flat(observer.delta_t)
    latitude, altitude = flat(skyline.latitude), flat(skyline.true(horizon, "horizon"))
    jd1, jd2 = map(flat, instants.tt)

    found = np.full((len(_PHASES), len(jd1)), np.nan)
    for start in range(0, len(jd1), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        here = Observer(
            place[rows], observer.models, None if lag is None else lag[rows]
        )
        events = _through_the_year(
            stars[rows], (jd1[rows], jd2[rows]), here, latitude[rows], altitude[rows]
        )
        for phase, (is_setting, is_first, *_) in enumerate(_PHASES.values()):
            days, sun = events[is_setting]
            depth = depths[phase][rows]
            beside = sun[:-2] if is_first else sun[2:]
            is_it = (sun[1:-1] <= -depth) & (beside > -depth) & (days[1:-1] >= 0)
            found[phase, rows] = np.fmin.reduce(np.where(is_it, days[1:-1], np.nan))
    columns = [civil_time((jd1, jd2 + days), lag) for days in found]
    return QTable(columns, names=list(_PHASES), meta=observer.meta)


def _depths(stars: SkyCoord, arcus_visionis: Any) -> list[Array]:
    """Return the arcus visionis of each phase, in radians."""
    if arcus_visionis is not None:
        depth = known(as_quantity(arcus_visionis, u.rad, "arcus_visionis"), u.rad)
        if ((depth < 0) | (depth > np.pi / 2)).any():
            raise ValueError(
                "arcus_visionis is the Sun's depth below the horizon, from 0 to 90 "
                f"deg, not {arcus_visionis}."
            )
        return [depth] * len(_PHASES)
    magnitude = magnitudes_of(stars)
    if np.isnan(magnitude).any():
        raise ValueError(
            "A star is not among the bright ones, so its magnitude is unknown. Give "
            "arcus_visionis=, such as 10.5 deg plus 1.4 deg for each magnitude."
        )
    return [
        np.radians(base + slope * magnitude) for *_, base, slope in _PHASES.values()
    ]


def _through_the_year(
    stars: SkyCoord,
    start: JulianDate,
    observer: Observer,
    latitude: Array,
    altitude: Array,
) -> list[tuple[Array, Array]]:
    """Return the risings' days and the Sun's altitudes; then the settings'."""
    shape = len(_SIDEREAL_DAYS), len(stars)
    with np.errstate(invalid="ignore"):
        path = DailyPath(stars, (start[0], start[1] + _SIDEREAL_DAYS), observer, shape)
        latitude, altitude = np.tile([latitude, altitude], shape[0])
        events = path.horizon_crossings(latitude, altitude, 0)
    days = np.reshape(events, (2, *shape)) + _SIDEREAL_DAYS
    sun = observer.look("sun", (start[0], start[1] + days), "horizon")[1]
    return list(zip(days, np.broadcast_to(sun, days.shape), strict=True))
