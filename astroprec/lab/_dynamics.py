"""Solving the dynamical equations of precession, for the years 1000 to 3000."""

from collections.abc import Sequence
from math import atan2, cos, hypot, sin, sqrt
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from numpy.polynomial import chebyshev, polynomial

from .._core import Array, as_finite_scalar, require
from ..precession import Ecliptic, PolynomialPrecession, published
from ._earth import EARTH_MODELS, RATE, EarthModel, Term, get_earth, rate_terms
from ._ecliptics import get_ecliptic

_CENTURIES_EACH_WAY = 10.0
# These higher powers are fitted and then dropped, so that they do not distort the
# terms that are kept.
_EXTRA_POWERS = 7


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
        The motion of the ecliptic. Give one of the names P03, IAU1976, IAU2000, W94,
        B03, VSOP2000, F03, HF04, St82, LC (or DE422) and INPOP10a; or ``(P_a, Q_a)`` as
        `~astroprec.PolynomialPrecession` takes them; or the result of `fit_ecliptic`.
    earth : str or `EarthModel`, optional
        Your own Earth model, or one of these names: RE (a rigid Earth), NREt (with
        tides), NREtJ2d (with tides and a rate of J2), or P03, P03rev, LC or IAU2006J2
        (the Earth model behind the precession of that name).
    r0, u0 : `~astropy.units.Quantity`, optional
        The total precession rates in longitude and obliquity at J2000, such as
        ``5038.481507 * u.arcsec / u.hyr``. The defaults are P03's. With the Earth model
        P03rev or LC, they are those of the precession of the same name.
    epsilon0 : `~astropy.units.Quantity`, optional
        The obliquity at J2000. The default is P03's.
    degree : int, optional
        The highest power of t that is kept. The default is 5, as in the published
        models. It is more if the Earth model's J2 has powers above the third.
    name : str, optional
        The new model's name.

    Returns
    -------
    `~astroprec.PolynomialPrecession`
        The Taylor series of the solution about J2000. Any frame accepts this model.

    Examples
    --------
    >>> from astroprec import lab
    >>> lab.solve_precession().coefficients["psi_a"][2].round(6)
    <Quantity -1.079007 arcsec>
    """
    ecliptic = get_ecliptic(ecliptic)
    earth = get_earth(earth)
    start = _starting_values(earth, r0, u0, epsilon0)
    if degree is None:
        # A term of J2 in t**n gives psi_A a term in t**(n + 1). One more is kept.
        degree = max(5, len(earth.j2) + 2)
    elif not isinstance(degree, int | np.integer) or not 1 <= degree <= 15:
        raise ValueError(f"degree must be an integer from 1 to 15, not {degree!r}.")

    coefficients = _integrate(ecliptic, earth, start, degree + _EXTRA_POWERS)
    coefficients[0] = 0, start.epsilon0
    coefficients[1] = start.r0, start.u0
    psi_a, omega_a = coefficients[: degree + 1].T
    return PolynomialPrecession(
        psi_a * u.arcsec,
        omega_a * u.arcsec,
        ecliptic.P_a * u.arcsec,
        ecliptic.Q_a * u.arcsec,
        name=name,
        reference="astroprec.lab.solve_precession",
    )


class _Start(NamedTuple):
    """The constants of integration at J2000, in arcseconds and centuries."""

    r0: float
    u0: float
    epsilon0: float


def _starting_values(earth: EarthModel, r0: Any, u0: Any, epsilon0: Any) -> _Start:
    """Check the user's constants of integration, and fill in the missing ones."""
    if earth is EARTH_MODELS["P03rev"]:
        default = published.P03REV2_EQUATOR
    elif earth is EARTH_MODELS["LC"]:
        default = published.LC_EQUATOR
    else:
        default = published.P03_EQUATOR

    start = _Start(default.psi_a[1], default.omega_a[1], default.omega_a[0])
    if r0 is not None:
        start = start._replace(r0=as_finite_scalar(r0, RATE, "r0"))
    if u0 is not None:
        start = start._replace(u0=as_finite_scalar(u0, RATE, "u0"))
    if epsilon0 is not None:
        start = start._replace(
            epsilon0=as_finite_scalar(epsilon0, u.arcsec, "epsilon0")
        )

    # Outside these ranges a unit is surely wrong, and the series would not converge.
    if not 10 < start.epsilon0 / 3600 < 40:
        raise ValueError(f"epsilon0 must be near 23.44 degrees, not {epsilon0}.")
    if not (0 < start.r0 < 10_000 and abs(start.u0) < 100):
        raise ValueError(
            "r0 and u0 must be near 5038 and 0 arcsec a century (u.arcsec / u.hyr), "
            f"not {start.r0:g} and {start.u0:g}."
        )
    return start


def _integrate(
    ecliptic: Ecliptic, earth: EarthModel, start: _Start, degree: int
) -> Array:
    """Return the coefficients of psi_A and omega_A in arcseconds, a row for each power.

    The rows for 1 and t are left at zero, because ``start`` gives them.
    """
    solve_ivp = require("scipy.integrate", "lab").solve_ivp
    epsilon_0 = start.epsilon0 * erfa.DAS2R
    start_rates = np.array([start.r0, start.u0]) * erfa.DAS2R
    terms = rate_terms(earth)
    rate_coefficients = _rate_coefficients(terms, start_rates, epsilon_0)

    def excess_rate(t: float, excess: Array) -> Array:
        # The unknowns are psi_A and omega_A less their uniform motion. These are small,
        # so the integration keeps more digits.
        psi, omega = excess + start_rates * t + (0, epsilon_0)
        chi, epsilon = _chi_and_obliquity(ecliptic, t, psi, omega)

        # The rates in longitude and obliquity, referred to the ecliptic of date
        factors = [term.factor(epsilon) for term in terms]
        r_psi, r_epsilon = np.dot(polynomial.polyval(t, rate_coefficients), factors)
        # The same motion, referred to the ecliptic of J2000: Liu & Capitaine's Eq. 10
        towards_equinox = r_psi * sin(epsilon)
        psi_rate = (towards_equinox * cos(chi) - r_epsilon * sin(chi)) / sin(omega)
        omega_rate = r_epsilon * cos(chi) + towards_equinox * sin(chi)
        return np.array([psi_rate, omega_rate]) - start_rates

    # Integrate from J2000 in each direction, and keep the values at Chebyshev nodes.
    positive_nodes = chebyshev.chebpts1(80)[40:]
    halves = []
    for end in (-_CENTURIES_EACH_WAY, _CENTURIES_EACH_WAY):
        solution = solve_ivp(
            excess_rate,
            t_span=(0, end),
            y0=[0, 0],
            method="DOP853",
            t_eval=positive_nodes * end,
            rtol=1e-13,
            atol=1e-17,
            max_step=1,
        )
        if not solution.success:
            raise ValueError(
                f"The equations could not be integrated: {solution.message}"
            )
        halves.append(solution.y.T)

    # Fit in a variable that runs from -1 to 1, and then scale to centuries.
    nodes = np.r_[-positive_nodes, positive_nodes]
    fitted = polynomial.polyfit(nodes, np.vstack(halves), range(2, degree + 1))
    powers = np.arange(degree + 1)[:, np.newaxis]
    return fitted * erfa.DR2AS / _CENTURIES_EACH_WAY**powers


def _rate_coefficients(
    terms: Sequence[Term], start_rates: Array, epsilon_0: float
) -> Array:
    """Return the polynomials in t that multiply each term's factor, in radians.

    The axes are the power of t, then longitude or obliquity, then the term.
    """
    longest = max(max(len(term.longitude), len(term.obliquity)) for term in terms)
    coefficients = np.zeros((longest, 2, len(terms)))
    for index, term in enumerate(terms):
        coefficients[: len(term.longitude), 0, index] = term.longitude
        coefficients[: len(term.obliquity), 1, index] = term.obliquity
    coefficients *= 1e-6 * erfa.DAS2R

    # Two constants are not in the terms: they are whatever makes up the total rates at
    # J2000. Both vary as cos(obliquity), so they go into the first term, which does.
    coefficients[0, :, 0] = start_rates - coefficients[0].sum(axis=1)
    return coefficients / [term.factor(epsilon_0) for term in terms]


def _chi_and_obliquity(
    ecliptic: Ecliptic, t: float, psi: float, omega: float
) -> tuple[float, float]:
    """Return chi_A and epsilon_A in radians, by Eq. 3 of Vondrák et al. (2010)."""
    P = polynomial.polyval(t, ecliptic.P_a) * erfa.DAS2R
    Q = polynomial.polyval(t, ecliptic.Q_a) * erfa.DAS2R
    cos_pi = sqrt(1 - P * P - Q * Q)
    # How far the ecliptic's pole has moved towards the equator's pole
    towards_pole = P * sin(psi) - Q * cos(psi)

    sin_epsilon_sin_chi = P * cos(psi) + Q * sin(psi)
    sin_epsilon_cos_chi = cos_pi * sin(omega) - towards_pole * cos(omega)
    sin_epsilon = hypot(sin_epsilon_sin_chi, sin_epsilon_cos_chi)
    cos_epsilon = cos_pi * cos(omega) + towards_pole * sin(omega)
    chi = atan2(sin_epsilon_sin_chi, sin_epsilon_cos_chi)
    return chi, atan2(sin_epsilon, cos_epsilon)
