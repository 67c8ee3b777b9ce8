"""The Earth as astropy has it: at astropy's TT, and on astropy's orbit.

Astropy gives the Moon as a barycentric position beside its own Earth. Seen from an
Earth that is only 2 km away from that one, the Moon is already an arcsecond off.
"""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import ICRS, CartesianRepresentation
from astropy.time import Time
from astropy.utils import iers

from .._core import (
    Array,
    JulianDate,
    angle_text,
    distances_in,
    extremes,
    shifted,
    stored_ut1_minus_utc,
    values_or_nan,
)
from ..ephemeris import BUILTIN, earth_state, read_ephemeris
from ..evaluation import evaluate
from ..rotation import astropy_agrees
from ..timescales import AnyEpochTime, Instants, only_where, tdb_minus_tt, warn_once

# Within these distances, a body moves with the Earth, or belongs to the solar system.
EARTH_FAMILY_AU, SOLAR_SYSTEM_AU = 0.01, 200
# In au: less than the Moon ever comes to the Earth, and a little more than the Sun ever
# is from the barycentre
_NEARER_THAN_MOON, _SUN_WANDERS = 0.002, 0.02
# Speeds in au a day: the Moon's about the Earth, the Sun's about the barycentre, and
# that of a circular orbit at 1 au.
_MOON_SPEED, _SUN_SPEED, _SPEED_AT_1_AU = 6e-4, 1e-5, 0.0172
NEGLIGIBLE_ARCSEC = 0.5

# ERFA has no UTC before this Julian date, in the year -4799.
_FIRST_UTC = -31738.5
# Within these years our built-in orbit is exactly ERFA's, which astropy uses.
_SAME_ORBIT_YEARS = (-999, 4999)


def astropy_tt(instants: Instants) -> JulianDate:
    """Return the TT that astropy takes for these times, or ours where it has none.

    This equals ``time.tt``, but does not warn that the year is dubious.
    """
    time, delta_t = instants.arguments()
    is_chosen = delta_t is not None or instants.stated.ut1_utc is not None
    if time.scale not in ("utc", "ut1"):
        return instants.tt
    # Astropy does not know of a Delta T that the user gave to us.
    usual_tt = Instants(time).tt if is_chosen else instants.tt
    if isinstance(time, AnyEpochTime) or astropy_agrees(usual_tt[0]):
        return usual_tt

    given = instants.given
    has_utc = given[0] + given[1] > _FIRST_UTC
    utc = only_where(has_utc, given)
    if time.scale == "ut1":
        utc = _astropy_utc(utc, stored_ut1_minus_utc(time))
    tt = shifted(erfa.ufunc.utctai(*utc)[:2], erfa.TTMTAI)
    return np.where(has_utc, tt[0], usual_tt[0]), np.where(has_utc, tt[1], usual_tt[1])


def _astropy_utc(ut1: JulianDate, ut1_minus_utc: Array | None) -> JulianDate:
    """Convert UT1 as astropy does, which holds the end values of its IERS table."""
    if ut1_minus_utc is not None:
        return erfa.ufunc.ut1utc(*ut1, values_or_nan(ut1_minus_utc << u.s, u.s))[:2]
    table = iers.earth_orientation_table.get()
    # The table is indexed by UTC, so a second pass refines the first.
    utc = ut1
    for _ in range(2):
        seconds, _status = table.ut1_utc(*utc, return_status=True)
        utc = erfa.ufunc.ut1utc(*ut1, seconds.to_value(u.s))[:2]
    return utc


def astropy_earth_state(
    instants: Instants, is_exact: bool, our_state: Array | None = None
) -> Array:
    """Return `earth_state` as astropy has it; ``our_state`` may save the work."""
    tt = astropy_tt(instants)
    first, last = instants.span
    is_far = first < _SAME_ORBIT_YEARS[0] or last > _SAME_ORBIT_YEARS[1]
    if is_far and read_ephemeris() == BUILTIN:
        return evaluate(_erfa_earth_state, tt)
    if tt is instants.tt and our_state is not None:
        return our_state
    return earth_state(tt, is_exact)


def _erfa_earth_state(jd1: Array, jd2: Array) -> Array:
    tdb = shifted((jd1, jd2), tdb_minus_tt(jd1, jd2))
    # The bare ufunc, because the wrapper warns outside 1900 to 2100.
    heliocentric, barycentric, _ = erfa.ufunc.epv00(*tdb)
    return np.stack([heliocentric["p"], barycentric["p"], barycentric["v"]], axis=-2)


def to_our_earth(data: Any, time: Time | None, planets: bool = True) -> Any:
    """Take ICRS data that astropy made for ``time`` from beside its Earth to ours.

    Astropy places the Moon from its Earth, but the planets from its Sun. Without
    ``planets``, only the Earth's own family is moved.
    """
    if time is None or not _earths_differ(data, time):
        return data
    instants = Instants(time, "obstime")
    our_sun, our_earth = _sun_and_earth(earth_state(instants.tt))
    their_sun, their_earth = _sun_and_earth(astropy_earth_state(instants, True))
    from_sun, from_earth = _distance(data, 0), _distance(data, their_earth)

    shift = np.where(from_earth < EARTH_FAMILY_AU, our_earth - their_earth, 0)
    if planets:
        warn_once([lag_warning(instants, from_sun[..., 0], from_earth[..., 0])])
        is_planet = (from_earth >= EARTH_FAMILY_AU) & (from_sun < SOLAR_SYSTEM_AU)
        shift = np.where(is_planet, our_sun - their_sun, shift)
    return _shifted(data, shift)


def to_astropy_earth(data: Any, time: Time | None, planets: bool = True) -> Any:
    """Move ICRS data so that astropy's Earth sees at ``time`` what ours does."""
    if time is None or not _earths_differ(data, time):
        return data
    instants = Instants(time, "obstime")
    _, our_earth = _sun_and_earth(earth_state(instants.tt))
    _, their_earth = _sun_and_earth(astropy_earth_state(instants, True))
    reach = SOLAR_SYSTEM_AU if planets else EARTH_FAMILY_AU
    is_near = _distance(data, our_earth) < reach
    return _shifted(data, np.where(is_near, their_earth - our_earth, 0))


def _earths_differ(data: Any, time: Time) -> bool:
    """Tell whether the two Earths may be apart, with a body near enough to show it."""
    if astropy_agrees(time.jd1):
        return False
    return bool((distances_in(data) < SOLAR_SYSTEM_AU).any())


def _sun_and_earth(state: Array) -> tuple[Array, Array]:
    """Return their barycentric positions, given an `earth_state`."""
    heliocentric_earth, earth, _ = np.moveaxis(state, -2, 0)
    return earth - heliocentric_earth, earth


def _distance(data: Any, point: Array | float) -> Array:
    """Return the distances from a point in au, with a last axis of length one."""
    position = values_or_nan(data.to_cartesian().get_xyz(xyz_axis=-1), u.au)
    return np.linalg.norm(position - point, axis=-1, keepdims=True)


def _shifted(data: Any, shift: Array) -> Any:
    """Move the positions by ``shift`` in au, and keep the velocities."""
    if not shift.any():
        return data
    start = ICRS(data).cartesian
    # Astropy refuses to add to a position that has a velocity.
    step = CartesianRepresentation(shift << u.au, xyz_axis=-1)
    moved = start.without_differentials() + step
    velocities = {
        unit: np.broadcast_to(rates, moved.shape, subok=True)
        for unit, rates in start.differentials.items()
    }
    return moved.with_differentials(velocities)


def lag_warning(
    instants: Instants, from_sun: Array, from_earth: Array, earth_lags: bool = False
) -> str | None:
    """Say how far off a body is, if astropy placed it at another TT than is meant.

    The body's distances from the Sun and from the Earth are in au. With ``earth_lags``
    it is seen from astropy's Earth, and otherwise from the Earth at the true TT.
    """
    theirs, ours = astropy_tt(instants), instants.tt
    if theirs is ours:
        return None
    lag_days = np.abs((theirs[0] - ours[0]) + (theirs[1] - ours[1]))
    orbital = _SPEED_AT_1_AU / np.sqrt(np.maximum(from_sun, _SUN_WANDERS))
    speed = np.where(from_sun < _SUN_WANDERS, _SUN_SPEED, orbital)
    if earth_lags:
        speed = speed + _SPEED_AT_1_AU
    speed = np.where(from_earth < EARTH_FAMILY_AU, _MOON_SPEED, speed)
    # A satellite's position is the user's own, so it has no lag.
    speed = np.where(from_earth < _NEARER_THAN_MOON, 0.0, speed)
    radians = speed * lag_days / np.maximum(from_earth, _NEARER_THAN_MOON)
    arcseconds = extremes(radians)[1] * erfa.DR2AS
    if arcseconds <= NEGLIGIBLE_ARCSEC:
        return None
    seconds = extremes(lag_days)[1] * erfa.DAYSEC
    return (
        f"Astropy's TT for this obstime is {seconds:.0f} s from the true one, so a "
        f"body that it placed is off by up to {angle_text(arcseconds)}. Use "
        "astroprec.get_body, or make the time with astroprec.parse_time."
    )
