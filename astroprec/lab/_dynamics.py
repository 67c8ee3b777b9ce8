"""The dynamical equations of precession."""

from math import atan2, cos, hypot, sin, sqrt
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from numpy.polynomial import chebyshev, polynomial

from .._core import Array, as_finite_scalar, require
from ..precession import Ecliptic, PolynomialPrecession, published
from ._earth import EARTH_MODELS, RATE, EarthModel, get_earth, rate_terms
from ._ecliptics import get_ecliptic

_CENTURIES = 10.0
# Fitted but then dropped, so that they do not leak into the terms that are kept.
_EXTRA_POWERS = 7
_CONSTANTS = {"P03rev": published.P03REV2_EQUATOR, "LC": published.LC_EQUATOR}


def solve_precession(
    ecliptic: Any = "P03",
    earth: str | EarthModel = "P03",
    r0: u.Quantity | None = None,
    u0: u.Quantity | None = None,
    epsilon0: u.Quantity | None = None,
    *,
    degree: int | None = None,
    name: str = "solved",
) -> PolynomialPrecession:
    """Derive a precession model from an ecliptic, an Earth model and two rates.

    This integrates Eq. 10 of Liu & Capitaine (2017) over the years 1000 to 3000.

    Parameters
    ----------
    ecliptic : str, pair of `~astropy.units.Quantity`, or table, optional
        One of P03, IAU1976, IAU2000, W94, B03, VSOP2000, F03, HF04, St82, LC (or
        DE422) and INPOP10a; or ``(P_a, Q_a)`` as `~astroprec.PolynomialPrecession`
        takes them; or the result of `fit_ecliptic`.
    earth : str or `EarthModel`, optional
        RE (rigid), NREt (with tides), NREtJ2d (and a J2 rate), P03, P03rev, LC or
        IAU2006J2; or your own.
    r0, u0 : `~astropy.units.Quantity`, optional
        The total precession rates in longitude and obliquity at J2000, such as
        ``5038.481507 * u.arcsec / u.hyr``. The defaults are P03's, except that the
        Earth models P03rev and LC bring those of the precession of the same name.
    epsilon0 : `~astropy.units.Quantity`, optional
        The obliquity at J2000. The default is P03's.
    degree : int, optional
        The highest power of t that is kept. The default is 5, as in the published
        models, or more if J2 needs it.
    name : str, optional
        The new model's name.

    Returns
    -------
    `~astroprec.PolynomialPrecession`
        The solution's Taylor series about J2000, for use in any frame.

    Examples
    --------
    >>> from astroprec import lab
    >>> lab.solve_precession().coefficients["psi_a"][2].round(6)
    <Quantity -1.079007 arcsec>
    """
    poles, earth = get_ecliptic(ecliptic), get_earth(earth)
    psi_a, omega_a = next(
        (known for key, known in _CONSTANTS.items() if earth is EARTH_MODELS[key]),
        published.P03_EQUATOR,
    )
    rates = (
        psi_a[1] if r0 is None else as_finite_scalar(r0, RATE, "r0"),
        omega_a[1] if u0 is None else as_finite_scalar(u0, RATE, "u0"),
    )
    obliquity = (
        omega_a[0]
        if epsilon0 is None
        else as_finite_scalar(epsilon0, u.arcsec, "epsilon0")
    )
    # Outside these, a unit is surely wrong, and the series would not converge.
    if not 10 < obliquity / 3600 < 40:
        raise ValueError(f"epsilon0 must be near 23.44 degrees, not {epsilon0}.")
    if not (0 < rates[0] < 10_000 and abs(rates[1]) < 100):
        raise ValueError(
            "r0 and u0 must be near 5038 and 0 arcsec a century (u.arcsec / u.hyr), "
            f"not {rates[0]:g} and {rates[1]:g}."
        )
    if degree is None:
        degree = max(5, len(earth.j2) + 2)
    elif not isinstance(degree, int | np.integer) or not 1 <= degree <= 15:
        raise ValueError(f"degree must be an integer from 1 to 15, not {degree!r}.")

    series = _integrate(poles, earth, rates, obliquity, degree + _EXTRA_POWERS)
    series[0], series[1] = (0, obliquity), rates
    return PolynomialPrecession(
        *series[: degree + 1].T * u.arcsec,
        *(terms * u.arcsec for terms in poles),
        name=name,
        reference="astroprec.lab.solve_precession",
    )


def _integrate(
    poles: Ecliptic,
    earth: EarthModel,
    rates: tuple[float, float],
    obliquity: float,
    degree: int,
) -> Array:
    """Return the terms of psi_A and omega_A from t**2 on, in rows by power."""
    solve_ivp = require("scipy.integrate", "lab").solve_ivp
    epsilon_0, start_rates = obliquity * erfa.DAS2R, np.multiply(rates, erfa.DAS2R)
    terms = rate_terms(earth)
    # Indexed by power, then longitude or obliquity, then term
    table = np.zeros((max(len(earth.j2), 3), 2, len(terms)))
    for index, term in enumerate(terms):
        for side, coefficients in enumerate((term.longitude, term.obliquity)):
            table[: len(coefficients), side, index] = coefficients
    table *= 1e-6 * erfa.DAS2R
    # The first term goes as cos(obliquity), like both of the unknown constants.
    table[0, :, 0] = start_rates - table[0].sum(axis=1)
    table /= [term.f(epsilon_0) for term in terms]

    def excess_rate(t: float, excess: Array) -> Array:
        # The uniform motion is taken out, which keeps more digits.
        psi, omega = excess + start_rates * t + (0, epsilon_0)
        P, Q = (polynomial.polyval(t, series) * erfa.DAS2R for series in poles)
        # Vondrák et al. (2010), Eq. 3
        cos_pi, lean = sqrt(1 - P * P - Q * Q), P * sin(psi) - Q * cos(psi)
        sin_part = P * cos(psi) + Q * sin(psi)
        cos_part = cos_pi * sin(omega) - lean * cos(omega)
        chi = atan2(sin_part, cos_part)
        epsilon = atan2(
            hypot(sin_part, cos_part), cos_pi * cos(omega) + lean * sin(omega)
        )

        factors = [term.f(epsilon) for term in terms]
        r_psi, r_epsilon = np.dot(polynomial.polyval(t, table), factors)
        along = r_psi * sin(epsilon)
        psi_rate = (along * cos(chi) - r_epsilon * sin(chi)) / sin(omega)
        omega_rate = r_epsilon * cos(chi) + along * sin(chi)
        return np.array([psi_rate, omega_rate]) - start_rates

    x = chebyshev.chebpts1(80)[40:]
    halves = []
    for end in (-_CENTURIES, _CENTURIES):
        solution = solve_ivp(
            excess_rate,
            (0, end),
            [0, 0],
            "DOP853",
            x * end,
            rtol=1e-13,
            atol=1e-17,
            max_step=1,
        )
        if not solution.success:
            raise ValueError(
                f"The equations could not be integrated: {solution.message}"
            )
        halves.append(solution.y.T)
    series = polynomial.polyfit(np.r_[-x, x], np.vstack(halves), range(2, degree + 1))
    return series * erfa.DR2AS / _CENTURIES ** np.arange(degree + 1)[:, np.newaxis]
