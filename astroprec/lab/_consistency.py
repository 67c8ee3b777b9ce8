"""Solving the equations again with a given model's own ingredients."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable
from numpy.polynomial import chebyshev, polynomial

from .._core import Array
from ..precession import (
    PolynomialPrecession,
    Precession,
    get_precession,
    precession_angles,
)
from ._dynamics import solve_precession
from ._earth import EARTH_MODELS, RATE, EarthModel

_TESTED = ("psi_a", "omega_a", "epsilon_a", "chi_a")
# Capitaine et al. (2004) accept a few tens of microarcseconds, and reject 488.
_CONSISTENT = 100 * u.uas


def taylor_series(model: Precession) -> dict[str, Array]:
    """Return the coefficients of 1 to t**5, in arcseconds, of the basic angles."""
    t = 4 * chebyshev.chebpts1(60)
    angles = precession_angles(np.full_like(t, erfa.DJ00), t * erfa.DJC, model)
    return {
        name: polynomial.polyfit(t, angles[name] * erfa.DR2AS, 10)[:6]
        for name in (*_TESTED, "P_a", "Q_a")
    }


def _solve_like(
    series: dict[str, Array],
    earth: Any,
    changes: tuple[float, float] = (0, 0),
    name: str = "solved",
) -> PolynomialPrecession:
    return solve_precession(
        [np.r_[0, series[angle][1:]] * u.arcsec for angle in ("P_a", "Q_a")],
        earth,
        r0=(series["psi_a"][1] + changes[0]) * RATE,
        u0=(series["omega_a"][1] + changes[1]) * RATE,
        epsilon0=series["omega_a"][0] * u.arcsec,
        name=name,
    )


def _best_earth(series: dict[str, Array]) -> str:
    def miss(earth: str) -> float:
        solved = _solve_like(series, earth).coefficients["psi_a"].value
        # Rounded to a microarcsecond, so that a tie goes to the first listed.
        return round(np.abs(solved - series["psi_a"])[2:4].sum(), 6)

    return min(EARTH_MODELS, key=miss)


def dynamical_consistency(
    model: str | Precession, earth: str | EarthModel | None = None
) -> QTable:
    """Test whether a model obeys the equations of precession.

    This is the test of Capitaine et al. (2004), Sect. 4.5: solve the equations with
    the model's own ecliptic, rates and obliquity, and compare the coefficients.

    Parameters
    ----------
    model : str or `~astroprec.Precession`
        Any precession model.
    earth : str or `EarthModel`, optional
        As for `solve_precession`. The default is the named one that fits best.

    Returns
    -------
    `~astropy.table.QTable`
        Solved minus given, for each ``power`` of t from 1 to 5, in ``psi_a``,
        ``omega_a``, ``epsilon_a`` and ``chi_a``. ``meta["earth"]`` names the Earth
        model, and ``meta["consistent"]`` is true if with it the t² terms agree to
        100 µas. A failure in ``psi_a`` alone may only mean that the authors' Earth
        model was another, as for IAU1976.

    Examples
    --------
    >>> from astroprec import lab
    >>> test = lab.dynamical_consistency("F03")
    >>> test.meta["consistent"], test["omega_a"][1].round()
    (False, <Quantity -2694. uas>)
    """
    model = get_precession(model)
    given = taylor_series(model)
    earth = _best_earth(given) if earth is None else earth
    solved = taylor_series(_solve_like(given, earth))
    table = QTable({"power": np.arange(1, 6)})
    for name in _TESTED:
        table[name] = (solved[name] - given[name])[1:] * u.arcsec << u.uas
    table.meta = {
        "model": str(model),
        "earth": str(earth),
        "consistent": all(abs(table[name][1]) < _CONSISTENT for name in _TESTED),
    }
    return table


def revise_precession(
    fit: QTable,
    model: str | Precession | None = None,
    earth: str | EarthModel | None = None,
    *,
    name: str | None = None,
) -> PolynomialPrecession:
    """Correct a model's rates by the slopes of its pole offsets, and solve again.

    This is the step from P03rev1 to P03rev2 in Capitaine et al. (2005), Eqs. 8 to 11.

    Parameters
    ----------
    fit : `~astropy.table.QTable`
        From `fit_offsets`. Its ``t`` terms are used, so a straight line is usual.
    model : str or `~astroprec.Precession`, optional
        The model that the offsets were measured from, if the fit does not record it.
    earth : str or `EarthModel`, optional
        As for `dynamical_consistency`.
    name : str, optional
        The new model's name.

    Returns
    -------
    `~astroprec.PolynomialPrecession`
        With the standard frame bias. Constant offsets are left as they are.
    """
    if not {"term", "dX", "dY"} <= set(getattr(fit, "colnames", ())):
        raise TypeError("fit must be a table from fit_offsets.")
    recorded = fit.meta.get("precession")
    if model is None and recorded is None:
        raise ValueError("The fit does not say which model it is of; give model=.")
    model = get_precession(recorded if model is None else model)
    if recorded is not None and model != get_precession(recorded):
        raise ValueError(
            f"The fit is of offsets from {recorded}, not from model={model}."
        )

    series = taylor_series(model)
    (slopes,) = fit[fit["term"] == "t"]
    dX, dY = (slopes[column].to_value(u.arcsec) for column in ("dX", "dY"))
    changes = dX / np.sin(series["omega_a"][0] * erfa.DAS2R), dY
    earth = _best_earth(series) if earth is None else earth
    return _solve_like(series, earth, changes, name or f"{model} revised")
