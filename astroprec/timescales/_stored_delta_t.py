"""A user's own Delta T, as a Time carries it: in ``delta_ut1_utc``.

Astropy stores in the same place the values that it looks up, and outside its IERS table
it stores the table's first or last value. Those must not be taken for the user's.
"""

import time

import erfa
import numpy as np

from .._core import Array
from ._iers import UTC_START, rotation_table

_BULLETIN_A_START = 2441684.5  # 1973-01-02
_UNIX_EPOCH = 2440587.5
_PREDICTED_DAYS = 400  # The IERS predicts UT1 - UTC about a year ahead.
_IERS_DECIMALS = 7

# The value in a row that has none. A NaN would come back from FITS as a mask, which
# astropy then refuses.
NOT_STATED = np.inf


def is_stated(seconds: Array, jd: Array) -> Array:
    """Tell where a Time's ``delta_ut1_utc`` is meant to replace our Delta T."""
    # A small value with few decimals was typed by hand, or copied from an IERS table.
    # A value that was computed has all the digits of a float.
    is_typed_or_copied = (np.abs(seconds) < 1) & _has_decimals(seconds, _IERS_DECIMALS)
    is_meant = np.isfinite(seconds + jd)
    # Before there was UTC, a value such as 0 only serves to stop astropy's look-up.
    is_meant &= ~(is_typed_or_copied & (jd < UTC_START))
    if not (is_meant & is_typed_or_copied).any():
        return is_meant
    # Astropy has stored the first or last value of the table that is loaded.
    is_meant &= ~np.isin(seconds, rotation_table().ends)

    # The end of a table that is no longer loaded can be told by its digits: it has all
    # that the IERS prints, at a date for which the IERS has printed none.
    today = _UNIX_EPOCH + time.time() / erfa.DAYSEC
    is_unpublished = (jd < _BULLETIN_A_START) | (jd > today + _PREDICTED_DAYS)
    is_copied = is_typed_or_copied & ~_has_decimals(seconds, 4)
    return is_meant & ~(is_copied & is_unpublished)


def marked_as_stated(seconds: Array) -> Array:
    """Return values to store, which `is_stated` will accept except where NaN."""
    seconds = np.where(np.isnan(seconds), NOT_STATED, seconds)
    # Change the last bit of any value that could be taken for a look-up.
    could_be_copied = (np.abs(seconds) < 1) & _has_decimals(seconds, _IERS_DECIMALS)
    return np.where(could_be_copied, np.nextafter(seconds, 1), seconds)


def _has_decimals(values: Array, count: int) -> Array:
    """Tell which values can be written exactly with ``count`` decimals."""
    return np.round(values, count) == values
