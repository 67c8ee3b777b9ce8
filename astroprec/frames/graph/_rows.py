"""Tests that pick the rows for a route, between two frames that move with the Earth."""

from typing import Any

import erfa
import numpy as np

from ..._core import SAME_TIME_DAYS, Array, days_apart, distances_in, is_spherical
from ...rotation import astropy_agrees
from .._astropy_earth import SOLAR_SYSTEM_AU, astropy_tt
from ._by_geometry import from_geocentre
from ._ends import End
from ._kinds import Mount

# 300,000 km. The Moon is always further away.
SATELLITE_AU = 3e8 / erfa.DAU
# No planet comes nearer than this.
_NEAREST_PLANET_AU = 0.2
# A time that was printed, or held as one Julian date, is rounded by half a millisecond
# at most. For a satellite that is the same time, as the ICRS would give it aberration.
_ROUNDED_TIME_DAYS = 0.501e-3 / erfa.DAYSEC
_NO_ROWS, _ALL_ROWS = np.array(False), np.array(True)


def simultaneous_rows(source: End, target: End) -> Array:
    """Tell where the frames have the same clock readings, or else the same TT."""
    first, second = source.frame.obstime, target.frame.obstime
    if first is None or second is None:
        return _NO_ROWS
    same_reading = _NO_ROWS
    if first.scale == second.scale and not (first.masked or second.masked):
        same_reading = np.asarray(first == second)
        if same_reading.all():
            return _ALL_ROWS

    one, other = source.own_instants.tt, target.own_instants.tt
    is_close = days_apart(one, other) < SAME_TIME_DAYS
    both_missing = np.isnan(one[0] + one[1]) & np.isnan(other[0] + other[1])
    return np.asarray(same_reading | is_close | both_missing)


def _nearly_simultaneous_rows(source: End, target: End) -> Array:
    """Add the rows whose times differ only by rounding, for us or for astropy."""
    rows = simultaneous_rows(source, target)
    if rows.all() or source.frame.obstime is None or target.frame.obstime is None:
        return rows
    one, other = source.own_instants, target.own_instants
    days = np.fmin(
        days_apart(one.tt, other.tt), days_apart(astropy_tt(one), astropy_tt(other))
    )
    return np.asarray(rows | (days < _ROUNDED_TIME_DAYS))


def ground_rows(_data: Any, source: End, target: End) -> Array:
    """Pick the rows at one time, if one of the frames is the ITRS or TEME."""
    if not any(map(_is_itrs_or_teme, (source, target))):
        return _NO_ROWS
    return simultaneous_rows(source, target)


def _is_itrs_or_teme(end: End) -> bool:
    return not end.is_ours and end.kind.mount in (Mount.GROUND, Mount.TEME)


def satellite_rows(data: Any, source: End, target: End) -> Array:
    """Pick the rows at one time that lie within 300,000 km of the geocentre."""
    distance = distances_in(data)
    site_distance = np.linalg.norm(source.site.position, axis=-1) / erfa.DAU
    if not (distance < SATELLITE_AU + site_distance).any():
        return _NO_ROWS
    at_one_time = _nearly_simultaneous_rows(source, target)
    if at_one_time.any() and (np.abs(distance - SATELLITE_AU) < site_distance).any():
        # Here it matters that the distance was counted from the site.
        distance = distances_in(from_geocentre(data, source, target))

    # A negative distance comes from a negative parallax, and so is unknown.
    is_near = (distance >= 0) & (distance < SATELLITE_AU)
    if not is_spherical(data):
        # Such a row is missing altogether, and may as well go with the others.
        is_near = is_near | np.isnan(distance)
    return np.asarray(at_one_time & is_near)


def rotatable_rows(data: Any, source: End, target: End) -> Array:
    """Pick the rows at one time, apart from planets that astropy may have misplaced.

    A position without a velocity may come from astropy's ``get_body``. Outside the IERS
    tables, that can have another TT and another orbit of the Earth than we have. By the
    ICRS, the Sun and the planets are seen again from the Earth's true place.
    """
    rows = simultaneous_rows(source, target)
    if may_be_misplaced(data, source):
        distance = distances_in(data)
        rows = rows & ~((distance > _NEAREST_PLANET_AU) & (distance < SOLAR_SYSTEM_AU))
    return np.asarray(rows)


def may_be_misplaced(data: Any, source: End) -> bool:
    """Tell whether astropy may have placed these bodies at a TT of its own."""
    return (
        not source.is_ours
        and source.kind.mount is Mount.SKY
        and not data.differentials
        and not astropy_agrees(source.frame.obstime.jd1)
    )
