"""Testing and revising a model, by solving the equations of precession again."""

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

_TESTED_ANGLES = ("psi_a", "omega_a", "epsilon_a", "chi_a")
# The most that a term in t**2 may differ. Capitaine et al. (2004) accept a few tens of
# microarcseconds, and reject 488.
_TOLERANCE = 100 * u.uas


def taylor_series(model: Precession) -> dict[str, Array]:
    """Return the coefficients of 1 to t**5, in arcseconds, of the basic angles."""
    # Fit over four centuries each way. The higher powers are fitted too, and then
    # dropped, so that they do not distort the lower ones.
    t = 4 * chebyshev.chebpts1(60)
    angles = precession_angles(np.full_like(t, erfa.DJ00), t * erfa.DJC, model)
    return {
        name: polynomial.polyfit(t, angles[name] * erfa.DR2AS, 10)[:6]
        for name in (*_TESTED_ANGLES, "P_a", "Q_a")
    }


def _solve_like(
    series: dict[str, Array],
    earth: Any,
    *,
    r0_change: float = 0,
    u0_change: float = 0,
    name: str = "solved",
) -> PolynomialPrecession:
    """Solve with the ecliptic, rates and obliquity of a model's `taylor_series`."""
    # The fitted constants are only nearly zero, and the solver needs them to be zero.
    ecliptic = [np.r_[0, series[angle][1:]] * u.arcsec for angle in ("P_a", "Q_a")]
    return solve_precession(
        ecliptic,
        earth,
        r0=(series["psi_a"][1] + r0_change) * RATE,
        u0=(series["omega_a"][1] + u0_change) * RATE,
        epsilon0=series["omega_a"][0] * u.arcsec,
        name=name,
    )


def _best_earth(series: dict[str, Array]) -> str:
    """Return the name of the Earth model that best gives psi_A's t**2 and t**3."""

    def misfit(earth: str) -> float:
        solved = _solve_like(series, earth).coefficients["psi_a"].value
        # Round to a microarcsecond, so that the first of two equal fits is chosen.
        return round(np.abs(solved - series["psi_a"])[2:4].sum(), 6)

    return min(EARTH_MODELS, key=misfit)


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
        As for `solve_precession`. By default, each named Earth model is tried, and the
        one that fits best is used.

    Returns
    -------
    `~astropy.table.QTable`
        A row for each ``power`` of t from 1 to 5. The columns ``psi_a``, ``omega_a``,
        ``epsilon_a`` and ``chi_a`` are the solution's coefficient minus the model's.
        ``meta["earth"]`` names the Earth model, and ``meta["consistent"]`` is true if
        the t² terms agree to 100 µas. If only ``psi_a`` disagrees, the authors may
        simply have used a different Earth model, as for IAU1976.

    Examples
    --------
    >>> from astroprec import lab
    >>> test = lab.dynamical_consistency("F03")
    >>> test.meta["consistent"], test["omega_a"][1].round()
    (False, <Quantity -2694. uas>)
    """
    model = get_precession(model)
    given = taylor_series(model)
    if earth is None:
        earth = _best_earth(given)
    solved = taylor_series(_solve_like(given, earth))
    table = QTable({"power": np.arange(1, 6)})
    for name in _TESTED_ANGLES:
        table[name] = (solved[name] - given[name])[1:] * u.arcsec << u.uas
    squared_terms = [table[name][1] for name in _TESTED_ANGLES]
    table.meta = {
        "model": str(model),
        "earth": str(earth),
        "consistent": all(abs(term) < _TOLERANCE for term in squared_terms),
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
        A result of `fit_offsets`, usually for a straight line. Only its terms in ``t``
        are used.
    model : str or `~astroprec.Precession`, optional
        The model that the offsets were measured from, if the fit does not record it.
    earth : str or `EarthModel`, optional
        As for `dynamical_consistency`.
    name : str, optional
        The new model's name.

    Returns
    -------
    `~astroprec.PolynomialPrecession`
        The revised model. It has the standard frame bias: the constant terms of the
        fit are not applied.

    Examples
    --------
    >>> from astroprec import lab
    >>> offsets = lab.pole_offsets("IAU2006", start="1990-01-01", stop="2020-01-01")
    >>> revised = lab.revise_precession(lab.fit_offsets(offsets, "linear"))
    >>> revised
    <precession model IAU2006 revised>
    >>> print(f"{revised.coefficients['psi_a'][1]:.3f} a century")
    5038.483 arcsec a century
    """
    if not {"term", "dX", "dY"} <= set(getattr(fit, "colnames", ())):
        raise TypeError("fit must be a table from fit_offsets.")
    recorded = fit.meta.get("precession")
    if model is None and recorded is None:
        raise ValueError("The fit does not record its precession model; give model=.")
    model = get_precession(recorded if model is None else model)
    if recorded is not None and model != get_precession(recorded):
        raise ValueError(
            f"The fit is of offsets from {recorded}, not from model={model}."
        )

    series = taylor_series(model)
    (slopes,) = fit[fit["term"] == "t"]
    dX, dY = (slopes[column].to_value(u.arcsec) for column in ("dX", "dY"))
    # To first order, X = psi_A sin(epsilon_0), and Y = omega_A - epsilon_0.
    r0_change = dX / np.sin(series["omega_a"][0] * erfa.DAS2R)
    if earth is None:
        earth = _best_earth(series)
    return _solve_like(
        series,
        earth,
        r0_change=r0_change,
        u0_change=dY,
        name=name or f"{model} revised",
    )
