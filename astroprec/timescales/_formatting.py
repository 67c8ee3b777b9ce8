"""Astropy Time as historical dates."""

from typing import Any

import erfa
import numpy as np

from .._core import Array, JulianDate, shifted
from ..rotation import tai_minus_utc, utc_is_known
from ._calendars import calendar_date, calendar_name
from ._instants import Instants
from ._scales import civil_from_ut1, merged, only_where, utc_from_tt

_WHOLE_SECONDS_FROM = 2441317.5  # 1972-01-01


def format_time(
    time: Any, calendar: str = "auto", *, era: bool = True, precision: int = 0
) -> str | Array:
    """Write a time as a civil date that `parse_time` reads back.

    Parameters
    ----------
    time : `~astropy.time.Time` or text for `parse_time`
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
    civil = civil_from_ut1(instants.ut1)
    is_utc = utc_is_known(civil[0] + civil[1])
    date = merged(is_utc, utc_from_tt(only_where(is_utc, instants.tt)), civil)
    texts = write_dates(date, is_utc, calendar, era, precision)
    return instants.expand(texts) if instants.shape else texts.item()


def write_dates(
    date: JulianDate, is_utc: Array, calendar: str, era: bool, precision: int
) -> Array:
    """Write Julian dates as text, with leap seconds where ``is_utc``; NaN gives ""."""
    days, clocks = _day_and_clock(date, is_utc, precision)

    def write(day_number: float, clock: Any) -> str:
        if np.isnan(day_number):
            return ""
        year, month, day = calendar_date(int(day_number), calendar)
        hour, minute, second, fraction = clock
        decimals = f".{fraction:0{precision}}" if precision else ""
        clock_text = f"{hour:02}:{minute:02}:{second:02}{decimals}"
        return f"{_year_text(year, era)}-{month:02}-{day:02} {clock_text}"

    return np.array(list(map(write, days.flat, clocks.flat)), str).reshape(days.shape)


def _year_text(year: int, era: bool) -> str:
    if era and year < 1:
        return f"{1 - year} BCE"
    return f"-{-year:04}" if year < 0 else f"{year:04}"


def _day_and_clock(
    date: JulianDate, is_utc: Array, precision: int
) -> tuple[Array, Array]:
    """Return Julian day numbers and ERFA's (hour, minute, second, fraction)."""
    utc = only_where(is_utc, date)
    if (early := utc[0] + utc[1] < _WHOLE_SECONDS_FROM).any():
        utc = _unstretched(utc, early)
    *ymd, utc_clock, _ = erfa.ufunc.d2dtf(b"UTC", precision, *utc)
    utc_day = erfa.ufunc.cal2jd(*ymd)[1] + (erfa.DJM0 + 0.5)

    # ERFA rounds the time of day well, but refuses far dates. So it is given the same
    # time of day near J2000, and the whole days are put back afterwards.
    days_moved = np.floor(date[0]) - erfa.DJ00
    moved = only_where(np.isfinite(date[0] + date[1]), (date[0] - days_moved, date[1]))
    *ymd, clock, _ = erfa.ufunc.d2dtf(b"UT1", precision, *moved)
    day = erfa.ufunc.cal2jd(*ymd)[1] + (erfa.DJM0 + 0.5) + days_moved
    return np.where(is_utc, utc_day, day), np.where(is_utc, utc_clock, clock)


def _unstretched(utc: JulianDate, early: Array) -> JulianDate:
    """Correct for the days before 1972 that end in a step of a fraction of a second.

    ERFA squeezes such a day into one Julian day when it reads a date, but `erfa.d2dtf`
    undoes that only for whole leap seconds.
    """
    *day, fraction, _ = erfa.ufunc.jd2cal(*utc)
    start, noon = (erfa.ufunc.dat(*day, part)[0] for part in (0.0, 0.5))
    end = tai_minus_utc((erfa.ufunc.cal2jd(*day)[1], np.array(erfa.DJM0 + 1)))
    # In those years TAI - UTC also drifted, evenly through each day.
    step = end - (2 * noon - start)
    return shifted(utc, np.where(early, fraction * step, 0))
