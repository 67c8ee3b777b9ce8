"""The Earth's place and velocity, for parallax, light deflection and aberration."""

import os
from collections.abc import Callable
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import get_body_barycentric_posvel, solar_system_ephemeris
from astropy.time import Time

from .._core import Array, JulianDate, centuries, shifted, smooth_step
from ..evaluation import and_rate, evaluate
from ..precession import SIDEREAL_YEAR, mean_elements, orbit_axes
from ..timescales import tdb_minus_tt
from ._epv00 import earth_and_sun

# Centuries from J2000 over which ERFA's orbit yields to the mean one, which has less
# detail but does not drift; and those over which its wandering Sun comes to rest.
_ORBIT_JOIN, _SUN_JOIN = (30.0, 38.0), (150.0, 200.0)
# In au and radians a day
_SEMI_MAJOR_AXIS, _MEAN_MOTION = 1.000001018, erfa.D2PI / SIDEREAL_YEAR
_WOBBLE, _LUNAR_MOTION = 3.122e-5, erfa.D2PI / 27.321662


def chosen_ephemeris(ephemeris: Any = None) -> str:
    """Return the ephemeris that is meant: "builtin", or what astropy opens."""
    name = os.fspath(solar_system_ephemeris.get() if ephemeris is None else ephemeris)
    return "builtin" if name.lower() == "builtin" else name


def earth_state(tt: JulianDate, is_exact: bool = True, moving: bool = False) -> Array:
    """Return the heliocentric place, barycentric place and barycentric velocity.

    They are the rows of a (..., 3, 3) array, in au and au a day; with ``moving``, an
    axis before those holds the state and its rate. Without ``is_exact`` it is good
    to a metre or so.
    """
    if chosen_ephemeris() == "builtin":
        if moving:
            return evaluate(and_rate, tt, _builtin, is_exact)
        return evaluate(_builtin, tt, is_exact)
    # A kernel is neither cached nor read in threads.
    if not moving:
        return _from_kernel(*tt)
    jd1, jd2 = np.broadcast_arrays(*tt)
    return and_rate(jd1.ravel(), jd2.ravel(), _from_kernel).reshape(*jd1.shape, 2, 3, 3)


def builtin_earth_state(tt: JulianDate) -> Array:
    """Return the `earth_state` that needs no kernel."""
    return evaluate(_builtin, tt, True)


def _builtin(jd1: Array, jd2: Array, is_exact: bool) -> Array:
    distance = np.abs(centuries(jd1, jd2))
    # The heliocentric place and velocity, then the Sun's barycentric ones
    parts = np.zeros((*jd2.shape, 4, 3))
    if (near := (distance if jd2.ndim == 1 else distance[:, 0]) < _SUN_JOIN[1]).any():
        parts[near] = earth_and_sun(jd1[near], jd2[near], is_exact)
    if (far := distance > _ORBIT_JOIN[0]).any():
        orbit, sun = (
            smooth_step(distance[far], *join)[:, None, None]
            for join in (_ORBIT_JOIN, _SUN_JOIN)
        )
        mean = _from_mean_orbit(jd1[far], jd2[far])
        parts[far, :2] += orbit * (mean - parts[far, :2])
        parts[far, 2:] *= 1 - sun
    parts[..., 2:, :] += parts[..., :2, :]
    return parts[..., [0, 2, 3], :]


def _from_mean_orbit(jd1: Array, jd2: Array) -> Array:
    """Return the heliocentric place and velocity on the mean ellipse."""
    t = centuries(jd1, jd2)
    k, h, q, p, lead = mean_elements()(t)
    turns = np.fmod(jd1 - erfa.DJ00, SIDEREAL_YEAR) + np.fmod(jd2, SIDEREAL_YEAR)
    eccentric = mean = lead + turns * _MEAN_MOTION
    for _ in range(4):
        sin, cos = np.sin(eccentric), np.cos(eccentric)
        radius = 1 - k * cos - h * sin
        eccentric = eccentric + (mean - eccentric + k * sin - h * cos) / radius

    # The place on the ellipse and its rate, as complex numbers in the orbit's plane
    perihelion, turn = k + 1j * h, cos + 1j * sin
    squeeze = -1j * perihelion / (1 + np.sqrt(1 - k * k - h * h))
    place = turn - perihelion + squeeze * (k * sin - h * cos)
    velocity = (1j * turn + squeeze * (1 - radius)) * (_MEAN_MOTION / radius)
    # The Earth circles the barycentre monthly, while the Moon's phase is known.
    wobble = _WOBBLE * (1 - smooth_step(np.abs(t), *_SUN_JOIN))
    wobble = wobble * np.exp(1j * (mean + erfa.ufunc.fad03(t)))
    state = np.stack([place + wobble, velocity + 1j * _LUNAR_MOTION * wobble], axis=-1)
    plane = _SEMI_MAJOR_AXIS * orbit_axes(q, p)[:, :2]
    return state.view(float).reshape(-1, 2, 2) @ plane


def _from_kernel(jd1: Array, jd2: Array) -> Array:
    """Use the ephemeris that astropy is set to, so that its Moon is our Moon."""

    def vectors(time: Time) -> list[Any]:
        place, velocity = get_body_barycentric_posvel("earth", time)
        sun, _ = get_body_barycentric_posvel("sun", time)
        return [place - sun, place, velocity * u.day]

    return through_astropy(vectors, (jd1, jd2))


def through_astropy(vectors: Callable[[Time], list[Any]], tt: JulianDate) -> Array:
    """Return astropy's ``vectors(time)`` in au, as rows of an array for each date."""
    jd1, jd2 = np.broadcast_arrays(*shifted(tt, evaluate(tdb_minus_tt, tt)))
    known = np.isfinite(jd1 + jd2)
    time = Time(jd1[known], jd2[known], format="jd", scale="tdb")
    found = np.stack([v.xyz.to_value(u.au).T for v in vectors(time)], axis=1)
    rows = np.full(known.shape + found.shape[1:], np.nan)
    rows[known] = found
    return rows
