"""Astropy's IERS and leap-second tables, read without touching the network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Generic, NamedTuple, TypeVar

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
from ._iers_files import (
    OFFSET_NAMES,
    ROTATION_NAMES,
    Columns,
    Snapshot,
    bundled_c04,
    bundled_finals,
    columns_of,
)
from ._validity import extremes

UTC_START = 2436934.5  # 1960-01-01, where ERFA's table of TAI - UTC begins
TABLES_START = 2437665.5  # 1962-01-01, the first day of the IERS C04 series
_IERS_A_START = 2441685.5  # 1973-01-03
_VLBI_START = 2445700.5  # 1984-01-01
_SURELY_PAST = 2460676.5  # 2025-01-01, which every supported astropy's tables reach

T = TypeVar("T")


class RotationTable(NamedTuple):
    """Daily Earth rotation and polar motion, free of leap seconds."""

    days: Array  # TT, from J2000
    delta_t: Array  # seconds
    pole_days: Array  # one more node a year beyond each end, where the pole is zero
    pole_x: Array  # radians
    pole_y: Array
    last_utc: float  # Julian date
    ends: Array  # UT1 - UTC on the first and last days of astropy's tables


@dataclass(frozen=True, eq=False)
class OffsetTable:
    """The days on which the celestial pole was observed.

    A changed IERS table gives a new object, so results can be cached under this one.
    """

    days: Array  # TT, from J2000
    offsets: Array  # dX + i dY, in radians
    errors: Array  # of dX and dY together; NaN if the table gives none

    def until(self, last_day: float) -> "OffsetTable":
        """Return the rows up to and including ``last_day``."""
        # The margin, of 0.1 s, covers rounding in the conversion of a date to TT.
        rows = slice(np.searchsorted(self.days, last_day + 1e-6))
        return OffsetTable(self.days[rows], self.offsets[rows], self.errors[rows])


@cache
def _load_bundled_leap_seconds() -> float:
    """Bring ERFA's leap seconds up to astropy's bundled list; return its last JD."""
    table = iers.LeapSeconds.open(iers.IERS_LEAP_SECOND_FILE)
    erfa.leap_seconds.update(table)
    return float(table.expires.jd)


def leap_seconds_expiry() -> float:
    """Return the Julian date up to which the leap seconds are known."""
    bundled = _load_bundled_leap_seconds()
    # Astropy or the user may have given ERFA a later list since.
    expires = erfa.leap_seconds.expires
    if isinstance(expires, datetime):
        parts = erfa.ufunc.cal2jd(expires.year, expires.month, expires.day)[:2]
    else:
        parts = expires.jd1, expires.jd2
    return max(bundled, float(sum(parts)))


def tai_minus_utc(utc: JulianDate) -> Array:
    """Return TAI - UTC in seconds, for dates from 1960."""
    _load_bundled_leap_seconds()
    return erfa.ufunc.dat(*erfa.ufunc.jd2cal(*utc)[:4])[0]


class _Converted(Generic[T]):
    """Our form of astropy's table, made again when it or the leap seconds change."""

    def __init__(self, convert: Callable[[Columns], T], names: Sequence[str]) -> None:
        self._convert = convert
        self._names = names
        # One attribute, so that threads never see a result with another's snapshot
        self._last: tuple[Snapshot, bytes, T] | None = None

    def get(self) -> T:
        """Return the converted form of the table that astropy would use now."""
        table = chosen_iers_table()
        if table is None:
            table = iers.IERS_Auto.iers_table
        _load_bundled_leap_seconds()
        leap_seconds = erfa.leap_seconds.get().tobytes()

        if self._last is not None:
            snapshot, old_leap_seconds, result = self._last
            if leap_seconds == old_leap_seconds and snapshot.matches(table):
                return result
        snapshot = Snapshot(table, self._names)
        columns = bundled_finals() if table is None else columns_of(table)
        result = self._convert(columns)
        self._last = snapshot, leap_seconds, result
        return result


def _extended_to_1962(columns: Columns) -> Columns:
    """Put the earlier rows of the C04 series before those of ``columns``."""
    history = bundled_c04()
    is_earlier = history.mjd < columns.mjd[0]
    return Columns(*np.hstack([np.array(history)[:, is_earlier], np.array(columns)]))


def _tt_minus_utc(mjd: Array) -> Array:
    return erfa.TTMTAI + tai_minus_utc((np.array(erfa.DJM0), mjd))


def _tt_days(mjd: Array) -> Array:
    return (mjd - erfa.DJM00) + _tt_minus_utc(mjd) / erfa.DAYSEC


def _to_rotation_table(loaded: Columns) -> RotationTable:
    rows = _extended_to_1962(loaded)
    days = _tt_days(rows.mjd)
    ends = [columns.ut1_minus_utc[[0, -1]] for columns in (bundled_c04(), loaded)]
    return RotationTable(
        days=days,
        delta_t=_tt_minus_utc(rows.mjd) - rows.ut1_minus_utc,
        pole_days=np.r_[days[0] - erfa.DJY, days, days[-1] + erfa.DJY],
        pole_x=np.r_[0, rows.pole_x, 0],
        pole_y=np.r_[0, rows.pole_y, 0],
        last_utc=float(erfa.DJM0 + rows.mjd[-1]),
        ends=np.array(ends),
    )


def _to_offset_table(loaded: Columns) -> OffsetTable:
    rows = _extended_to_1962(loaded)
    offsets = rows.dX + 1j * rows.dY
    # Before VLBI, the C04 series has zeros, and Bulletin A's file has 20 mas of noise.
    is_vlbi = erfa.DJM0 + rows.mjd >= _VLBI_START
    has_begun = np.logical_or.accumulate(is_vlbi & (np.abs(offsets) > 0))
    is_observed = has_begun & ~np.isnan(offsets)
    if not is_observed.any():
        raise ValueError(
            "The IERS table that astropy has loaded has no observed dX and dY. Load "
            "another, or use nutation='IAU2006'."
        )
    return OffsetTable(
        days=_tt_days(rows.mjd[is_observed]),
        offsets=offsets[is_observed],
        errors=np.hypot(rows.dX_error, rows.dY_error)[is_observed],
    )


_ROTATION = _Converted(_to_rotation_table, ROTATION_NAMES)
_OFFSETS = _Converted(_to_offset_table, OFFSET_NAMES)


def rotation_table() -> RotationTable:
    """Return the table that astropy would use, extended back to 1962."""
    return _ROTATION.get()


def offset_table() -> OffsetTable:
    """Return the observed celestial pole offsets of the same table."""
    return _OFFSETS.get()


def astropy_agrees(jd: Array | float) -> bool:
    """Tell whether all the dates are ones for which astropy has our TT and UT1."""
    if isinstance(jd, float):
        first = last = jd
    else:
        first, last = extremes(compact(split_mask(jd)[0]))
    # The first test saves reading the leap seconds.
    is_early = last < _SURELY_PAST or last < _load_bundled_leap_seconds()
    return bool(first >= _IERS_A_START and is_early)


def utc_is_known(jd: Array) -> Array:
    """Tell where UTC is tied to TT: from 1960 to the end of the tables."""
    known = jd >= UTC_START
    # This common case saves reading the leap seconds.
    if not (jd > _SURELY_PAST).any():
        return known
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
    if days.ndim == 0:
        return np.asarray(np.interp(days, nodes, values))
    start, stop = sorted(np.searchsorted(nodes, extremes(days)))
    rows = slice(max(start - 1, 0), stop + 1)
    return np.asarray(np.interp(days, nodes[rows], values[rows]))
