"""The Earth's place and velocity, for parallax, light deflection and aberration."""

from collections.abc import Callable
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import get_body_barycentric_posvel, solar_system_ephemeris
from astropy.time import Time

from .._core import Array, JulianDate, shifted
from ..evaluation import evaluate
from ..timescales import Instants, tdb_minus_tt

# By these years the orbit in erfa.epv00 has tilted 0.6 degrees off the ecliptic.
_FIRST_YEAR, _LAST_YEAR = -13_000, 17_000
# At rest at the barycentre and far from the Sun, an observer sees no correction.
_NOWHERE = np.array([[1e15, 0, 0], [0, 0, 0], [0, 0, 0]])


def beyond_ephemeris(instants: Instants) -> Array | None:
    """Return the rows for which the Earth's orbit is unknown, or None if none are."""
    first, last = instants.span
    if (first >= _FIRST_YEAR and last <= _LAST_YEAR) or not _is_builtin():
        return None
    year = instants.years()
    return np.asarray((year < _FIRST_YEAR) | (year > _LAST_YEAR))


ORBIT_COMPLAINT = (
    f"The Earth's orbit (erfa.epv00) holds for the years {_FIRST_YEAR} to {_LAST_YEAR}."
    " Outside them parallax, light deflection and aberration are left out: 21 arcsec "
    "at most for stars, but places in the solar system are meaningless. For stars, "
    "use the barycentric frames such as MeanEquatorial to avoid this warning."
)


def _is_builtin() -> bool:
    return bool(solar_system_ephemeris.get() == "builtin")


def earth_state(tt: JulianDate, beyond: Array | None) -> Array:
    """Return the heliocentric place, barycentric place and barycentric velocity.

    They are the rows of a (..., 3, 3) array, in au and au a day.
    """
    if not _is_builtin():
        return through_astropy(_from_kernel, tt)
    if beyond is None:
        return evaluate(_from_erfa, tt)
    state = evaluate(_from_erfa, (np.where(beyond, np.nan, tt[0]), tt[1]))
    return np.where(beyond[..., np.newaxis, np.newaxis], _NOWHERE, state)


def _from_erfa(jd1: Array, jd2: Array) -> Array:
    tdb = shifted((jd1, jd2), tdb_minus_tt(jd1, jd2))
    # The bare ufunc, as the wrapper warns outside 1900 to 2100.
    heliocentric, barycentric, _ = erfa.ufunc.epv00(*tdb)
    return np.stack([heliocentric["p"], barycentric["p"], barycentric["v"]], axis=1)


def builtin_earth_state(tt: JulianDate) -> Array:
    """Return the `earth_state` that needs no kernel."""
    return evaluate(_from_erfa, tt)


def _from_kernel(time: Time) -> list[Any]:
    """Use the ephemeris that astropy is set to, so that its Moon is our Moon."""
    place, velocity = get_body_barycentric_posvel("earth", time)
    sun, _ = get_body_barycentric_posvel("sun", time)
    return [place - sun, place, velocity * u.day]


def through_astropy(vectors: Callable[[Time], list[Any]], tt: JulianDate) -> Array:
    """Return astropy's ``vectors(time)`` in au, as rows of an array for each date."""
    jd1, jd2 = np.broadcast_arrays(*shifted(tt, evaluate(tdb_minus_tt, tt)))
    known = np.isfinite(jd1 + jd2)
    time = Time(jd1[known], jd2[known], format="jd", scale="tdb")
    found = np.stack([v.xyz.to_value(u.au).T for v in vectors(time)], axis=1)
    rows = np.full(known.shape + found.shape[1:], np.nan)
    rows[known] = found
    return rows
