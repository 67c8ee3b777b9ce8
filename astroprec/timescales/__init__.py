"""Time at any epoch: TT and UT1, calendars and the limits of validity."""

from ._any_epoch import (
    AnyEpochTime,
    as_any_epoch_time,
    civil_time,
    new_time,
    saved_exactly,
    time_on_scale,
    with_right_conversions,
)
from ._conversions import as_tt, as_ut1, delta_t, delta_t_uncertainty
from ._formatting import format_time, write_dates
from ._historical import TimeHistorical
from ._instants import Instants
from ._parsing import as_time, parse_time
from ._scales import only_where
from ._tdb import tdb_minus_tt
from ._validity import (
    FIRST_YEAR,
    LAST_YEAR,
    ValidityWarning,
    refuse_beyond_limit,
    warn_once,
    year_span,
)
from ._years import new_years_day, read_year_range, read_years

__all__ = [
    "TimeHistorical",
    "ValidityWarning",
    "as_tt",
    "as_ut1",
    "delta_t",
    "delta_t_uncertainty",
    "format_time",
    "parse_time",
]
