"""The Earth's place and velocity, for parallax, light deflection and aberration."""

import erfa
import numpy as np

from .._core import Array, JulianDate, centuries, smooth_step
from ..evaluation import and_rate, evaluate
from ..precession import SIDEREAL_YEAR, mean_elements, orbit_axes
from ._epv00 import earth_and_sun
from ._kernels import BUILTIN, kernel_states, kernel_time, read_ephemeris

# Centuries from J2000 over which ERFA's orbit is replaced by the mean one, which has
# less detail but does not drift.
_ORBIT_JOIN = 30.0, 38.0
# Centuries over which the Sun's motion about the barycentre is faded out, because
# ERFA's series no longer knows its phase.
_SUN_JOIN = 150.0, 200.0
# In au and radians a day. The wobble is the Earth's about the Earth-Moon barycentre.
_SEMI_MAJOR_AXIS, _MEAN_MOTION = 1.000001018, erfa.D2PI / SIDEREAL_YEAR
_WOBBLE, _LUNAR_MOTION = 3.122e-5, erfa.D2PI / 27.321662


def earth_state(
    tt: JulianDate,
    is_exact: bool = True,
    moving: bool = False,
    ephemeris: str | None = None,
) -> Array:
    """Return the heliocentric place, barycentric place and barycentric velocity.

    They are the rows of a (..., 3, 3) array, in au and au a day; with ``moving``, an
    axis before those holds the state and its rate. Without ``is_exact`` it is good
    to a metre or so. The default ``ephemeris`` is the one that astropy is set to, so
    that astropy's Moon is beside our Earth.
    """
    ephemeris = ephemeris or read_ephemeris()
    if ephemeris == BUILTIN:
        # A near body would show the rounding error of ERFA's sum.
        may_keep = not is_exact
        if moving:
            return evaluate(and_rate, tt, builtin_earth, is_exact, may_keep=may_keep)
        return evaluate(builtin_earth, tt, is_exact, may_keep=may_keep)
    # A kernel is neither cached nor read in threads.
    if not moving:
        return _from_kernel(*tt, ephemeris)
    jd1, jd2 = np.broadcast_arrays(*tt)
    both = and_rate(jd1.ravel(), jd2.ravel(), _from_kernel, ephemeris)
    return both.reshape(*jd1.shape, 2, 3, 3)


def builtin_earth(
    jd1: Array, jd2: Array, is_exact: bool, is_tdb: bool = False
) -> Array:
    """Compute `earth_state` with no kernel, for dates in TT or else in TDB.

    It is ERFA's orbit near the present, blended into the mean orbit further out.
    """
    distance = np.abs(centuries(jd1, jd2))
    far = distance > _ORBIT_JOIN[0]
    if not np.count_nonzero(far):
        earth, sun = earth_and_sun(jd1, jd2, is_exact, is_tdb)
    else:
        earth, sun = np.zeros((2, *jd2.shape, 2, 3))
        # For rates, each row holds several dates close together, and the first decides.
        near = (distance if jd2.ndim == 1 else distance[:, 0]) < _SUN_JOIN[1]
        earth[near], sun[near] = earth_and_sun(jd1[near], jd2[near], is_exact, is_tdb)

        mean_share = smooth_step(distance[far], *_ORBIT_JOIN)[:, None, None]
        earth[far] += mean_share * (_from_mean_orbit(jd1[far], jd2[far]) - earth[far])
        sun[far] *= 1 - smooth_step(distance[far], *_SUN_JOIN)[:, None, None]
    return np.concatenate([earth[..., :1, :], sun + earth], axis=-2)


def _from_mean_orbit(jd1: Array, jd2: Array) -> Array:
    """Return the heliocentric place and velocity on the mean ellipse."""
    t = centuries(jd1, jd2)
    k, h, q, p, lead = mean_elements()(t)
    # Whole years are dropped first, to keep the digits of the mean longitude.
    days = np.fmod(jd1 - erfa.DJ00, SIDEREAL_YEAR) + np.fmod(jd2, SIDEREAL_YEAR)
    eccentric = mean = lead + days * _MEAN_MOTION
    # Solve Kepler's equation for the eccentric longitude, by Newton's method.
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
    # The axes are the date, place or velocity, and x or y in the orbit's plane.
    in_plane = np.stack([state.real, state.imag], axis=-1)
    return in_plane @ plane


def _from_kernel(jd1: Array, jd2: Array, ephemeris: str) -> Array:
    tdb = kernel_time((jd1, jd2))
    earth, sun = kernel_states(["earth", "sun"], tdb, ephemeris, True)
    heliocentric = (earth - sun)[..., :1, :]
    return np.concatenate([heliocentric, earth], axis=-2)
