"""UT1, the polar motion and their rates, at some instants."""

from typing import Any, NamedTuple, Self

import erfa
import numpy as np

from .._core import Array, JulianDate, days_from_j2000, extremes, shifted
from ._delta_t import delta_t_on
from ._eop import Stated
from ._interpolation import rate_of
from ._tables import TABLES_START, RotationTable, rotation_table
from ._tides import tides

# From this day on, counted from J2000, the table's polar motion fades in.
_POLE_START = TABLES_START - erfa.DJM00 - erfa.DJY
# This is 0.1 s, and covers rounding in the conversion of a date to TT.
_MARGIN_DAYS = 1e-6


class Rates(NamedTuple):
    """The changes in a day of TT."""

    ut1: Array  # days, so close to 1
    xp: Array  # radians
    yp: Array


class EarthRotation(NamedTuple):
    """The values that place the ground relative to the celestial intermediate pole."""

    ut1: JulianDate
    xp: Array  # radians
    yp: Array
    rates: Rates | None

    @classmethod
    def at(
        cls,
        tt: JulianDate,
        ut1: JulianDate,
        chosen_delta_t: Array | None,
        stated: Stated,
        moving: bool,
    ) -> Self:
        """Gather the values, and with ``moving`` their rates.

        ``ut1`` follows the table's straight lines, or a Delta T that the user chose.
        ``chosen_delta_t`` is NaN in the rows without one, or None if no row has one.
        """
        days = np.asarray(days_from_j2000(*tt))
        # Whether each of x, y and UT1 comes from the table
        is_tabulated = (
            stated.xp is None,
            stated.yp is None,
            chosen_delta_t is None or np.isnan(chosen_delta_t),
        )
        x, y = _polar_motion(days)
        # The third value is what UT1 gains on ``ut1``, in seconds.
        values = [_first_of(stated.xp, x), _first_of(stated.yp, y), np.zeros(())]
        # What the user has stated is held constant.
        rates = [np.zeros(())] * 3
        if moving:
            # A longer day changes the speed of the ground by some 5 µm/s.
            slopes = *rate_of(_polar_motion, days), -rate_of(delta_t_on, days)
            rates = _plus(rates, slopes, where=is_tabulated)

        if stated.tides:
            to_cubic = rotation_table(days).cubic_correction
            tidal = tides(tt, ut1, moving)
            values = _plus(values, to_cubic(days), where=is_tabulated)
            values = _plus(values, tidal[0])
            if moving:
                rates = _plus(rates, rate_of(to_cubic, days), where=is_tabulated)
                rates = _plus(rates, tidal[1])
            ut1 = shifted(ut1, values[2])

        ut1_rate = np.asarray(1 + rates[2] / erfa.DAYSEC)
        return cls(
            ut1, values[0], values[1], Rates(ut1_rate, *rates[:2]) if moving else None
        )


def _first_of(stated: Array | None, tabulated: Array) -> Array:
    return np.asarray(tabulated if stated is None else stated)


def _plus(totals: Any, terms: Any, where: Any = (True, True, True)) -> list[Array]:
    """Add a term to each of x, y and UT1, in the rows that ``where`` picks for it."""
    return [
        np.asarray(total + term * is_wanted)
        for total, term, is_wanted in zip(totals, terms, where, strict=True)
    ]


def _polar_motion(days: Array) -> Array:
    """Return x and y along a new first axis; they fade to zero outside the table."""
    # Reading the table takes time, so it is done only for dates that need it.
    if not (days > _POLE_START).any():
        return np.zeros(2)
    return rotation_table(days).pole_at(days)


def outside_table_warning(tt: JulianDate) -> str | None:
    """Return a warning's text if the table does not cover all of these dates."""
    first, last = extremes(np.asarray(days_from_j2000(*tt)))
    table = rotation_table(np.array([first, last]))
    if first < table.days[0] - _MARGIN_DAYS or last > table.days[-1] + _MARGIN_DAYS:
        return _estimate_warning(table)
    return None


def past_table_warning(tt: JulianDate) -> str | None:
    """Return the same text, but only for dates after the table's end."""
    last = extremes(np.asarray(days_from_j2000(*tt)))[1]
    if last < _POLE_START:
        return None
    table = rotation_table(np.array(last))
    return _estimate_warning(table) if last > table.days[-1] + _MARGIN_DAYS else None


def _estimate_warning(table: RotationTable) -> str:
    year, month, day, _ = erfa.jd2cal(erfa.DJM0, table.last_mjd)
    return (
        f"The IERS table covers 1962 to {year}-{month:02}-{day:02}, and a date lies "
        "outside it. There UT1 and the polar motion are only estimates, and the ground "
        "may be off by hundreds of metres. Load a newer table, or state the values in "
        "an astroprec.EOP."
    )
