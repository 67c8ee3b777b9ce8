"""Models given as polynomials for the two poles."""

from collections.abc import Mapping
from typing import Any, Self

import astropy.units as u
import erfa
import numpy as np
from numpy.polynomial import polynomial

from .._core import Array, as_quantity
from ._base import PRESENT_ERA, Precession
from ._coefficients import P03_ECLIPTIC, Coefficients
from ._geometry import FRAME_BIAS, pole_from_xy

_POLYNOMIAL_NAMES = ("psi_a", "omega_a", "P_a", "Q_a")


class PolynomialPrecession(Precession):
    """A precession model from your own coefficients.

    Each polynomial is an angular `~astropy.units.Quantity` array that holds the
    coefficients of 1, t, t², ..., with t in Julian centuries of TT from J2000.

    Parameters
    ----------
    psi_a : `~astropy.units.Quantity`
        Precession along the J2000 ecliptic. The constant term is zero.
    omega_a : `~astropy.units.Quantity`
        Inclination of the equator to the J2000 ecliptic. The constant term is the
        obliquity at J2000.
    P_a, Q_a : `~astropy.units.Quantity`, optional
        The ecliptic pole's x and -y, with zero constant terms. The default is the
        IAU 2006 ecliptic.
    name : str, optional
        What the model is called when it is printed.
    years : tuple of float, optional
        The first and last Julian epochs at which the model is valid.
    reference : str, optional
        The publication, or other source, that the model comes from.

    Examples
    --------
    >>> import astropy.units as u
    >>> import astroprec as ap
    >>> ap.PolynomialPrecession(
    ...     psi_a=[0, 5038.4815, -1.079] * u.arcsec,
    ...     omega_a=[84381.406, -0.0258, 0.0513] * u.arcsec,
    ...     name="quadratic",
    ...     years=(1900, 2100),
    ... )
    <precession model quadratic>
    """

    _bias = FRAME_BIAS

    def __init__(
        self,
        psi_a: u.Quantity,
        omega_a: u.Quantity,
        P_a: u.Quantity | None = None,
        Q_a: u.Quantity | None = None,
        *,
        name: str = "custom",
        years: tuple[float, float] = PRESENT_ERA,
        reference: str = "",
    ) -> None:
        super().__init__(name, years, reference)
        if (P_a is None) != (Q_a is None):
            raise TypeError(
                "Give both P_a and Q_a, or give neither to use IAU 2006's ecliptic."
            )
        if P_a is None:
            P_a, Q_a = P03_ECLIPTIC * u.arcsec
        given = zip(_POLYNOMIAL_NAMES, (psi_a, omega_a, P_a, Q_a), strict=True)
        self._arcseconds = {
            angle: checked_coefficients(value, angle) for angle, value in given
        }

        # With a zero-padded column for each polynomial, one call evaluates all four.
        longest = max(len(terms) for terms in self._arcseconds.values())
        self._radians = np.zeros((longest, len(_POLYNOMIAL_NAMES)))
        for column, terms in enumerate(self._arcseconds.values()):
            self._radians[: len(terms), column] = np.multiply(terms, erfa.DAS2R)

        self._epsilon_0 = self._arcseconds["omega_a"][0] * erfa.DAS2R
        self._to_j2000_ecliptic = erfa.rx(self._epsilon_0, self._bias)

    @property
    def coefficients(self) -> dict[str, u.Quantity]:
        """The four polynomials, as keyword arguments that this class accepts."""
        return {name: terms * u.arcsec for name, terms in self._arcseconds.items()}

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return the poles that the polynomials give."""
        psi, omega, P, Q = polynomial.polyval(t, self._radians)
        # Both poles are first found in the axes of the J2000 ecliptic.
        equator = erfa.s2c(np.pi / 2 - psi, np.pi / 2 - omega)
        ecliptic = pole_from_xy(P, -Q)
        return (
            erfa.ufunc.trxp(self._to_j2000_ecliptic, equator),
            erfa.ufunc.trxp(self._to_j2000_ecliptic, ecliptic),
        )

    def _to_dict(self) -> dict[str, Any] | None:
        # If a subclass computes its poles differently, the numbers do not define it.
        if type(self).compute_poles is not PolynomialPrecession.compute_poles:
            return None
        return self._numbers()

    def _numbers(self) -> dict[str, Any]:
        """Return what a file stores. Old files rely on these keys and units."""
        return {
            "class": "PolynomialPrecession",
            "name": self.name,
            "years": list(map(float, self.years)),
            "reference": self.reference,
            **{name: list(terms) for name, terms in self._arcseconds.items()},
        }

    @classmethod
    def _from_dict(cls, saved: Mapping[str, Any]) -> Self:
        return cls(
            *(saved[name] * u.arcsec for name in _POLYNOMIAL_NAMES),
            name=saved["name"],
            years=saved["years"],
            reference=saved["reference"],
        )


def checked_coefficients(value: Any, name: str) -> Coefficients:
    """Check the polynomial ``name``, and return its coefficients in arcseconds."""
    terms = as_quantity(value, u.arcsec, name).value
    if np.ndim(terms) != 1 or len(terms) == 0 or not np.isfinite(terms).all():
        raise ValueError(
            f"{name} must be a one-dimensional array of finite coefficients, "
            f"not {value!r}."
        )
    if name == "omega_a":
        # Outside this range of degrees, the unit is wrong or the term is missing.
        if not 1 < terms[0] / 3600 < 89:
            raise ValueError(
                "omega_a must start with its constant term, the obliquity at J2000 "
                f"(about 84381.406 arcsec), not {terms[0]} arcsec."
            )
    elif terms[0] != 0:
        raise ValueError(
            f"{name} must start with its constant term, which is 0, not {terms[0]} "
            "arcsec. Put a 0 before the coefficient of t."
        )
    return tuple(terms.tolist())
