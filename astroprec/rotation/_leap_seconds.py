"""ERFA's list of leap seconds, kept up to date without touching the network."""

from datetime import datetime
from functools import cache
from typing import Any

import erfa
import numpy as np
from astropy.utils import iers

from .._core import Array, JulianDate, compact, extremes, split_mask

UTC_START = 2436934.5  # 1960-01-01, where ERFA's table of TAI - UTC begins
SURELY_PAST = 2460676.5  # 2025-01-01, which every supported astropy's tables reach
_IERS_A_START = 2441685.5  # 1973-01-03


def _julian_date(date: Any) -> float:
    if isinstance(date, datetime):
        return float(sum(erfa.ufunc.cal2jd(date.year, date.month, date.day)[:2]))
    return float(date.jd1 + date.jd2)


@cache
def _load_bundled_list() -> float:
    """Bring ERFA's leap seconds up to astropy's bundled list; return its last JD."""
    bundled = iers.LeapSeconds.open(iers.IERS_LEAP_SECOND_FILE)
    expiry = _julian_date(bundled.expires)
    # An update makes ERFA forget the expiry that it had, so a later list is left alone.
    if expiry > _julian_date(erfa.leap_seconds.expires):
        erfa.leap_seconds.update(bundled)
    return expiry


def leap_seconds() -> Array:
    """Return ERFA's list, which has the fields year, month and tai_utc."""
    _load_bundled_list()
    return erfa.leap_seconds.get()


def leap_seconds_expiry() -> float:
    """Return the Julian date up to which the leap seconds are known."""
    # Astropy or the user may have given ERFA a later list than the bundled one.
    return max(_load_bundled_list(), _julian_date(erfa.leap_seconds.expires))


def tai_minus_utc(utc: JulianDate, at_midnight: bool = False) -> Array:
    """Return TAI - UTC in seconds, for dates from 1960.

    Until 1972 it grew during each day. ``at_midnight`` gives it at the day's start.
    """
    _load_bundled_list()
    year, month, day, fraction, _ = erfa.ufunc.jd2cal(*utc)
    return erfa.ufunc.dat(year, month, day, 0.0 if at_midnight else fraction)[0]


def tt_minus_utc_on(mjd: Array) -> Array:
    """Return TT - UTC in seconds, at Modified Julian Dates in UTC."""
    return erfa.TTMTAI + tai_minus_utc((np.array(erfa.DJM0), mjd))


def tt_days_of(mjd: Array) -> Array:
    """Turn Modified Julian Dates in UTC into days of TT from J2000."""
    return (mjd - erfa.DJM00) + tt_minus_utc_on(mjd) / erfa.DAYSEC


def astropy_agrees(jd: Array | float) -> bool:
    """Tell whether all the dates are ones for which astropy has our TT and UT1."""
    if isinstance(jd, float):
        first = last = jd
    else:
        first, last = extremes(compact(split_mask(jd)[0]))
    # The first test saves reading the leap seconds.
    is_early = last < SURELY_PAST or last < _load_bundled_list()
    return bool(first >= _IERS_A_START and is_early)
