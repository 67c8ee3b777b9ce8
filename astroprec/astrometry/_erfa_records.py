"""ERFA's records of star-independent parameters, under any models."""

from functools import lru_cache
from typing import Any, NamedTuple, Self

import erfa
import numpy as np

from .._core import Array, JulianDate
from ..ephemeris import builtin_earth
from ..evaluation import evaluate
from ..nutation import ObservedNutation
from ..orientation import Models, SpinAngles, cio_locator, true_matrix_and_origins

# The columns of `SkyOfDate._row`. The sines and cosines are those of s, and of the
# equation of the origins.
_HELIOCENTRIC, _BARYCENTRIC, _X, _Y = slice(0, 3), slice(3, 9), 9, 10
_SINES, _COSINES = slice(11, 13), slice(13, 15)


class Sky(NamedTuple):
    """What changes slowly, in the order of the arguments of ERFA's ``apco``."""

    barycentric: Array  # the Earth's place and velocity, as ERFA's records
    heliocentric: Array  # its place from the Sun
    x: Array  # the celestial intermediate pole
    y: Array
    s: Array  # the CIO locator

    @classmethod
    def of(cls, earth: Array, intermediate: Array) -> Self:
        """Take the result of `earth_state`, and the intermediate matrix."""
        barycentric = position_velocity(earth[..., 1, :], earth[..., 2, :])
        x, y = erfa.ufunc.bpn2xy(intermediate)
        return cls(barycentric, earth[..., 0, :], x, y, cio_locator(intermediate))


class SkyOfDate:
    """The `Sky` under a pair of models. As in ERFA's routines, TT stands for TDB.

    ``is_exact`` asks for ERFA's own sum of the Earth's orbit, as in `earth_state`.
    """

    def __init__(self, models: Models, is_exact: bool) -> None:
        (self._precession, self._nutation), self._is_exact = models, is_exact
        # The observed pole follows a table, and so cannot be interpolated.
        self._is_smooth = not isinstance(self._nutation, ObservedNutation)

    def at(self, tt: JulianDate) -> tuple[Sky, Array]:
        """Return the `Sky`, and the equation of the origins."""
        row = evaluate(self._row, tt, is_smooth=self._is_smooth, may_keep=True)
        angles = np.arctan2(row[..., _SINES], row[..., _COSINES])
        barycentric = row[..., _BARYCENTRIC].copy().view(erfa.dt_pv)[..., 0]
        heliocentric, x, y = row[..., _HELIOCENTRIC], row[..., _X], row[..., _Y]
        return Sky(barycentric, heliocentric, x, y, angles[..., 0]), angles[..., 1]

    def _row(self, jd1: Array, jd2: Array) -> Array:
        """Return all the numbers in one row, so that one interpolation serves."""
        earth = builtin_earth(jd1, jd2, self._is_exact, is_tdb=True).reshape(-1, 9)
        true, eo = true_matrix_and_origins(jd1, jd2, self._nutation, self._precession)
        # An angle jumps when it passes half a turn, but its sine and cosine do not.
        angles = np.array([eo - erfa.ufunc.eors(true, 0.0), eo]).T
        columns = earth, true[:, 2, :2], np.sin(angles), np.cos(angles)
        return np.concatenate(columns, axis=1)


# Equal models share one object, and so share what has been fitted for it.
sky_of_date = lru_cache(maxsize=32)(SkyOfDate)


def site_record(
    tt: JulianDate, sky: Sky, spin: SpinAngles, geodetic: Any, refraction: Any
) -> Array:
    """Return the record for a longitude, latitude and height, and ERFA's A and B."""
    rotation_angle, *wobble = spin
    return erfa.ufunc.apco(*tt, *sky, rotation_angle, *geodetic, *wobble, *refraction)


def position_velocity(position: Array, velocity: Array) -> Array:
    """Return two arrays of vectors as ERFA's position-velocity records."""
    both = np.empty(np.broadcast(position, velocity).shape[:-1], erfa.dt_pv)
    both["p"], both["v"] = position, velocity
    return both
