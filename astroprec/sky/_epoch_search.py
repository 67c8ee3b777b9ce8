"""The search for the years that fit a set of observations."""

from typing import NamedTuple

import erfa
import numpy as np

from .._core import Array
from ..precession import Precession
from ._epoch_observations import Observations

# The scan for starting points has steps of this many years, in which no star's
# coordinates change by more than 3°.
_SCAN_STEP = 200
_MOST_STARTS, _MOST_ITERATIONS = 5, 30
# A residual beyond this many standard errors is taken for a mistake.
_OUTLIER_LIMIT = 3.5
# Among fewer observations of unknown error, a chance agreement could hide the scatter.
_LEAST_FOR_OUTLIERS = 5
# A coordinate needs this many observations to have a scatter of its own.
_LEAST_FOR_OWN_SCATTER = 10
# The standard deviation of normal errors, divided by their median absolute value
_SIGMA_PER_MEDIAN = 1.4826
# No scatter is taken to be smaller, so that exact data do not divide by zero.
_LEAST_SCATTER = 1e-3 * erfa.DAS2R


class Solution(NamedTuple):
    """A year that fits better than those near it. Arrays are by coordinate and star."""

    year: float
    year_error: float
    residuals: Array
    sigma: Array  # the standard error of each observation
    is_used: Array  # observed, and not an outlier


def find_solutions(
    observations: Observations, model: Precession, first: float, last: float
) -> list[Solution]:
    """Return the best solution between two years, and any others about as good."""
    # Declinations or a few stars can have several minima, so scan for them all.
    years = np.linspace(first, last, int(last - first) // _SCAN_STEP + 2)
    misfit = observations.misfit(years, model)
    padded = np.r_[np.inf, misfit, np.inf]
    is_minimum = (misfit <= padded[:-2]) & (misfit < padded[2:])
    # Half a step from a true minimum, the misfit is up to 1.5° higher.
    is_promising = is_minimum & (misfit < 3 * misfit.min() + np.radians(1.5))
    starts = years[is_promising][np.argsort(misfit[is_promising])][:_MOST_STARTS]
    solutions = [refine(observations, model, start, first, last) for start in starts]

    # All are judged by the errors of the closest fit. An outlier counts as if it lay
    # at the limit.
    misfit = observations.misfit(np.array([each.year for each in solutions]), model)
    closest = solutions[misfit.argmin()]
    limit = _outlier_limit(observations)
    chi_squared = np.array(
        [
            np.nansum(np.minimum((each.residuals / closest.sigma) ** 2, limit**2))
            for each in solutions
        ]
    )
    distinct: list[Solution] = []
    for index in np.argsort(chi_squared):
        solution = solutions[index]
        is_good = chi_squared[index] < chi_squared.min() + limit**2 / 2
        is_new = all(
            abs(solution.year - each.year) > each.year_error for each in distinct
        )
        if is_good and is_new:
            distinct.append(solution)
    return distinct


def refine(
    observations: Observations,
    model: Precession,
    year: float,
    first: float,
    last: float,
) -> Solution:
    """Return the solution near ``year``, by Gauss-Newton steps."""
    for _ in range(_MOST_ITERATIONS):
        residuals, rates = observations.linearized(year, model)
        solution = _solve_linear(observations, year, residuals, rates)
        # The rates hold only nearby, so a long step is cut short.
        step = np.clip(solution.year - year, -_SCAN_STEP, _SCAN_STEP)
        previous, year = year, float(np.clip(year + step, first, last))
        if abs(year - previous) < min(1e-3 * solution.year_error, 1):
            break
    residuals = observations.residuals(np.array([year]), model)[0]
    return solution._replace(year=year, residuals=residuals)


def _solve_linear(
    observations: Observations, year: float, residuals: Array, rates: Array
) -> Solution:
    """Fit residuals = rates * step by least squares, leaving out the outliers."""
    is_observed, limit = observations.is_observed, _outlier_limit(observations)
    if not observations.has_errors and is_observed.sum() < _LEAST_FOR_OUTLIERS:
        limit = np.inf

    # Start from medians, which outliers cannot spoil.
    steps = (residuals / rates)[is_observed]
    step = _weighted_median(steps, np.abs(rates / observations.errors)[is_observed])
    sigma = _sigma(
        observations, residuals - rates * step, is_observed, from_median=True
    )

    is_used = np.zeros_like(is_observed)
    for _ in range(_MOST_ITERATIONS):
        previous, is_used = is_used, np.abs(residuals - rates * step) < limit * sigma
        weights = (rates**2 / sigma**2)[is_used]
        step = np.average((residuals / rates)[is_used], weights=weights)
        sigma = _sigma(observations, residuals - rates * step, is_used)
        if (is_used == previous).all():
            break

    year_error = np.sum((rates**2 / sigma**2)[is_used]) ** -0.5
    if not observations.has_errors:
        # A scatter found from few residuals is itself uncertain. This approximates
        # the 68% point of Student's t distribution.
        year_error *= 1 + 0.6 / max(is_used.sum() - 1, 1)
    return Solution(year + step, year_error, residuals - rates * step, sigma, is_used)


def _outlier_limit(observations: Observations) -> float:
    """Return the limit in standard errors, which is wider if they are poorly known."""
    if observations.has_errors:
        return _OUTLIER_LIMIT
    return _OUTLIER_LIMIT * (1 + 4 / (observations.is_observed.sum() - 1))


def _sigma(
    observations: Observations,
    residuals: Array,
    is_used: Array,
    from_median: bool = False,
) -> Array:
    """Return the standard error of each observation, given the residuals' scatter."""
    sizes = np.abs(residuals / observations.errors)
    sigma = observations.errors.copy()
    for row in range(len(sizes)):
        if observations.is_observed[row].sum() >= _LEAST_FOR_OWN_SCATTER:
            sample = sizes[row, is_used[row]]
        else:
            sample = sizes[is_used]
        # Fitting the year takes one degree of freedom.
        freedom = max(len(sample) - 1, 1)
        if from_median:
            scatter = _SIGMA_PER_MEDIAN * np.sort(sample)[len(sample) // 2]
        else:
            scatter = np.sqrt(np.sum(sample**2) / freedom)

        # Stated errors stand, unless the scatter is larger than chance would make it.
        if not observations.has_errors:
            sigma[row] = max(scatter, _LEAST_SCATTER)
        elif scatter > 1 + 3 / np.sqrt(2 * freedom):
            sigma[row] *= scatter
    return sigma


def _weighted_median(values: Array, weights: Array) -> float:
    order = np.argsort(values)
    cumulative = np.cumsum(weights[order])
    return values[order][np.searchsorted(cumulative, cumulative[-1] / 2)]
