"""The curve of Delta T = TT - UT1, continuous over all time.

From the past to the future it is made of a parabola, a joining cubic, splines fitted to
eclipses, the IERS table, another joining cubic, and the parabola again. If the table is
old, the leap seconds since its end guide the curve until their list expires.
"""

from functools import lru_cache
from typing import NamedTuple

import erfa
import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyval

from .._core import Array, JulianDate, days_from_j2000, shifted, smooth_step
from ._delta_t_splines import SPLINES
from ._interpolation import interpolate
from ._leap_seconds import (
    SURELY_PAST,
    UTC_START,
    leap_seconds,
    leap_seconds_expiry,
    tt_days_of,
    tt_minus_utc_on,
)
from ._tables import TABLES_START, RotationTable, end_of_utc, rotation_table

# Stephenson, Morrison & Hohenkerk (2016): the mean slowing of the Earth's rotation.
_PARABOLA = -320 + 32.5 * Polynomial([-18.25, 0.01]) ** 2
# Cubics join it to the measurements, over the same years as in Skyfield.
_JOIN_START, _JOIN_END = -1520, 2800
# Years, and standard errors in seconds: Morrison & Stephenson's (2004), and from 1962
# those of the IERS C04 series. The first is the value of their formula for eclipses.
_ERRORS = (
    (1200, 30.752),
    (1300, 20),
    (1600, 20),
    (1700, 5),
    (1900, 0.1),
    (1962, 2e-3),
    (1995, 2e-5),
)
# The years for which the trend at a table's end is better than the leap seconds' guide
_TREND_YEARS = 2
# Between these numbers of years after the end of UTC, civil time changes over to UT1.
_CHANGE_TO_UT1 = 1, 2


class _Cubic(NamedTuple):
    """Delta T in seconds, in powers of an x that runs from 0 to 1 between two years."""

    first_year: float
    last_year: float
    constant: float
    linear: float
    quadratic: float
    cubic: float


class _End(NamedTuple):
    """One end of a joining cubic."""

    year: float
    seconds: float
    seconds_per_year: float


def _on_parabola(year: float) -> _End:
    return _End(year, _PARABOLA(year), _PARABOLA.deriv()(year))


def _join(first: _End, last: _End) -> _Cubic:
    """Return the cubic that has the given value and slope at each end."""
    rise, years = last.seconds - first.seconds, last.year - first.year
    first_slope = first.seconds_per_year * years
    last_slope = last.seconds_per_year * years
    return _Cubic(
        first.year,
        last.year,
        constant=first.seconds,
        linear=first_slope,
        quadratic=3 * rise - 2 * first_slope - last_slope,
        cubic=first_slope + last_slope - 2 * rise,
    )


def _line(first_year: float, last_year: float, seconds: float) -> _Cubic:
    """Return a piece that starts at ``seconds``. `_piecewise` gives it its slope."""
    return _Cubic(first_year, last_year, seconds, 0, 0, 0)


def _past_pieces() -> Array:
    """Return the cubics from the parabola to the IERS table, one in each row."""
    oldest, newest = _Cubic(*SPLINES[0]), _Cubic(*SPLINES[-1])
    slope = oldest.linear / (oldest.last_year - oldest.first_year)
    start_of_splines = _End(oldest.first_year, oldest.constant, slope)
    # The last spline misses the IERS table by 0.4 s. Two lines take its place. They
    # meet where UTC began, with UT1 - UTC at zero, so that civil time has no jump.
    tt_minus_utc_1960, tt_minus_utc_1962 = 33.127482, 34.029858
    start_of_utc = erfa.epj(UTC_START, tt_minus_utc_1960 / erfa.DAYSEC)
    start_of_table = erfa.epj(erfa.DJM0 + TABLES_START, tt_minus_utc_1962 / erfa.DAYSEC)
    return np.array(
        [
            _join(_on_parabola(_JOIN_START), start_of_splines),
            *SPLINES[:-1],
            _line(newest.first_year, start_of_utc, newest.constant),
            _line(start_of_utc, start_of_table, tt_minus_utc_1960),
        ]
    )


_PAST = _past_pieces()
# The published splines meet only to their rounding of 1 ms. So each piece is made to
# end with the value that begins the next.
_PAST_END_VALUES = np.r_[_PAST[1:, 2], np.nan]
_TABLE_NEEDED_FROM = _Cubic(*_PAST[-1]).first_year


def _future_piece(days: Array, delta_t: Array) -> _Cubic:
    """Return the cubic from the last of some daily values to the parabola."""
    # The slope is taken over a whole year, so that the seasons do not affect it.
    year_before = np.interp(days[-1] - erfa.DJY, days, delta_t)
    last = _End(2000 + days[-1] / erfa.DJY, delta_t[-1], delta_t[-1] - year_before)
    return _join(last, _on_parabola(_JOIN_END))


@lru_cache(maxsize=4)
def _daily_values(table: RotationTable, expiry: float) -> tuple[Array, Array]:
    """Return days from J2000 and Delta T: the table's, and then up to ``expiry``.

    Leap seconds keep UT1 within 0.9 s of UTC, where an old table's trend would not. So
    that trend gives way to a guide, which passes through the middle of each later leap
    second, and ends with UT1 - UTC at zero.
    """
    mjd = np.arange(np.floor(table.last_mjd) + 1, expiry - erfa.DJM0 + 1)
    if not len(mjd):
        return table.days, table.delta_t
    days = tt_days_of(mjd)
    future = np.array([_future_piece(table.days, table.delta_t)])
    trend = _piecewise(future, np.array([_PARABOLA(_JOIN_END)]), 2000 + days / erfa.DJY)

    leaps = leap_seconds()
    leap_mjd = erfa.cal2jd(leaps["year"], leaps["month"], 1)[1]
    leap_mjd = leap_mjd[(leap_mjd > table.last_mjd) & (leap_mjd < mjd[-1])]
    middles = (tt_minus_utc_on(leap_mjd - 1) + tt_minus_utc_on(leap_mjd)) / 2
    guide = np.interp(
        mjd,
        np.r_[table.last_mjd, leap_mjd, mjd[-1]],
        np.r_[table.delta_t[-1], middles, tt_minus_utc_on(mjd[-1])],
    )
    share = smooth_step(mjd - table.last_mjd, 0, _TREND_YEARS * erfa.DJY)
    return np.r_[table.days, days], np.r_[
        table.delta_t, trend + share * (guide - trend)
    ]


def _piecewise(pieces: Array, end_values: Array, year: Array) -> Array:
    """Evaluate rows of cubics, each tilted so that it reaches its end value."""
    index = np.searchsorted(pieces[1:, 0], year, side="right")
    first, last, constant, _, quadratic, cubic = pieces[index].T
    linear = end_values[index] - (constant + quadratic + cubic)
    x = (year - first) / (last - first)
    return constant + x * (linear + x * (quadratic + x * cubic))


def delta_t_at(tt: JulianDate) -> Array:
    """Return Delta T in seconds."""
    return delta_t_on(np.asarray(days_from_j2000(*tt)))


def delta_t_on(days: Array) -> Array:
    """Return Delta T in seconds, for days of TT from J2000."""
    year = np.asarray(2000 + days / erfa.DJY)
    if ((year <= _JOIN_START) | (year >= _JOIN_END)).all():
        return np.asarray(polyval(year, _PARABOLA.coef))
    pieces, end_values = _PAST, _PAST_END_VALUES
    is_tabulated = np.zeros(days.shape, dtype=bool)
    seconds = np.empty(days.shape)

    # Reading the IERS table takes time, so it is done only for dates that need it.
    if ((year >= _TABLE_NEEDED_FROM) & (year < _JOIN_END)).any():
        table = rotation_table(days)
        nodes, values = table.days, table.delta_t
        if (days > nodes[-1]).any():
            nodes, values = _daily_values(table, leap_seconds_expiry())
        seconds = interpolate(days, nodes, values)
        is_tabulated = (days >= nodes[0]) & (days <= nodes[-1])
        if is_tabulated.all():
            return seconds
        pieces = np.array([*pieces, _future_piece(nodes, values)])
        end_values = np.r_[end_values[:-1], values[0], _PARABOLA(_JOIN_END)]

    is_far = ~((year > _JOIN_START) & (year < _JOIN_END))
    is_cubic = ~is_far & ~is_tabulated
    seconds[is_far] = polyval(year[is_far], _PARABOLA.coef)
    seconds[is_cubic] = _piecewise(pieces, end_values, year[is_cubic])
    return seconds


def delta_t_at_ut1(ut1: JulianDate) -> Array:
    """Return Delta T in seconds, for dates known in UT1."""
    seconds = np.zeros(())
    # Delta T is a function of TT, so iterate. Each pass gains at least 3.7 digits, even
    # a million years away.
    for _ in range(5):
        previous = seconds
        seconds = delta_t_at(shifted(ut1, seconds))
        if not (np.abs(seconds - previous) > 1e-5).any():
            break
    return seconds


def ut1_minus_civil(date: JulianDate) -> Array:
    """Return UT1 minus civil time in seconds, for civil dates at which there is no UTC.

    It is zero before 1960. After the end of UTC it runs on for a year as if no leap
    second came, and in the next year it fades to zero.
    """
    jd = np.asarray(date[0] + date[1])
    seconds = np.zeros(jd.shape)
    if not (jd > SURELY_PAST).any():
        return seconds
    end = end_of_utc()
    share = 1 - smooth_step((jd - end) / erfa.DJY, *_CHANGE_TO_UT1)
    # The extra day is for a date in UT1, which may lie on the other side of the end.
    rows = (jd > end - 1) & (share > 0)
    if rows.any():
        tt_minus_utc = tt_minus_utc_on(np.array(end - erfa.DJM0))
        tt_days = np.asarray(days_from_j2000(*shifted(date, tt_minus_utc)))
        seconds[rows] = share[rows] * (tt_minus_utc - delta_t_on(tt_days[rows]))
    return seconds


def delta_t_error(year: Array) -> Array:
    """Return the standard error of Delta T in seconds."""
    # The listed errors span six powers of ten, so their logarithms are interpolated.
    years, errors = np.transpose(_ERRORS)
    seconds = np.exp(np.interp(year, years, np.log(errors)))

    # Earlier, Delta T is known from eclipses, and before -500 hardly at all.
    from_eclipses = 0.8 * ((year - 1820) / 100) ** 2
    in_antiquity = np.maximum(from_eclipses, _random_walk(-500 - year))
    seconds = np.where(year < years[0], in_antiquity, seconds)

    if (year > years[-1]).any():
        # The table ends with a year of predictions.
        last_measured = 1999 + rotation_table().days[-1] / erfa.DJY
        seconds = np.hypot(seconds, _random_walk(year - last_measured))
    return seconds


def _random_walk(years: Array) -> Array:
    """Return the error ``years`` beyond the last measurement, after Huber (2000)."""
    years = np.maximum(years, 0)
    return 0.36525 * years * np.sqrt(years * 0.058 / 3 * (1 + years / 2500))
