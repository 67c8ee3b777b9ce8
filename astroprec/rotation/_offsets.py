"""The offsets of the celestial pole from where IAU 2006 puts it: dX and dY."""

from dataclasses import dataclass
from functools import partial

import erfa
import numpy as np

from .._core import Array
from ..evaluation import cached_property
from ._iers_files import OFFSET_NAMES, Columns
from ._interpolation import CubicCorrection, interpolate, rate_of
from ._leap_seconds import tt_days_of
from ._loaded import Converted, extended_to_1962

_VLBI_START = 45700  # 1984-01-01, as a Modified Julian Date
# Since 1990, no offset from IAU 2000 has been over 2 mas. Those from IAU 1980 are from
# 10 to 120 mas.
_YEAR_1990, _TOO_LARGE = 47892, 15 * erfa.DMAS2R
_FADE_DAYS = 0.25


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


class PoleOffsets:
    """Daily values of dX + i dY, at any date. Beyond the ends they fade to zero."""

    def __init__(self, days: Array, offsets: Array) -> None:
        self.days, self._offsets = days, offsets
        padded_days = np.r_[days[0] - _FADE_DAYS, days, days[-1] + _FADE_DAYS]
        self._padded = padded_days, np.r_[0, offsets, 0]

    @cached_property
    def _correction(self) -> CubicCorrection:
        return CubicCorrection(self.days, self._offsets)

    def at(self, days: Array, cubic: bool = False) -> Array:
        """Return the offsets in radians, on straight lines or on cubics."""
        linear = interpolate(days, *self._padded)
        return linear + self._correction(days) if cubic else linear

    def rate_at(self, days: Array, cubic: bool = False) -> Array:
        """Return their change in a day."""
        return rate_of(partial(self.at, cubic=cubic), days)


def _to_offset_table(loaded: Columns) -> OffsetTable:
    _refuse_offsets_from_iau1980(loaded)
    rows = extended_to_1962(loaded)
    offsets = rows.dX + 1j * rows.dY
    # Before VLBI, the C04 series has zeros, and Bulletin A's file has 20 mas of noise.
    is_vlbi = rows.mjd >= _VLBI_START
    has_begun = np.logical_or.accumulate(is_vlbi & (np.abs(offsets) > 0))
    is_observed = has_begun & ~np.isnan(offsets)
    if not is_observed.any():
        raise ValueError(
            "The IERS table that astropy has loaded has no observed dX and dY. Load "
            "another, or use nutation='IAU2006'."
        )
    return OffsetTable(
        days=tt_days_of(rows.mjd[is_observed]),
        offsets=offsets[is_observed],
        errors=np.hypot(rows.dX_error, rows.dY_error)[is_observed],
    )


def _refuse_offsets_from_iau1980(loaded: Columns) -> None:
    """Raise for the IERS's other kind of file, which astropy reads just as well."""
    sizes = np.hypot(loaded.dX, loaded.dY)[loaded.mjd >= _YEAR_1990]
    too_large = sizes[sizes > _TOO_LARGE]
    # Such a file has them on nearly every day. On fewer, they are the user's changes.
    if len(too_large) > np.isfinite(sizes).sum() / 2:
        raise ValueError(
            "The IERS table that astropy has loaded has dX and dY of up to "
            f"{too_large.max() / erfa.DMAS2R:.0f} mas, where none since 1990 is over "
            "2. They are probably the offsets from the nutation of 1980, as in the "
            "file finals.all. Load finals2000A.all, or another table for IAU 2000."
        )


_OFFSETS = Converted(_to_offset_table, OFFSET_NAMES)


def offset_table() -> OffsetTable:
    """Return the observed offsets in the table that astropy would use."""
    return _OFFSETS.get()
