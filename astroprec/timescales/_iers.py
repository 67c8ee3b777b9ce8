"""Astropy's IERS and leap-second tables, read without touching the network."""

from functools import cache
from typing import NamedTuple

import erfa
import numpy as np
from astropy.utils import iers

from .._core import (
    Array,
    JulianDate,
    chosen_iers_table,
    compact,
    days_from_j2000,
    split_mask,
)
from ._iers_files import bundled_c04, bundled_finals, columns_of
from ._validity import extremes

UTC_START = 2436934.5  # 1960-01-01, where ERFA's table of TAI - UTC begins
TABLES_START = 2437665.5  # 1962-01-01, the first day of the IERS C04 series
_IERS_A_START, _SURELY_PAST = 2441685.5, 2460676.5  # 1973-01-03 and 2025-01-01


class RotationTable(NamedTuple):
    """Daily Earth orientation, free of leap seconds."""

    days: Array  # TT, from J2000
    delta_t: Array  # seconds
    pole_days: Array  # one more node a year beyond each end, where the pole is zero
    pole_x: Array  # radians
    pole_y: Array
    last_utc: float  # Julian date
    ends: Array  # UT1 - UTC on the first and last days of astropy's tables
    offsets: Array  # rows of days, dX and dY, where the celestial pole was observed


@cache
def leap_seconds_expiry() -> float:
    """Bring ERFA's leap seconds up to astropy's bundled list; return its last JD."""
    table = iers.LeapSeconds.open(iers.IERS_LEAP_SECOND_FILE)
    erfa.leap_seconds.update(table)
    return float(table.expires.jd)


def tai_minus_utc(utc: JulianDate) -> Array:
    """Return TAI - UTC in seconds, for dates from 1960."""
    leap_seconds_expiry()
    return erfa.ufunc.dat(*erfa.ufunc.jd2cal(*utc)[:4])[0]


_converted: tuple[iers.IERS | None, float, RotationTable] | None = None


def rotation_table() -> RotationTable:
    """Return the table that astropy would use, extended back to 1962."""
    global _converted
    source = chosen_iers_table()
    if source is None:
        source = iers.IERS_Auto.iers_table
    # Astropy refreshes its table in place.
    edition = (
        0 if source is None else source.meta.get("predictive_mjd", 0) + len(source)
    )
    converted = _converted
    if converted is None or converted[0] is not source or converted[1] != edition:
        columns = bundled_finals() if source is None else columns_of(source)
        converted = _converted = (source, edition, _convert(columns))
    return converted[2]


def _convert(source: Array) -> RotationTable:
    history = bundled_c04()
    earlier = history[:, history[0] < source[0, 0]]
    mjd, ut1_minus_utc, x, y, dX, dY = np.c_[earlier, source]
    tt_minus_utc = erfa.TTMTAI + tai_minus_utc((np.array(erfa.DJM0), mjd))
    days = (mjd - erfa.DJM00) + tt_minus_utc / erfa.DAYSEC
    # Before 1984, the C04 series has zeros.
    has_begun = np.logical_or.accumulate(np.hypot(dX, dY) > 0)
    return RotationTable(
        days=days,
        delta_t=tt_minus_utc - ut1_minus_utc,
        pole_days=np.r_[days[0] - erfa.DJY, days, days[-1] + erfa.DJY],
        pole_x=np.r_[0, x, 0],
        pole_y=np.r_[0, y, 0],
        last_utc=float(erfa.DJM0 + mjd[-1]),
        ends=np.array([columns[1, [0, -1]] for columns in (history, source)]),
        offsets=np.array([days, dX, dY])[:, has_begun & ~np.isnan(dX + dY)],
    )


def astropy_agrees(jd: Array | float) -> bool:
    """Tell whether all the dates are ones for which astropy has our TT and UT1."""
    is_one = isinstance(jd, float)
    first, last = (jd, jd) if is_one else extremes(compact(split_mask(jd)[0]))
    is_early = last < _SURELY_PAST or last < leap_seconds_expiry()
    return bool(first >= _IERS_A_START and is_early)


def utc_is_known(jd: Array) -> Array:
    """Tell where UTC is tied to TT: from 1960 to the end of the tables."""
    known = jd >= UTC_START
    if (late := jd > leap_seconds_expiry()).any():
        known = known & (~late | (jd <= rotation_table().last_utc))
    return known


def polar_motion(tt: JulianDate) -> tuple[Array, Array]:
    """Return the pole's x and y in radians; they fade to zero outside the tables."""
    days = days_from_j2000(*tt)
    if not (days > TABLES_START - erfa.DJ00 - erfa.DJY).any():
        return np.zeros(()), np.zeros(())
    table = rotation_table()
    return (
        interpolate(days, table.pole_days, table.pole_x),
        interpolate(days, table.pole_days, table.pole_y),
    )


def observed_span() -> tuple[float, float]:
    """Return the first and last Julian epochs of the `pole_offsets`."""
    days = rotation_table().offsets[0]
    if not len(days):
        raise ValueError(
            "The IERS table that astropy has loaded has no observed dX and dY. Load "
            "another, or use nutation='IAU2006'."
        )
    first, last = 2000 + days[[0, -1]] / erfa.DJY
    return float(first), float(last)


def pole_offsets(days: Array) -> tuple[Array, Array]:
    """Return the celestial pole's dX and dY in radians; zero where not observed."""
    nodes, dX, dY = rotation_table().offsets
    first, last = observed_span()
    # The slack is that of the warning about a model's years.
    year = 2000 + days / erfa.DJY
    inside = (year >= first - 1e-5) & (year <= last + 1e-5)
    return inside * interpolate(days, nodes, dX), inside * interpolate(days, nodes, dY)


def interpolate(days: Array, nodes: Array, values: Array) -> Array:
    """Interpolate linearly, as astropy does, searching only the rows in range."""
    start, stop = sorted(np.searchsorted(nodes, extremes(days)))
    rows = slice(max(start - 1, 0), stop + 1)
    return np.asarray(np.interp(days, nodes[rows], values[rows]))
