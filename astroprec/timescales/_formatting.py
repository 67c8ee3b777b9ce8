"""Astropy Time as historical dates."""

from typing import Any

import erfa
import numpy as np

from .._core import Array, JulianDate, shifted
from ._calendars import calendar_date, calendar_name
from ._iers import tai_minus_utc, utc_is_known
from ._instants import Instants, only_where, utc_from_tt

_WHOLE_SECONDS_FROM = 2441317.5  # 1972-01-01


def format_time(
    time: Any, calendar: str = "auto", *, era: bool = True, precision: int = 0
) -> str | Array:
    """Write a time as a civil date that `parse_time` reads back.

    Parameters
    ----------
    time : `~astropy.time.Time` or what it accepts
        The times, on any scale. They are written in UTC where that is known, and
        otherwise in UT1.
    calendar : {"auto", "julian", "gregorian"}, optional
        ``"auto"`` is Julian before 1582-10-15 and Gregorian from then.
    era : bool, optional
        Write early years as ``2560 BCE``, or if `False` as ``-2559``.
    precision : int, optional
        The number of decimals of a second, from 0 to 9.

    Returns
    -------
    str or array of str

    Examples
    --------
    >>> import astroprec as ap
    >>> ap.format_time(ap.parse_time("JD 786555.25"))
    '2560 BCE-06-21 18:00:00'
    """
    calendar = calendar_name(calendar)
    if not isinstance(precision, int | np.integer) or not 0 <= precision <= 9:
        raise ValueError(
            f"precision must be an integer from 0 to 9, not {precision!r}."
        )
    instants = Instants(time)
    days, clocks = _civil_day_and_clock(instants, precision)

    def write(day: float, clock: Any) -> str:
        if np.isnan(day):
            return ""
        year, month, day = calendar_date(int(day), calendar)
        year_text = (
            f"{1 - year} BCE" if era and year < 1 else f"{year:0{4 + (year < 0)}}"
        )
        hour, minute, second, fraction = clock
        decimals = f".{fraction:0{precision}}" if precision else ""
        clock_text = f"{hour:02}:{minute:02}:{second:02}{decimals}"
        return f"{year_text}-{month:02}-{day:02} {clock_text}"

    texts = np.array(list(map(write, days.flat, clocks.flat)), str).reshape(days.shape)
    return instants.expand(texts) if instants.shape else texts.item()


def _civil_day_and_clock(instants: Instants, precision: int) -> tuple[Array, Array]:
    """Return Julian day numbers and ERFA's (hour, minute, second, fraction)."""
    tt, ut1 = instants.tt, instants.ut1
    in_utc = utc_is_known(ut1[0] + ut1[1])
    utc = utc_from_tt(only_where(in_utc, tt))
    if (early := utc[0] + utc[1] < _WHOLE_SECONDS_FROM).any():
        utc = _unstretched(utc, early)
    *date, utc_clock, _ = erfa.ufunc.d2dtf(b"UTC", precision, *utc)
    utc_day = erfa.ufunc.cal2jd(*date)[1] + (erfa.DJM0 + 0.5)

    # ERFA rounds the time of day for us, on a stand-in for the day itself.
    whole = np.floor(ut1[0])
    stand_in = only_where(
        np.isfinite(whole + ut1[1]), (ut1[0] - whole + erfa.DJ00, ut1[1])
    )
    *date, ut1_clock, _ = erfa.ufunc.d2dtf(b"UT1", precision, *stand_in)
    ut1_day = whole + erfa.ufunc.cal2jd(*date)[1] + (erfa.DJM0 + 0.5 - erfa.DJ00)
    return np.where(in_utc, utc_day, ut1_day), np.where(in_utc, utc_clock, ut1_clock)


def _unstretched(utc: JulianDate, early: Array) -> JulianDate:
    """Undo the stretch of a day that ends in a small step, which erfa.d2dtf misses."""
    *day, fraction, _ = erfa.ufunc.jd2cal(*utc)
    start, noon = (erfa.ufunc.dat(*day, part)[0] for part in (0.0, 0.5))
    end = tai_minus_utc((erfa.ufunc.cal2jd(*day)[1], np.array(erfa.DJM0 + 1)))
    return shifted(utc, np.where(early, fraction * (end - (2 * noon - start)), 0))
