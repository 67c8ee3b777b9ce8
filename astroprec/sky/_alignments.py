"""What a sight line points to."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation, Latitude
from astropy.table import QTable
from astropy.time import Time

from .._core import (
    Array,
    Components,
    as_finite_scalar,
    as_quantity,
    known,
    mask_of,
    with_mask,
)
from ..orientation import models_for
from ..precession import Precession, get_precession, mean_axes
from ..stars import labels, rows_brighter, stars_at
from ..timescales import FIRST_YEAR, LAST_YEAR, Instants, read_years
from ._observer import PRESSURE, TEMPERATURE, Skyline, common_shape
from ._search import crossings, least
from ._targets import icrs_data

# The mean inclination of the Moon's orbit, and its mean parallax
_LUNAR_TILT, _LUNAR_PARALLAX = np.radians([5.145, 0.9507])
# Each extreme's side of the equator, and what it adds to the obliquity
_EXTREMES = {
    (body, f"{side} {name}"): (sign, tilt)
    for body, name, tilt in (
        ("Sun", "solstice", 0),
        ("Moon", "major standstill", _LUNAR_TILT),
        ("Moon", "minor standstill", -_LUNAR_TILT),
    )
    for side, sign in (("northern", 1), ("southern", -1))
}
_STEP_YEARS = 100
_AZIMUTHS = (np.arange(3600) + 0.5) * (np.pi / 3600)


def declination(
    azimuth: u.Quantity,
    altitude: u.Quantity,
    location: EarthLocation,
    *,
    pressure: u.Quantity = PRESSURE,
    temperature: u.Quantity = TEMPERATURE,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
) -> Latitude:
    """Return the declination that a sight line points to.

    Whatever has that declination of date passes through the line once a day. For the
    Moon, that is as seen from the place, up to a degree from its geocentric value.

    Parameters
    ----------
    azimuth : `~astropy.units.Quantity`
        From true north through east.
    altitude : `~astropy.units.Quantity`
        As measured, with the refraction in it.
    location : `~astropy.coordinates.EarthLocation`
        The observer's place.
    pressure, temperature : `~astropy.units.Quantity`, optional
        For :ref:`refraction`.
    precession, delta_t : optional
        The answer is the same at every date, and so for any value of these.
    """
    skyline, bearing, height = _sight_line(
        azimuth, altitude, location, pressure, temperature
    )
    if precession is not None:
        get_precession(precession)
    if delta_t is not None:
        as_quantity(delta_t, u.s, "delta_t")
    found = np.degrees(_pointing(bearing, height, skyline.latitude)) * u.deg
    return Latitude(with_mask(found, mask_of(azimuth, altitude)))


def _sight_line(
    azimuth: Any, altitude: Any, location: Any, pressure: Any, temperature: Any
) -> tuple[Skyline, Array, Array]:
    """Return the place, and the azimuth and true altitude in radians, broadcast."""
    skyline = Skyline(location, pressure, temperature)
    bearing = known(as_quantity(azimuth, u.rad, "azimuth"), u.rad)
    shape = common_shape(
        azimuth=np.shape(azimuth), altitude=np.shape(altitude), location=skyline.shape
    )
    return (
        skyline,
        np.broadcast_to(bearing, shape),
        np.broadcast_to(skyline.true(altitude, "altitude"), shape),
    )


def _pointing(azimuth: Array, altitude: Array, latitude: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return erfa.ufunc.ae2hd(azimuth, altitude, latitude)[1]


class _Candidates:
    """The Sun's and Moon's extremes, and then the stars."""

    def __init__(self, max_magnitude: Any, model: Precession) -> None:
        rows = rows_brighter(max_magnitude)
        self._stars, self._model = stars_at(rows), model
        self.names = [*_EXTREMES, *((str(name), "") for name in labels()[rows])]
        self.is_moon = np.array([name == "Moon" for name, _ in self.names])

    def declinations(self, which: Array, years: Array) -> Array:
        """Return the mean declinations of date; the arguments broadcast."""
        time = Time(np.clip(years, FIRST_YEAR, LAST_YEAR), format="jyear", scale="tt")
        sign, tilt = np.transpose(list(_EXTREMES.values()))[:, which % len(_EXTREMES)]
        matrix, obliquity = mean_axes(time.jd1, time.jd2, self._model)
        extremes = sign * (obliquity + tilt)
        if not (is_star := which >= len(_EXTREMES)).any():
            return extremes
        stars = self._stars[np.maximum(which - len(_EXTREMES), 0)]
        direction = erfa.s2c(*Components.of(icrs_data(stars, time)).angles())
        pole = matrix[..., 2, :]
        return np.where(is_star, np.pi / 2 - erfa.sepp(pole, direction), extremes)

    def aims(self, azimuth: Array, altitude: Array, latitude: Array) -> Array:
        """Return the declination that a line needs: of any other, then of the Moon."""
        lift = np.array([0, _LUNAR_PARALLAX]) * np.cos(altitude)
        return _pointing(
            np.asarray(azimuth)[..., np.newaxis], altitude + lift, latitude
        )


def alignments(
    azimuth: u.Quantity,
    altitude: u.Quantity,
    location: EarthLocation,
    years: Any,
    *,
    tolerance: u.Quantity = 0.5 * u.deg,
    max_magnitude: float = 2.5,
    pressure: u.Quantity = PRESSURE,
    temperature: u.Quantity = TEMPERATURE,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
) -> QTable:
    """Find what rose or set along a sight line, and when.

    It tries the bright stars, the Sun at the solstices and the Moon at its standstills.
    **Some star fits almost any direction in some century**, so read the chance too.

    Parameters
    ----------
    azimuth, altitude, location
        The line, as for `declination`.
    years : pair of int or text
        The first and last to try, such as ``(-3000, -2000)``.
    tolerance : `~astropy.units.Quantity`, optional
        How closely the target's daily path must pass the line, which is a difference
        of declination. It is measured to the centre of the Sun or Moon, whose radii are
        0.26°. The Moon has its mean parallax, and a mean tilt of 5.145°.
    max_magnitude : float, optional
        The faintest stars to try.
    pressure, temperature : `~astropy.units.Quantity`, optional
        For :ref:`refraction`.
    precession, delta_t : optional
        As everywhere in `astroprec.sky`. No time of day enters, so ΔT changes nothing.

    Returns
    -------
    `~astropy.table.QTable`
        For each spell of years, the ``target``, the ``event``, its ``first_year``,
        ``best_year`` and ``last_year``, and the ``miss`` in the best. Several lines are
        told apart by ``line``. ``meta["chance"]`` is the share of all azimuths, at the
        same altitude, that something fits within those years and that tolerance;
        ``meta["chance_sun_moon"]`` leaves out the stars.
    """
    skyline, bearing, height = _sight_line(
        azimuth, altitude, location, pressure, temperature
    )
    width, span = (
        as_finite_scalar(tolerance, u.rad, "tolerance"),
        read_years(years, "years"),
    )
    if not 0 < width < np.pi / 2:
        raise ValueError(f"tolerance must lie between 0 and 90 deg, not {tolerance}.")
    if span.ndim != 1 or len(span) < 2:
        raise ValueError(
            f"years must be a first and a last, like (-3000, -2000), not {years!r}."
        )
    first, last = int(span.min()), int(span.max())
    instants = Instants(Time([first, last], format="jyear"), "years", delta_t)
    model = models_for(instants.span, precession)[0]
    instants.check(model)

    candidates = _Candidates(max_magnitude, model)
    grid = np.linspace(first, last, (last - first) // _STEP_YEARS + 2)
    reached = candidates.declinations(np.arange(len(candidates.names))[:, None], grid)
    rows: list[tuple[Any, ...]] = []
    chances = []
    for index, line in enumerate(np.broadcast(bearing, height, skyline.latitude)):
        if np.isnan(line).any():
            raise ValueError("A sight line has a missing value; leave it out.")
        rows += [(*row, index) for row in _spells(candidates, line, grid, width)]
        chances.append(_chances(candidates, line, reached, width))

    kinds = {"target": str, "event": str, "first_year": int, "best_year": int}
    kinds |= {"last_year": int, "miss": float, "line": int}
    table = QTable(rows=rows or None, names=list(kinds), dtype=list(kinds.values()))
    table["miss"] = (table["miss"] * u.rad).to(u.deg)
    table["miss"].info.format = ".2f"
    if not bearing.shape:
        del table["line"]
    overall, sun_moon = np.reshape(np.transpose(chances), (2, *bearing.shape)).tolist()
    table.meta = {
        "precession": str(model),
        "chance": overall,
        "chance_sun_moon": sun_moon,
    }
    return table


def _spells(
    candidates: _Candidates, line: Any, grid: Array, width: float
) -> list[tuple[Any, ...]]:
    """Return the table's rows for one line."""
    aim = candidates.aims(*line)[candidates.is_moon.astype(int)]

    def excess(which: Array, years: Array) -> Array:
        return (candidates.declinations(which, years) - aim[which]) ** 2 - width**2

    everyone, (first, last) = np.arange(len(aim)), grid[[0, -1]]
    wider = np.r_[first - _STEP_YEARS, grid, last + _STEP_YEARS]
    found = crossings(excess, len(aim), wider, 0.01)
    within = (found.x > first) & (found.x < last)
    # With the ends of the span added, each target's edges pair off.
    at_ends, end = np.nonzero(excess(everyone[:, None], grid[[0, -1]]) <= 0)
    which = np.r_[found.rows[within], at_ends]
    edges = np.r_[found.x[within], grid[-end]]
    order = np.lexsort((edges, which))
    which, (start, stop) = which[order][::2], edges[order].reshape(-1, 2).T
    if not len(which):
        return []
    best = least(excess, which, start, stop, 0.2)
    miss = np.abs(candidates.declinations(which, best) - aim[which])

    east = np.round(np.sin(line[0]), 9)
    event = "rising" if east > 0 else "setting" if east < 0 else "culmination"
    spells = np.rint([start, best, stop]).astype(int).T
    return [
        (name, f"{extreme} {event}".strip(), *spells[i], miss[i])
        for i in np.lexsort((best, which >= len(_EXTREMES)))
        for name, extreme in [candidates.names[which[i]]]
    ]


def _chances(
    candidates: _Candidates, line: Any, reached: Array, width: float
) -> tuple[float, float]:
    """Return the share of azimuths that any candidate fits, and the Sun or Moon."""
    aims = candidates.aims(_AZIMUTHS, *line[1:]).T[candidates.is_moon.astype(int)]
    lowest, highest = reached.min(axis=1) - width, reached.max(axis=1) + width
    fits = (aims >= lowest[:, np.newaxis]) & (aims <= highest[:, np.newaxis])
    return fits.any(axis=0).mean(), fits[: len(_EXTREMES)].any(axis=0).mean()
