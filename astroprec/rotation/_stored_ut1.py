"""A user's own UT1 - UTC, as a Time carries it: in ``delta_ut1_utc``.

Astropy stores in the same place the values that it looks up, and outside its IERS table
it stores the table's first or last value. Those must not be taken for the user's.

A Delta T that was given to one of our functions travels in the same place. If that
makes a value under a second, it is marked, so that no rule for look-ups applies to it.
"""

import erfa
import numpy as np

from .._core import Array
from ._iers_files import bundled_c04, bundled_finals
from ._leap_seconds import UTC_START
from ._tables import rotation_table

# The value in a row that has none. A NaN would come back from FITS as a mask, which
# astropy then refuses.
NOT_STATED = np.inf

# The mark is to round a value to this many decimals, and then raise its last bit.
_DECIMALS = 9
# A Time may be on a scale that is over a minute from the UTC of a table's rows.
_MARGIN_DAYS = 0.001


def is_stated(seconds: Array, jd: Array) -> Array:
    """Tell where a Time's ``delta_ut1_utc`` is meant to replace our Delta T."""
    is_meant = np.isfinite(seconds + jd)
    is_doubtful = is_meant & may_be_look_up(seconds)
    # Before there was UTC, a value such as 0 only serves to stop astropy's look-up.
    is_early = is_doubtful & (jd < UTC_START)
    is_meant = is_meant & ~(is_early & ~_is_chosen_by_version_0_3(seconds))
    if (is_doubtful & ~is_early).any():
        is_meant = is_meant & ~_is_end_of_a_table(seconds, jd - erfa.DJM0)
    return is_meant


def may_be_look_up(seconds: Array) -> Array:
    """Tell which values are as small as an IERS table's, and lack our mark."""
    return (np.abs(seconds) < 1) & (seconds != _marked(seconds))


def marked_as_chosen(seconds: Array) -> Array:
    """Return values to store, which `is_stated` will accept except where NaN."""
    seconds = np.where(np.isnan(seconds), NOT_STATED, seconds)
    return np.where(np.abs(seconds) < 1, _marked(seconds), seconds)


def _marked(seconds: Array) -> Array:
    return np.nextafter(np.round(seconds, _DECIMALS), 1)


def _is_chosen_by_version_0_3(seconds: Array) -> Array:
    """Recognize 32.184 s minus a chosen Delta T, which 0.3.0 could save unmarked."""
    delta_t = np.round(erfa.TTMTAI - seconds, _DECIMALS)
    is_round = seconds == np.round(seconds, _DECIMALS)
    return (seconds == erfa.TTMTAI - delta_t) & ~is_round


def _is_end_of_a_table(seconds: Array, mjd: Array) -> Array:
    """Tell which values astropy would find beyond the loaded or a bundled table."""
    loaded = rotation_table(np.asarray(mjd - erfa.DJM00)).loaded
    is_end = np.zeros((), dtype=bool)
    for table in (loaded, bundled_finals(), bundled_c04()):
        first, last = table.ut1_minus_utc[[0, -1]]
        is_end = is_end | ((seconds == first) & (mjd < table.mjd[0] + _MARGIN_DAYS))
        is_end = is_end | ((seconds == last) & (mjd > table.mjd[-1] - _MARGIN_DAYS))
    return is_end
