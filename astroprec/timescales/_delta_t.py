"""The curve of Delta T = TT - UT1, continuous over all time."""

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
# Standard errors by year: Morrison & Stephenson's (2004), then the IERS C04 series'
_ERRORS = (
    (1200, 30.752),
    (1300, 20),
    (1600, 20),
    (1700, 5),
    (1900, 0.1),
    (1962, 2e-3),
    (1995, 2e-5),
)


def _join(
    first: float, last: float, values: tuple[float, float], slopes: tuple[float, float]
) -> list[float]:
    """Return the spline row with the given values and yearly slopes at its ends."""
    rise = values[1] - values[0]
    start, end = (slope * (last - first) for slope in slopes)
    quadratic, cubic = 3 * rise - 2 * start - end, start + end - 2 * rise
    return [first, last, values[0], start, quadratic, cubic]


def _ancient_pieces() -> Array:
    first, last, value, rise, _, _ = SPLINES[0]
    join = _join(
        _JOIN_START,
        first,
        (_PARABOLA(_JOIN_START), value),
        (_PARABOLA.deriv()(_JOIN_START), rise / (last - first)),
    )
    return np.array([join, *SPLINES])


_ANCIENT = _ancient_pieces()
# The published rows meet only to their rounding of 1 ms, and the last misses
# the IERS series by 0.4 s, so each is made to end where the next begins.
_ANCIENT_ENDS = np.r_[_ANCIENT[1:, 2], _ANCIENT[-1, 2:].sum()]
_TABLE_NEEDED_FROM = SPLINES[-1][0]


def _future_piece(table: RotationTable) -> list[float]:
    year_before = np.interp(table.days[-1] - erfa.DJY, table.days, table.delta_t)
    return _join(
        2000 + table.days[-1] / erfa.DJY,
        _JOIN_END,
        (table.delta_t[-1], _PARABOLA(_JOIN_END)),
        (table.delta_t[-1] - year_before, _PARABOLA.deriv()(_JOIN_END)),
    )


def _piecewise(pieces: Array, ends: Array, year: Array) -> Array:
    """Evaluate cubic ``pieces``, each tilted to reach its value in ``ends``."""
    index = np.searchsorted(pieces[1:, 0], year, side="right")
    first, last, constant, _, quadratic, cubic = pieces[index].T
    linear = ends[index] - (constant + quadratic + cubic)
    x = (year - first) / (last - first)
    return constant + x * (linear + x * (quadratic + x * cubic))


def delta_t_at(tt: JulianDate) -> Array:
    """Return Delta T in seconds."""
    days = np.asarray(days_from_j2000(*tt))
    year = np.asarray(2000 + days / erfa.DJY)
    if ((year <= _JOIN_START) | (year >= _JOIN_END)).all():
        return np.asarray(polyval(year, _PARABOLA.coef))
    pieces, ends = _ANCIENT, _ANCIENT_ENDS
    tabulated = np.zeros(days.shape, dtype=bool)
    seconds = np.empty(days.shape)

    if ((year >= _TABLE_NEEDED_FROM) & (year < _JOIN_END)).any():
        table = rotation_table()
        seconds = interpolate(days, table.days, table.delta_t)
        tabulated = (days >= table.days[0]) & (days <= table.days[-1])
        if tabulated.all():
            return seconds
        pieces = np.array([*pieces, _future_piece(table)])
        ends = np.r_[ends[:-1], table.delta_t[0], _PARABOLA(_JOIN_END)]

    joined = (year > _JOIN_START) & (year < _JOIN_END)
    seconds[~joined] = polyval(year[~joined], _PARABOLA.coef)
    seconds[joined & ~tabulated] = _piecewise(pieces, ends, year[joined & ~tabulated])
    return seconds


def delta_t_at_ut1(ut1: JulianDate) -> Array:
    """Return Delta T in seconds, for dates known in UT1."""
    seconds = np.zeros(())
    # Each pass gains at least 3.7 digits, even a million years away.
    for _ in range(5):
        previous = seconds
        seconds = delta_t_at(shifted(ut1, seconds))
        if not (np.abs(seconds - previous) > 1e-5).any():
            break
    return seconds


def delta_t_error(year: Array) -> Array:
    """Return the standard error of Delta T in seconds."""
    years, errors = np.transpose(_ERRORS)
    seconds = np.exp(np.interp(year, years, np.log(errors)))
    eclipses = 0.8 * ((year - 1820) / 100) ** 2
    seconds = np.where(
        year < years[0], np.maximum(eclipses, _random_walk(-500 - year)), seconds
    )
    if (year > years[-1]).any():
        # The table ends with a year of predictions.
        last_measured = 1999 + rotation_table().days[-1] / erfa.DJY
        seconds = np.hypot(seconds, _random_walk(year - last_measured))
    return seconds


def _random_walk(years: Array) -> Array:
    """Return the error ``years`` beyond the last measurement, after Huber (2000)."""
    years = np.maximum(years, 0)
    return 0.36525 * years * np.sqrt(years * 0.058 / 3 * (1 + years / 2500))
