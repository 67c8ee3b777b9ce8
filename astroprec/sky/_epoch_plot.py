"""The plot of how well each year fits a set of observations."""

from typing import TYPE_CHECKING

import numpy as np

from ..precession import Precession
from ._epoch_observations import Observations
from ._epoch_search import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The inset reaches this many standard errors to each side of the best year.
_INSET_ERRORS = 8


def plot_misfit(
    ax: "Axes",
    observations: Observations,
    solutions: list[Solution],
    span: tuple[float, float],
    scan_model: Precession,
    model: Precession,
) -> None:
    """Draw the misfit over the whole span, and in an inset near the first solution."""
    best = solutions[0]
    years = np.union1d(np.linspace(*span, 500), [each.year for each in solutions])
    degrees = np.degrees(observations.misfit(years, scan_model))
    ax.plot(years, degrees)
    for solution in solutions:
        style = "-" if solution is best else ":"
        # The lines stop below the inset.
        ax.axvline(solution.year, ymax=0.48, color="tab:red", linestyle=style, lw=0.8)
    ax.set(
        xlabel="Year (0 is 1 BCE)",
        ylabel="Mean absolute residual (deg)",
        xlim=span,
        # The upper half is kept clear for the inset.
        ylim=(0, 2.1 * degrees.max()),
    )

    inset = ax.inset_axes((0.3, 0.62, 0.5, 0.3))
    reach = _INSET_ERRORS * best.year_error
    first, last = np.clip([best.year - reach, best.year + reach], *span)
    years = np.linspace(first, last, 81)
    # Here the misfit is the one that least squares minimizes, without the outliers.
    residuals = observations.residuals(years, model)[:, best.is_used]
    weights = best.sigma[best.is_used] ** -2
    rms = np.sqrt(np.average(residuals**2, axis=1, weights=weights))
    inset.plot(years, 60 * np.degrees(rms))
    inset.set_xlim(first, last)
    inset.axvline(best.year, color="tab:red", linewidth=0.8)
    error = best.year_error
    inset.axvspan(
        best.year - error, best.year + error, color="tab:red", alpha=0.15, lw=0
    )
    inset.set_title("The best year, and its standard error", size=9)
    inset.set_ylabel("rms (arcmin)", size=8)
    inset.tick_params(labelsize=8)
    inset.ticklabel_format(useOffset=False)
