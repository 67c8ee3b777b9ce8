"""The IERS table that astropy has loaded, followed through every change to it.

Astropy refreshes its table in place, users edit it, and nothing announces either. So we
keep a copy of its numbers, and compare.
"""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

import erfa
import numpy as np
from astropy.utils import iers

from .._core import Array, chosen_iers_table, extremes
from ._iers_files import Columns, bundled_c04, bundled_finals, columns_of
from ._leap_seconds import leap_seconds

# A value inside the table depends on no more than this many rows on each side.
_NEIGHBOURS = 3
_ALL_ROWS = slice(None)

T = TypeVar("T")


def extended_to_1962(loaded: Columns) -> Columns:
    """Put the earlier rows of the C04 series before those of ``loaded``."""
    history = bundled_c04()
    is_earlier = history.mjd < loaded.mjd[0]
    return Columns(*np.hstack([np.array(history)[:, is_earlier], np.array(loaded)]))


def _contents(table: iers.IERS | None, names: Sequence[str]) -> list[tuple[Any, Array]]:
    """Return the unit and the numbers of each of these columns, and any mask."""
    if table is None:
        return []
    contents = []
    for name in names:
        if (column := table.columns.get(name)) is None:
            continue
        contents.append((column.unit, np.asarray(column)))
        if hasattr(type(column), "mask"):
            contents.append((None, np.asarray(column.mask)))
    return contents


class _Snapshot:
    """A copy of some columns of a table, and of the leap seconds."""

    def __init__(self, table: iers.IERS | None, names: Sequence[str]) -> None:
        self._names = names
        self._copies = [(unit, data.copy()) for unit, data in _contents(table, names)]
        self._leap_seconds = leap_seconds().tobytes()

    def matches(self, table: iers.IERS | None, rows: slice) -> bool:
        """Tell whether these ``rows`` of ``table`` still hold the same numbers."""
        contents = _contents(table, self._names)
        if len(contents) != len(self._copies):
            return False
        for (unit, data), (old_unit, old) in zip(contents, self._copies, strict=True):
            if len(data) != len(old) or (unit is not old_unit and unit != old_unit):
                return False
            if data[rows].tobytes() != old[rows].tobytes():
                return False
        return leap_seconds().tobytes() == self._leap_seconds


class Converted(Generic[T]):
    """Our form of astropy's table, made again when the columns ``names`` change."""

    def __init__(self, convert: Callable[[Columns], T], names: Sequence[str]) -> None:
        self._convert = convert
        self._names = names
        # One attribute, so that threads never see a result with another's snapshot
        self._last: tuple[_Snapshot, Array, T] | None = None

    def get(self, days: Array | None = None) -> T:
        """Return the converted form of the table that astropy would use now.

        With ``days``, from J2000, it is only sure to be up to date for those. That
        saves comparing all the other rows.
        """
        table = chosen_iers_table()
        if table is None:
            table = iers.IERS_Auto.iers_table

        if self._last is not None:
            snapshot, table_days, result = self._last
            if snapshot.matches(table, _rows_around(days, table_days)):
                return result
        snapshot = _Snapshot(table, self._names)
        columns = bundled_finals() if table is None else columns_of(table)
        result = self._convert(columns)
        self._last = snapshot, columns.mjd - erfa.DJM00, result
        return result


def _rows_around(days: Array | None, table_days: Array) -> slice:
    """Return the rows of the table on which the values at ``days`` depend."""
    if days is None:
        return _ALL_ROWS
    first, last = table_days.searchsorted(extremes(days)).tolist()
    # Beyond the table's end, Delta T goes on with the trend of its whole last year.
    if last + _NEIGHBOURS > len(table_days):
        first -= 366
    return slice(max(first - _NEIGHBOURS, 0), last + _NEIGHBOURS)
