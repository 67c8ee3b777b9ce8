"""UT1 and the polar motion of each day, from the table that astropy has loaded."""

import erfa
import numpy as np

from .._core import Array
from ..evaluation import cached_property
from ._iers_files import ROTATION_NAMES, Columns
from ._interpolation import CubicCorrection, interpolate
from ._leap_seconds import (
    SURELY_PAST,
    UTC_START,
    leap_seconds_expiry,
    tt_days_of,
    tt_minus_utc_on,
)
from ._loaded import Converted, extended_to_1962

TABLES_START = 37665  # 1962-01-01, the first Modified Julian Date of the C04 series


class RotationTable:
    """The loaded table from 1962 on, with no gaps and free of leap seconds."""

    def __init__(self, loaded: Columns) -> None:
        self.loaded = loaded
        rows = extended_to_1962(loaded)
        mjd = _every_day(rows.mjd)
        self.last_mjd = float(mjd[-1])
        self.days = tt_days_of(mjd)  # TT, from J2000
        self.delta_t = _daily_delta_t(mjd, *_known(rows.mjd, rows.ut1_minus_utc))
        # x and y in radians, along the first axis
        self.pole = np.array(
            [np.interp(mjd, *_known(rows.mjd, x)) for x in (rows.pole_x, rows.pole_y)]
        )
        self._add_rows_before_ignored_leaps(mjd)
        # The same, with a row of zeros a year beyond each end
        first, last = self.days[[0, -1]]
        self._fading_days = np.r_[first - erfa.DJY, self.days, last + erfa.DJY]
        self._fading_pole = np.pad(self.pole, [(0, 0), (1, 1)])

    def _add_rows_before_ignored_leaps(self, mjd: Array) -> None:
        """Let UT1 stand still during a leap second at which UT1 - UTC does not jump.

        Only a made-up table has such a one. Otherwise the second would be spread over
        the day before.
        """
        leaps = np.diff(tt_minus_utc_on(mjd))
        is_ignored = (leaps > 0.5) & (np.diff(self.delta_t) > 0.5)
        rows, seconds = np.flatnonzero(is_ignored) + 1, leaps[is_ignored]
        self.days = np.insert(self.days, rows, self.days[rows] - seconds / erfa.DAYSEC)
        self.delta_t = np.insert(self.delta_t, rows, self.delta_t[rows] - seconds)
        self.pole = np.insert(self.pole, rows, self.pole[:, rows], axis=1)

    def pole_at(self, days: Array) -> Array:
        """Return x and y along a new first axis; they fade out beyond the table."""
        x, y = (interpolate(days, self._fading_days, row) for row in self._fading_pole)
        return np.array([x, y])

    @cached_property
    def cubic_correction(self) -> CubicCorrection:
        """For x, y and UT1, along the first axis; in radians and seconds."""
        return CubicCorrection(self.days, np.array([*self.pole, -self.delta_t]))


def _every_day(mjd: Array) -> Array:
    """Return the dates of the rows from 1962, and each midnight in a gap between."""
    midnights = np.arange(TABLES_START, mjd[-1])
    next_row = np.searchsorted(mjd, midnights, side="right")
    is_in_gap = mjd[next_row] - mjd[next_row - 1] > 1
    return np.union1d(mjd[mjd >= TABLES_START], midnights[is_in_gap])


def _known(mjd: Array, values: Array) -> tuple[Array, Array]:
    """Leave out the rows whose value is missing."""
    is_known = ~np.isnan(values)
    return mjd[is_known], values[is_known]


def _daily_delta_t(mjd: Array, row_mjd: Array, ut1_minus_utc: Array) -> Array:
    """Return Delta T at ``mjd``, given UT1 - UTC in the rows of a table.

    Where a gap holds a leap second, measured values of UT1 - UTC jump, and Delta T runs
    on. In a made-up table, such as one of zeros, it is the other way round. So of these
    two, the one that changes less across the gap is interpolated.
    """
    delta_t = tt_minus_utc_on(row_mjd) - ut1_minus_utc
    by_delta_t = np.interp(mjd, row_mjd, delta_t)
    by_utc = tt_minus_utc_on(mjd) - np.interp(mjd, row_mjd, ut1_minus_utc)
    is_measured = np.abs(np.diff(delta_t)) <= np.abs(np.diff(ut1_minus_utc))
    gap = np.searchsorted(row_mjd[1:-1], mjd)
    return np.where(is_measured[gap], by_delta_t, by_utc)


def _to_rotation_table(loaded: Columns) -> RotationTable:
    for name, values in zip(ROTATION_NAMES, loaded, strict=False):
        if np.isnan(values).all():
            raise ValueError(
                f"The IERS table that astropy has loaded has no values of {name}. "
                f"It needs the columns {', '.join(ROTATION_NAMES)}, with their units."
            )
    if not (np.diff(loaded.mjd) > 0).all() or loaded.mjd[-1] <= TABLES_START:
        raise ValueError(
            "In the IERS table that astropy has loaded, MJD must rise from row to row, "
            "and go beyond 1962. Sort the table, and remove any repeated dates."
        )
    return RotationTable(loaded)


_ROTATION = Converted(_to_rotation_table, ROTATION_NAMES)


def rotation_table(days: Array | None = None) -> RotationTable:
    """Return the table that astropy would use; with ``days``, for use at those only."""
    return _ROTATION.get(days)


def end_of_utc() -> float:
    """Return the last Julian date of which the leap seconds or the table tell."""
    table = rotation_table(days=np.array(np.inf))
    return max(leap_seconds_expiry(), erfa.DJM0 + table.last_mjd)


def utc_is_known(jd: Array) -> Array:
    """Tell where UTC is tied to TT: from 1960 to `end_of_utc`."""
    known = jd >= UTC_START
    # These common cases save reading the leap seconds, or the table.
    if not (jd > SURELY_PAST).any() or not (jd > leap_seconds_expiry()).any():
        return known
    return known & (jd <= end_of_utc())
