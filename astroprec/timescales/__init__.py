"""Time at any epoch: TT and UT1, Delta T, calendars and the limits of validity."""

from ._formatting import format_time
from ._instants import delta_t
from ._parsing import parse_time
from ._validity import ValidityWarning

__all__ = ["ValidityWarning", "delta_t", "format_time", "parse_time"]
