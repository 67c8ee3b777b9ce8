"""The curve of Delta T = TT - UT1, continuous over all time.

From the past to the future it is made of a parabola, a joining cubic, splines fitted to
eclipses, the IERS table, another joining cubic, and the parabola again.
"""

from typing import NamedTuple

import erfa
import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyval

from .._core import Array, JulianDate, days_from_j2000, shifted
from ._delta_t_splines import SPLINES
from ._iers import RotationTable, interpolate, rotation_table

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


def _past_pieces() -> Array:
    """Return the cubics from the parabola to the IERS table, one in each row."""
    oldest = _Cubic(*SPLINES[0])
    slope = oldest.linear / (oldest.last_year - oldest.first_year)
    start_of_splines = _End(oldest.first_year, oldest.constant, slope)
    return np.array([_join(_on_parabola(_JOIN_START), start_of_splines), *SPLINES])


def _future_piece(table: RotationTable) -> _Cubic:
    """Return the cubic from the end of the IERS table to the parabola."""
    last_day, last_value = table.days[-1], table.delta_t[-1]
    # The slope is taken over a whole year, so that the seasons do not affect it.
    year_before = np.interp(last_day - erfa.DJY, table.days, table.delta_t)
    end_of_table = _End(
        2000 + last_day / erfa.DJY, last_value, last_value - year_before
    )
    return _join(end_of_table, _on_parabola(_JOIN_END))


_PAST = _past_pieces()
# The published splines meet only to their rounding of 1 ms, and the last misses the
# IERS table by 0.4 s. So each piece is made to end with the value that begins the next.
_PAST_END_VALUES = np.r_[_PAST[1:, 2], _PAST[-1, 2:].sum()]
_TABLE_NEEDED_FROM = _Cubic(*SPLINES[-1]).first_year


def _piecewise(pieces: Array, end_values: Array, year: Array) -> Array:
    """Evaluate rows of cubics, each tilted so that it reaches its end value."""
    index = np.searchsorted(pieces[1:, 0], year, side="right")
    first, last, constant, _, quadratic, cubic = pieces[index].T
    linear = end_values[index] - (constant + quadratic + cubic)
    x = (year - first) / (last - first)
    return constant + x * (linear + x * (quadratic + x * cubic))


def delta_t_at(tt: JulianDate) -> Array:
    """Return Delta T in seconds."""
    days = np.asarray(days_from_j2000(*tt))
    year = np.asarray(2000 + days / erfa.DJY)
    if ((year <= _JOIN_START) | (year >= _JOIN_END)).all():
        return np.asarray(polyval(year, _PARABOLA.coef))
    pieces, end_values = _PAST, _PAST_END_VALUES
    is_tabulated = np.zeros(days.shape, dtype=bool)
    seconds = np.empty(days.shape)

    # Reading the IERS table takes time, so it is done only for dates that need it.
    if ((year >= _TABLE_NEEDED_FROM) & (year < _JOIN_END)).any():
        table = rotation_table()
        seconds = interpolate(days, table.days, table.delta_t)
        is_tabulated = (days >= table.days[0]) & (days <= table.days[-1])
        if is_tabulated.all():
            return seconds
        pieces = np.array([*pieces, _future_piece(table)])
        end_values = np.r_[end_values[:-1], table.delta_t[0], _PARABOLA(_JOIN_END)]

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
