"""The forecast of the celestial pole's offsets from IAU 2006, and its error.

Offsets are complex numbers, dX + i dY, in radians. Dates are TT days from J2000.
docs/vlbi.rst describes the method, and shows how well it does.
"""

import erfa
import numpy as np

from .._core import Array
from ..rotation import OffsetTable
from ._free_core import fit_pole

FORECAST_YEARS = 10
# The days after the last observation for which the forecast is tabulated
LEAD_DAYS: Array = np.r_[1 : FORECAST_YEARS * erfa.DJY, FORECAST_YEARS * erfa.DJY]

_UAS = 1e-6 * erfa.DAS2R
# Before 1995, the IERS's own series differ from each other by 0.5 to 17 mas, far more
# than their errors. Those rows are fitted only if the table would else be too short.
_GOOD_FROM_DAY = (1995 - 2000) * erfa.DJY
_LEAST_SPAN_DAYS = 5 * erfa.DJY
# The daily values are smoothed from a few sessions a week; every fifth is enough.
_ROW_STEP = 5
# How far the daily values scatter about any smooth curve
_SCATTER = 130 * _UAS

# What follows are expected sizes, not coefficients: the table decides those. The sizes
# keep a short or noisy table from giving a wild trend.
_POLYNOMIAL_SIZE = 1000 * _UAS  # of the coefficients of 1, t and t², in centuries
# The 18.6-year, annual and semiannual nutations: period in days, and size of the error
_NUTATION_ERRORS = {6798.38: 40 * _UAS, 365.26: 15 * _UAS, 182.62: 15 * _UAS}
# The mean offset and the free core nutation wander by about this much in a year.
_YEARLY_STEP_OF_MEAN = 15 * _UAS
_YEARLY_STEP_OF_CIRCLE = 30 * _UAS

# What is known at the last observation fades by a factor e in these times.
_RESIDUAL_MEMORY_DAYS = 7
_CIRCLE_MEMORY_DAYS = 10 * erfa.DJY

# Hindcasts start this many days before the last observation. The step is no simple
# fraction of a year or of the free core nutation's period.
_HINDCAST_AGES = np.arange(160, 15 * erfa.DJY, 160)
# Their misses are averaged between these lead times, in days.
_LEAD_BINS = np.r_[0, 10, 60, np.arange(1, FORECAST_YEARS + 1) * erfa.DJY]


def stated_errors(table: OffsetTable) -> Array:
    """Return the table's errors, with the usual scatter where it gives none."""
    return np.where(table.errors > 0, table.errors, _SCATTER)


def forecast(table: OffsetTable, lead_days: Array) -> Array:
    """Return the offsets at ``lead_days`` after the table's last day."""
    last_day = table.days[-1]
    first_day = max(table.days[0], min(_GOOD_FROM_DAY, last_day - _LEAST_SPAN_DAYS))
    years = int((last_day - first_day) / erfa.DJY) + 1
    knots = last_day + np.arange(-years, 1) * erfa.DJY

    # Count back from the last row, so that the newest observation is always used.
    rows = np.flatnonzero(table.days >= first_day)[::-_ROW_STEP]
    errors = np.hypot(stated_errors(table)[rows], _SCATTER)
    terms, sizes = _smooth_terms(table.days[rows], knots)
    fit = fit_pole(
        table.days[rows],
        table.offsets[rows],
        (errors, errors),
        knots,
        terms,
        term_sizes=sizes,
        amplitude_step=_YEARLY_STEP_OF_CIRCLE,
    )

    def fitted(lead: Array) -> Array:
        days = last_day + lead
        smooth = _smooth_terms(days, knots)[0] @ fit.coefficients
        # The circle's phase drifts unpredictably, so its expected value shrinks.
        fading = np.exp(-lead / _CIRCLE_MEMORY_DAYS)
        return smooth + fading * fit.free_core_nutation(days)

    # Starting from the last residual keeps the pole from jumping.
    residual = table.offsets[-1] - fitted(np.zeros(1))
    return fitted(lead_days) + residual * np.exp(-lead_days / _RESIDUAL_MEMORY_DAYS)


def _smooth_terms(days: Array, knots: Array) -> tuple[Array, Array]:
    """Return a column for each term of IAU 2006's error, and the expected sizes."""
    t = (days - knots[-1]) / erfa.DJC
    columns = [np.ones_like(t), t, t**2]
    sizes = [_POLYNOMIAL_SIZE] * len(columns)
    for period, size in _NUTATION_ERRORS.items():
        phase = erfa.D2PI * days / period
        columns += [np.sin(phase), np.cos(phase)]
        sizes += [size, size]
    # A random walk: the mean may change during each year, and then stays.
    for year_end in knots[1:]:
        columns.append(np.clip((days - year_end) / erfa.DJY, -1, 0))
        sizes.append(_YEARLY_STEP_OF_MEAN)
    return np.transpose(columns), np.array(sizes)


def forecast_errors(table: OffsetTable) -> Array:
    """Return the rms error of the forecast at `LEAD_DAYS`, judged by hindcasts.

    A hindcast is a forecast from an earlier day, compared with the table's later rows.
    """
    leads, misses = [], []
    for age in _HINDCAST_AGES:
        earlier = table.until(table.days[-1] - age)
        if len(earlier.days) == 0:
            break
        later = slice(len(earlier.days), None)
        lead = table.days[later] - earlier.days[-1]
        leads.append(lead)
        misses.append(np.abs(forecast(earlier, lead) - table.offsets[later]))

    if not leads:
        # The table is too short for any hindcast; expect no gain over IAU 2006.
        size = np.sqrt(np.mean(np.abs(table.offsets) ** 2 + stated_errors(table) ** 2))
        return np.full(len(LEAD_DAYS), size)

    lead, miss = np.concatenate(leads), np.concatenate(misses)
    counts = np.histogram(lead, _LEAD_BINS)[0]
    squares = np.histogram(lead, _LEAD_BINS, weights=miss**2)[0]
    # The error cannot shrink with time. This also fills the bins that are empty.
    rms = np.maximum.accumulate(np.sqrt(squares / np.maximum(counts, 1)))
    centres = (_LEAD_BINS[:-1] + _LEAD_BINS[1:]) / 2
    return np.interp(LEAD_DAYS, centres, rms)
