"""The date at which positions of stars were observed."""

from typing import TYPE_CHECKING, Any

import astropy.units as u
import numpy as np
from astropy.table import QTable
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning

from .._core import with_mask
from ..orientation import models_for
from ..precession import Precession
from ..timescales import Instants, read_year_range, warn_once
from ._epoch_observations import Observations
from ._epoch_plot import plot_misfit
from ._epoch_search import Solution, find_solutions, refine

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Typical residuals above this are too large for observations, even by eye.
_NO_FIT = np.radians(3)


def fit_epoch(
    stars: Any,
    *,
    ra: u.Quantity | None = None,
    dec: u.Quantity | None = None,
    lon: u.Quantity | None = None,
    lat: u.Quantity | None = None,
    error: u.Quantity | None = None,
    precession: str | Precession | None = None,
    years: Any = (-15_000, 10_000),
    ax: "Axes | None" = None,
) -> QTable:
    """Find the year in which the positions of some stars were observed.

    Precession and the stars' own motions are fitted by least squares, without the
    values that look like copyists' errors. **An error that all the longitudes share
    cannot be told from a change of date**: 1° is 72 years. The year's stated error
    leaves out every such shared error. See :ref:`dating`.

    Parameters
    ----------
    stars : list of str or `~astropy.coordinates.SkyCoord`
        The stars, by name or by their modern positions and motions.
    ra, dec, lon, lat : `~astropy.units.Quantity`, optional
        The observed angles, on the mean equator or ecliptic of the unknown date. Give
        any of the four. A value that is NaN or masked is left out.
    error : `~astropy.units.Quantity`, optional
        The standard error of an observation, as an angle on the sky, for all the stars
        or for each. The default is the scatter of the residuals. If that scatter is
        clearly larger than ``error``, it is used, with a warning.
    precession : optional
        The model. The default is chosen by the year that is found.
    years : pair of int or text, optional
        The first and last year to search. The default is almost one cycle of
        precession, after which the positions nearly repeat.
    ax : `matplotlib.axes.Axes`, optional
        Where to draw the misfit against the year.

    Returns
    -------
    `~astropy.table.QTable`
        A row for each ``star``: its name, or its index if it has none. Each coordinate
        has a column such as ``dec_residual``, which is observed minus computed, as an
        angle on the sky. ``outlier`` marks the stars of which a value was left out.

        ``meta`` has the ``year``, a float in which 0 is 1 BCE; its standard error
        ``year_error``; the ``rms`` of the residuals that were used; the ``precession``;
        and a list of any ``other_years`` that fit about as well.

    Warns
    -----
    AstropyUserWarning
        If no year fits, or if several fit about equally well. Of those, the one nearest
        to AD 1 is returned.

    Examples
    --------
    Five of Hipparchus's declinations:

    >>> import astropy.units as u
    >>> from astroprec import sky
    >>> stars = ["Aldebaran", "Regulus", "Spica", "Arcturus", "Antares"]
    >>> fit = sky.fit_epoch(stars, dec=[9.75, 20.667, 0.6, 31, -19] * u.deg)
    >>> print(f"{fit.meta['year']:.0f} ± {fit.meta['year_error']:.0f}")
    -118 ± 16
    """
    angles = {"ra": ra, "dec": dec, "lon": lon, "lat": lat}
    observations = Observations(stars, angles, error)
    span = read_year_range(years, "years")

    # The search needs a model that holds over the whole span. Each solution is then
    # refined with the model that was asked for, or that suits its year.
    scan_model = models_for(span)[0]
    solutions = _inside(find_solutions(observations, scan_model, *span), span)
    best, *others = sorted(solutions, key=lambda solution: abs(solution.year))
    model = models_for((best.year, best.year), precession)[0]
    (best,) = _inside([refine(observations, model, best.year, *span)], span)

    Instants(Time(best.year, format="jyear", scale="tt")).check(model)
    warn_once(_doubts(observations, best, others), AstropyUserWarning)
    if ax is not None:
        plot_misfit(ax, observations, [best, *others], span, scan_model, model)

    table = _residual_table(stars, observations, best)
    rms = np.sqrt(np.mean(best.residuals[best.is_used] ** 2))
    table.meta = {
        "year": best.year,
        "year_error": float(best.year_error),
        "rms": (rms * u.rad).to(u.deg),
        "precession": str(model),
        "other_years": [solution.year for solution in others],
    }
    return table


def _inside(solutions: list[Solution], span: tuple[float, float]) -> list[Solution]:
    """Drop the solutions that only ran into an end of the span."""
    first, last = span
    inside = [solution for solution in solutions if first < solution.year < last]
    if not inside:
        raise ValueError(
            f"The fit is best in {solutions[0].year:.0f}, at an end of the search from "
            f"{first} to {last}. Widen `years=`, or check the angles and their units."
        )
    return inside


def _doubts(
    observations: Observations, best: Solution, others: list[Solution]
) -> list[str]:
    """Return the reasons to distrust the result."""
    doubts = []
    if np.median(np.abs(best.residuals[observations.is_observed])) > _NO_FIT:
        doubts.append(
            "No year fits: most residuals are over 3 deg. Check the names, the angles "
            "and their units."
        )
    if others:
        listed = " and ".join(f"{solution.year:.0f}" for solution in others)
        doubts.append(
            f"More than one year fits: {best.year:.0f}, which is returned, and "
            f"{listed}. Add observations, or narrow the search with `years=`."
        )
    if observations.has_errors:
        ratio = np.max((best.sigma / observations.errors)[best.is_used])
        if ratio > 1:
            doubts.append(
                f"The residuals scatter {ratio:.2g} times as much as the stated error, "
                "so the error of the year follows their scatter."
            )
    return doubts


def _residual_table(stars: Any, observations: Observations, best: Solution) -> QTable:
    table = QTable({"star": np.arange(len(observations.stars))})
    if isinstance(stars, str | list | tuple | np.ndarray):
        names = np.array(stars, dtype=object)
        if isinstance(names.flat[0], str):
            table["star"] = (
                np.broadcast_to(names, observations.shape).ravel().astype(str)
            )
    for name, radians in zip(observations.coordinates, best.residuals, strict=True):
        is_missing = np.isnan(radians)
        degrees = np.degrees(radians) * u.deg
        column = f"{name}_residual"
        table[column] = with_mask(degrees, is_missing if is_missing.any() else None)
        table[column].info.format = ".3f"
    table["outlier"] = (observations.is_observed & ~best.is_used).any(axis=0)
    return table
