"""Risings, transits and settings."""

from functools import partial
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.table import QTable
from numpy.polynomial import chebyshev, polynomial

from .._core import Array, JulianDate, Shape, choose, with_mask
from ..astrometry import EARTH_SPIN
from ..ephemeris import body_complaint, chosen_ephemeris
from ..precession import Precession
from ..timescales import Instants, civil_time, new_time, read_time, warn_once
from ._observer import PRESSURE, TEMPERATURE, Observer, Skyline, common_shape, flattened
from ._search import crossings
from ._targets import Target, icrs_data, read_targets

# In days: the search, its grid, how finely it ends, and what counts as at the start
_WINDOW, _GRID = 26 / 24, np.arange(-2, 29, 2) / 24
_WITHIN, _SLACK = 1e-4 / erfa.DAYSEC, 0.2 / erfa.DAYSEC
# To follow a path to half an arcsecond takes so many places, as parallax changes it
# within the day; and for those, the orbit and the axes at so many dates.
_STAR_NODES, _PLANET_NODES, _NODES = (3, 2), (7, 3), {"sun": (7, 2), "moon": (13, 3)}
_RADII = {"sun": 695_700e3 / erfa.DAU, "moon": 1_737.4e3 / erfa.DAU}
_LIMBS = {"upper": 1, "center": 0, "centre": 0, "lower": -1}


class DailyPath:
    """A target's hour angle and declination through the search, for flat rows.

    With the Earth's turning taken out they change slowly, so polynomials follow them.
    """

    def __init__(
        self, target: Target, start: JulianDate, observer: Observer, shape: Shape
    ) -> None:
        if isinstance(target, str):
            count, slow = _NODES.get(target, _PLANET_NODES)
            radius = _RADII.get(target, 0.0)
        else:
            target = icrs_data(target, new_time(start, "tt"))
            (count, slow), radius = _STAR_NODES, 0.0
        nodes, few = chebyshev.chebpts1(count), chebyshev.chebpts1(slow)
        days, few_days = (
            ((each + 1) * (_WINDOW / 2)).reshape(-1, *[1] * len(shape))
            for each in (nodes, few)
        )
        weights = np.vander(nodes, slow) @ np.linalg.inv(np.vander(few))
        fewer = weights, (start[0], start[1] + few_days)
        hour_angle, dec, distance = observer.look(
            target, (start[0], start[1] + days), "meridian", fewer
        )
        x, y, z = np.moveaxis(
            erfa.ufunc.s2c(hour_angle - EARTH_SPIN * days, dec), -1, 0
        )
        size = np.arcsin(radius / distance) if radius else 0 * z
        values = [np.broadcast_to(each, (count, *shape)) for each in (x, y, z, size)]
        self.count = int(np.prod(shape))
        to_powers = np.linalg.inv(polynomial.polyvander(nodes, count - 1))
        self._terms = np.einsum(
            "pn,cnr->pcr", to_powers, np.reshape(values, (4, count, -1))
        )

    def __call__(self, rows: Array, days: Array) -> list[Array]:
        """Return a vector, to the meridian, west and pole, and the semidiameter."""
        terms = self._terms.take(rows, axis=-1)
        x, y, z, size = polynomial.polyval(
            days * (2 / _WINDOW) - 1, terms, tensor=False
        )
        cos, sin = np.cos(EARTH_SPIN * days), np.sin(EARTH_SPIN * days)
        return [x * cos - y * sin, x * sin + y * cos, z, size]

    def horizon_crossings(
        self, latitude: Array, altitude: Array, limb: int
    ) -> list[Array]:
        """Return the days to each row's first rising, and to its first setting."""
        cos, sin = np.cos(latitude), np.sin(latitude)

        def height(rows: Array, days: Array) -> Array:
            x, y, z, size = self(rows, days)
            up = (x * cos[rows] + z * sin[rows]) / np.sqrt(x * x + y * y + z * z)
            return np.arcsin(up.clip(-1, 1)) + limb * size - altitude[rows]

        return self._first(height, True, False)

    def transits(self) -> Array:
        """Return the days to each row's first upper transit."""
        return self._first(lambda rows, days: self(rows, days)[1], True)[0]

    def _first(self, function: Any, *ways: bool) -> list[Array]:
        found = crossings(function, self.count, _GRID, _WITHIN)
        inside = (found.x >= -_SLACK) & (found.x <= _WINDOW)
        firsts = (
            found.first(self.count, inside & (found.is_upward == w)) for w in ways
        )
        return [np.maximum(days, 0) for days in firsts]

    def in_the_sky(self, days: Array, latitude: Array) -> tuple[Array, Array]:
        """Return each row's azimuth and true altitude."""
        vector = np.stack(self(np.arange(self.count), days)[:3], axis=-1)
        return erfa.ufunc.hd2ae(*erfa.ufunc.c2s(vector), latitude)


def rise_set(
    target: Any,
    time: Any,
    location: EarthLocation,
    *,
    horizon: u.Quantity = 0 * u.deg,
    limb: str = "upper",
    pressure: u.Quantity = PRESSURE,
    temperature: u.Quantity = TEMPERATURE,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
) -> QTable:
    """Find when a star, the Sun, the Moon or a planet next rises, transits and sets.

    Parameters
    ----------
    target : str, list of str or `~astropy.coordinates.SkyCoord`
        What to follow.
    time : `~astropy.time.Time` or text for `~astroprec.parse_time`
        When to start looking. A date alone is midnight at Greenwich.
    location : `~astropy.coordinates.EarthLocation`
        The observer's place. Its height does not lower the horizon.
    horizon : `~astropy.units.Quantity`, optional
        The apparent altitude of the skyline.
    limb : {"upper", "center", "lower"}, optional
        The part of the Sun or Moon that is to be on it.
    pressure, temperature : `~astropy.units.Quantity`, optional
        For :ref:`refraction`, as in `~astroprec.Horizontal`. Give ``pressure=0`` for a
        geometric ``horizon``, such as twilight's.
    precession, delta_t : optional
        As everywhere in `astroprec.sky`.

    Returns
    -------
    `~astropy.table.QTable`
        The first ``rise``, upper ``transit`` and ``set`` at or after ``time``, in
        whatever order they come; ``rise_az`` and ``set_az``; and the centre's apparent
        ``transit_alt``, which is negative for what never rises. An event that does not
        come within 26 hours is masked.

    Examples
    --------
    >>> from astropy.coordinates import EarthLocation
    >>> import astroprec as ap
    >>> memphis = EarthLocation.from_geodetic(31.25, 29.85)
    >>> (row,) = ap.sky.rise_set("Sirius", "2781 BCE-07-17", memphis)
    >>> print(ap.format_time(row["rise"]), f"{row['rise_az']:.1f}")
    2781 BCE-07-17 01:52:46 114.9 deg
    """
    side, targets = choose(limb, _LIMBS, "limb"), read_targets(target)
    instants = Instants(read_time(time), delta_t=delta_t)
    skyline = Skyline(location, pressure, temperature)
    shape = common_shape(
        target=targets[0][1].shape,
        time=instants.shape,
        location=skyline.shape,
        horizon=np.shape(horizon),
    )
    observer = Observer.at(instants, skyline.location, precession)

    flat = partial(flattened, shape=shape)
    latitude, altitude = flat(skyline.latitude), flat(skyline.true(horizon, "horizon"))
    found = np.full((6, len(latitude)), np.nan)
    for each, where in targets if len(latitude) else ():
        if isinstance(each, str):
            warn_once([body_complaint(each, instants.span, chosen_ephemeris())])
        with np.errstate(invalid="ignore"):
            path = DailyPath(each, instants.tt, observer, shape)
            days = *path.horizon_crossings(latitude, altitude, side), path.transits()
            up, down, top = (path.in_the_sky(then, latitude) for then in days)
        np.copyto(found, [*days, up[0], down[0], top[1]], where=flat(where))
    found[5] = skyline.apparent(found[5].reshape(shape)).ravel()

    jd1, jd2 = map(flat, instants.tt)
    lag = flat(observer.delta_t)
    rise, set_, transit = (civil_time((jd1, jd2 + days), lag) for days in found[:3])
    return QTable(
        [rise, transit, set_, *map(_in_degrees, found[3:])],
        names=("rise", "transit", "set", "rise_az", "set_az", "transit_alt"),
        meta=observer.meta,
    )


def _in_degrees(radians: Array) -> u.Quantity:
    is_missing = np.isnan(radians)
    return with_mask(
        np.degrees(radians) << u.deg, is_missing if is_missing.any() else None
    )
