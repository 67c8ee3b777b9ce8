"""What a sight line points to."""

from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import Latitude
from astropy.table import QTable
from astropy.time import Time

from .._core import (
    Array,
    Components,
    as_finite_scalar,
    as_quantity,
    mask_of,
    values_or_nan,
    with_mask,
)
from ..orientation import models_for
from ..precession import Precession, get_precession, mean_axes
from ..stars import labels, stars_at, years_brighter
from ..timescales import FIRST_YEAR, LAST_YEAR, Instants, read_year_range
from ._observer import PRESSURE, TEMPERATURE, Skyline, common_shape
from ._search import crossings, least
from ._targets import icrs_data

# The mean inclination of the Moon's orbit, and its mean parallax
_LUNAR_TILT, _LUNAR_PARALLAX = np.radians([5.145, 0.9507])
# The interval at which declinations are sampled, in the search for alignments
_STEP_YEARS = 100
# The azimuths that are tried to find the chance of a fit. West mirrors east.
_AZIMUTHS = (np.arange(3600) + 0.5) * (np.pi / 3600)


class _Extreme(NamedTuple):
    """A declination at which the Sun or Moon turns back."""

    body: str
    event: str
    sign: int  # north of the equator is positive
    tilt: float  # added to the obliquity


_EXTREMES = (
    _Extreme("Sun", "northern solstice", 1, 0),
    _Extreme("Sun", "southern solstice", -1, 0),
    _Extreme("Moon", "northern major standstill", 1, _LUNAR_TILT),
    _Extreme("Moon", "southern major standstill", -1, _LUNAR_TILT),
    _Extreme("Moon", "northern minor standstill", 1, -_LUNAR_TILT),
    _Extreme("Moon", "southern minor standstill", -1, -_LUNAR_TILT),
)
_COLUMNS = {
    "target": str,
    "event": str,
    "first_year": int,
    "best_year": int,
    "last_year": int,
    "miss": float,
    "line": int,
}


class _Line(NamedTuple):
    """One sight line, in radians, with the refraction taken out."""

    azimuth: float
    altitude: float
    latitude: float


def declination(
    azimuth: u.Quantity,
    altitude: u.Quantity,
    location: Any,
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
    location : `~astropy.coordinates.EarthLocation` or text
        The observer's place.
    pressure, temperature : `~astropy.units.Quantity`, optional
        For :ref:`refraction`.
    precession, delta_t : optional
        The answer is the same at every date, and so for any value of these.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import EarthLocation
    >>> from astroprec import sky
    >>> stonehenge = EarthLocation.from_geodetic(-1.826, 51.178)
    >>> print(f"{sky.declination(49.57 * u.deg, 0.59 * u.deg, stonehenge):.1f}")
    24.1 deg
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
    bearing = values_or_nan(as_quantity(azimuth, u.rad, "azimuth"), u.rad)
    shape = common_shape(
        azimuth=np.shape(azimuth), altitude=np.shape(altitude), location=skyline.shape
    )
    return (
        skyline,
        np.broadcast_to(bearing, shape),
        np.broadcast_to(skyline.true(altitude, "altitude"), shape),
    )


def _pointing(azimuth: Any, altitude: Any, latitude: Any) -> Array:
    """Return the declination in a direction, all in radians."""
    with np.errstate(invalid="ignore"):
        return erfa.ufunc.ae2hd(azimuth, altitude, latitude)[1]


class _Candidates:
    """What a line might point to: the Sun's and Moon's extremes, and then the stars.

    A candidate is referred to by its index. It counts from its ``first_year`` to its
    ``last_year``, which for a star are those in which it is bright enough.
    """

    def __init__(
        self, max_magnitude: Any, first: int, last: int, model: Precession
    ) -> None:
        brightens, fades = years_brighter(max_magnitude)
        rows = np.flatnonzero((brightens <= last) & (fades >= first))
        self._stars, self._model = stars_at(rows), model

        always = np.full(len(_EXTREMES), np.inf)
        self.first_year = np.maximum(np.r_[-always, brightens[rows]], first)
        self.last_year = np.minimum(np.r_[always, fades[rows]], last)
        self.names = [extreme.body for extreme in _EXTREMES] + labels()[rows].tolist()
        self.events = [extreme.event for extreme in _EXTREMES] + [""] * len(rows)
        self.indices = np.arange(len(self.names))

    def declinations(self, which: Array, years: Array) -> Array:
        """Return the mean declinations of date; the arguments broadcast."""
        time = Time(np.clip(years, FIRST_YEAR, LAST_YEAR), format="jyear", scale="tt")
        matrix, obliquity = mean_axes(time.jd1, time.jd2, self._model)
        is_star = which >= len(_EXTREMES)

        # Both kinds are computed for every element, with index 0 as a placeholder.
        _, _, signs, tilts = map(np.array, zip(*_EXTREMES, strict=True))
        extreme = np.where(is_star, 0, which)
        of_extremes = signs[extreme] * (obliquity + tilts[extreme])
        if not is_star.any():
            return of_extremes
        stars = self._stars[np.where(is_star, which - len(_EXTREMES), 0)]
        direction = erfa.s2c(*Components.of(icrs_data(stars, time)).angles())
        pole = matrix[..., 2, :]
        return np.where(is_star, np.pi / 2 - erfa.sepp(pole, direction), of_extremes)

    def needed_declinations(self, azimuth: Any, line: _Line) -> Array:
        """Return the declination that each candidate needs to cross ``line``.

        ``azimuth`` replaces the line's own, and its axes come last in the result.
        """
        # From the Earth's centre, the Moon is higher than it appears.
        lift = _LUNAR_PARALLAX * np.cos(line.altitude)
        of_moon = _pointing(azimuth, line.altitude + lift, line.latitude)
        of_others = _pointing(azimuth, line.altitude, line.latitude)
        return np.array(
            [of_moon if name == "Moon" else of_others for name in self.names]
        )


def alignments(
    azimuth: u.Quantity,
    altitude: u.Quantity,
    location: Any,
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
        The faintest stars to try. A star counts in the years when it is so bright.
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

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import EarthLocation
    >>> from astroprec import sky
    >>> stonehenge = EarthLocation.from_geodetic(-1.826, 51.178)
    >>> found = sky.alignments(49.57 * u.deg, 0.59 * u.deg, stonehenge, (-2600, -2400))
    >>> print(*found["target", "event"][0])
    Sun northern solstice rising
    """
    skyline, bearing, height = _sight_line(
        azimuth, altitude, location, pressure, temperature
    )
    width = as_finite_scalar(tolerance, u.rad, "tolerance")
    if not 0 < width < np.pi / 2:
        raise ValueError(f"tolerance must lie between 0 and 90 deg, not {tolerance}.")
    first, last = read_year_range(years, "years")
    instants = Instants(Time([first, last], format="jyear"), "years", delta_t)
    model = models_for(instants.span, precession)[0]
    instants.check(model)

    candidates = _Candidates(max_magnitude, first, last, model)
    grid = np.linspace(first, last, (last - first) // _STEP_YEARS + 2)
    counted_years = np.clip(grid[:, None], candidates.first_year, candidates.last_year)
    reached = candidates.declinations(candidates.indices, counted_years)
    rows: list[tuple[Any, ...]] = []
    chances = []
    for index, angles in enumerate(np.broadcast(bearing, height, skyline.latitude)):
        if np.isnan(angles).any():
            raise ValueError("A sight line has a missing value; leave it out.")
        line = _Line(*angles)
        rows += [(*row, index) for row in _spells(candidates, line, grid, width)]
        chances.append(_chances(candidates, line, reached, width))

    table = QTable(
        rows=rows or None, names=list(_COLUMNS), dtype=list(_COLUMNS.values())
    )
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
    candidates: _Candidates, line: _Line, grid: Array, width: float
) -> list[tuple[Any, ...]]:
    """Return a row of the table for each spell of years in which something fits."""
    needed = candidates.needed_declinations(line.azimuth, line)

    def excess(which: Array, years: Array) -> Array:
        """Return a smooth measure of the miss, which is negative within tolerance."""
        return (candidates.declinations(which, years) - needed[which]) ** 2 - width**2

    # A spell begins or ends where the excess is zero. The search can miss a short one
    # in its first or last step, so it is given one more step on each side.
    wider_grid = np.r_[grid[0] - _STEP_YEARS, grid, grid[-1] + _STEP_YEARS]
    found = crossings(excess, len(needed), wider_grid, 0.01)
    first, last = candidates.first_year, candidates.last_year
    counts = (found.x > first[found.rows]) & (found.x < last[found.rows])
    which, edges = found.rows[counts], found.x[counts]

    # A spell also begins or ends where a candidate that fits starts or stops counting.
    for limit in (first, last):
        fits = excess(candidates.indices, limit) <= 0
        which, edges = np.r_[which, candidates.indices[fits]], np.r_[edges, limit[fits]]
    if not len(which):
        return []

    # In order of time, each candidate's edges are now a start, a stop, and so on.
    order = np.lexsort((edges, which))
    which, start, stop = which[order][::2], edges[order][::2], edges[order][1::2]
    best = least(excess, which, start, stop, 0.2)
    miss = np.abs(candidates.declinations(which, best) - needed[which])

    rows = []
    # The Sun and Moon are listed before the stars.
    for i in np.lexsort((best, which >= len(_EXTREMES))):
        event = f"{candidates.events[which[i]]} {_event_at(line.azimuth)}".strip()
        years = round(start[i]), round(best[i]), round(stop[i])
        rows.append((candidates.names[which[i]], event, *years, miss[i]))
    return rows


def _event_at(azimuth: float) -> str:
    east = np.round(np.sin(azimuth), 9)
    if east == 0:
        return "culmination"
    return "rising" if east > 0 else "setting"


def _chances(
    candidates: _Candidates, line: _Line, reached: Array, width: float
) -> tuple[float, float]:
    """Return the share of azimuths that any candidate fits, and the Sun or Moon.

    ``reached`` has the declinations, with a column for each candidate.
    """
    needed = candidates.needed_declinations(_AZIMUTHS, line).T
    lowest, highest = reached.min(axis=0) - width, reached.max(axis=0) + width
    fits = (needed >= lowest) & (needed <= highest)
    return fits.any(axis=1).mean(), fits[:, : len(_EXTREMES)].any(axis=1).mean()
