"""Astropy's IERS and leap-second tables, read without touching the network."""

from functools import cache
from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.utils import iers

from .._core import Array, JulianDate, chosen_iers_table, days_from_j2000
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


@cache
def _bundled_table() -> iers.IERS:
    return iers.IERS_Auto.read(iers.IERS_A_FILE)


_converted: tuple[iers.IERS, float, RotationTable] | None = None


def rotation_table() -> RotationTable:
    """Return the table that astropy would use, extended back to 1962."""
    global _converted
    source = chosen_iers_table()
    if source is None:
        source = iers.IERS_Auto.iers_table
    if source is None:
        source = _bundled_table()
    # Astropy refreshes its table in place.
    edition = source.meta.get("predictive_mjd", 0) + len(source)
    converted = _converted
    if converted is None or converted[0] is not source or converted[1] != edition:
        converted = _converted = (source, edition, _convert(source))
    return converted[2]


def _convert(source: iers.IERS) -> RotationTable:
    history = iers.IERS_B.open()
    earlier = history["MJD"] < source["MJD"][0]

    def column(name: str, unit: u.UnitBase) -> Array:
        parts = history[name][earlier], source[name]
        return np.concatenate([np.asarray(part.to_value(unit)) for part in parts])

    mjd = column("MJD", u.day)
    tt_minus_utc = erfa.TTMTAI + tai_minus_utc((np.array(erfa.DJM0), mjd))
    days = (mjd - erfa.DJM00) + tt_minus_utc / erfa.DAYSEC
    return RotationTable(
        days=days,
        delta_t=tt_minus_utc - column("UT1_UTC", u.s),
        pole_days=np.r_[days[0] - erfa.DJY, days, days[-1] + erfa.DJY],
        pole_x=np.r_[0, column("PM_x", u.rad), 0],
        pole_y=np.r_[0, column("PM_y", u.rad), 0],
        last_utc=float(erfa.DJM0 + mjd[-1]),
        ends=np.array([t["UT1_UTC"][[0, -1]].to_value(u.s) for t in (history, source)]),
    )


def astropy_agrees(jd: Array) -> bool:
    """Tell whether all the dates are ones for which astropy has our TT and UT1."""
    first, last = extremes(jd)
    return first >= _IERS_A_START and (
        last < _SURELY_PAST or last < leap_seconds_expiry()
    )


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


def interpolate(days: Array, nodes: Array, values: Array) -> Array:
    """Interpolate linearly, as astropy does, searching only the rows in range."""
    start, stop = sorted(np.searchsorted(nodes, extremes(days)))
    rows = slice(max(start - 1, 0), stop + 1)
    return np.asarray(np.interp(days, nodes[rows], values[rows]))
