"""Time at any epoch: TT and UT1, Delta T, calendars and the limits of validity."""

from ._formatting import format_time
from ._iers import polar_motion
from ._instants import Instants, delta_t, saved_exactly, tdb_minus_tt
from ._parsing import parse_time
from ._validity import FIRST_YEAR, LAST_YEAR, ValidityWarning, warn_once

__all__ = ["ValidityWarning", "delta_t", "format_time", "parse_time"]
