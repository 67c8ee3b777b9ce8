"""Time at any epoch: TT and UT1, Delta T, calendars and the limits of validity."""

from ._any_epoch import (
    AnyEpochTime,
    civil_time,
    handed_out,
    new_time,
    saved_exactly,
    time_on_scale,
)
from ._arguments import as_time
from ._conversions import as_tt, as_ut1, delta_t, delta_t_uncertainty
from ._formatting import format_time
from ._iers import astropy_agrees, observed_span, polar_motion, pole_offsets
from ._instants import Instants, only_where
from ._parsing import parse_time, read_time
from ._tdb import tdb_minus_tt
from ._validity import FIRST_YEAR, LAST_YEAR, ValidityWarning, extremes, warn_once
from ._years import new_years_day, read_years

__all__ = [
    "ValidityWarning",
    "as_tt",
    "as_ut1",
    "delta_t",
    "delta_t_uncertainty",
    "format_time",
    "parse_time",
]
