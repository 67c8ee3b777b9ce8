"""The parameterized P04 model of Capitaine, Wallace & Chapront (2005)."""

from collections.abc import Mapping
from typing import Any, Self

import astropy.units as u
import erfa
import numpy as np

from .._core import as_finite_scalar
from ._coefficients import P03_EQUATOR, P03_J2_RATE
from ._geometry import FRAME_BIAS
from ._polynomial import PolynomialPrecession

# The units in which the parameters are saved; a hectoyear is a Julian century.
_UNITS = {
    "dr0": u.arcsec / u.hyr,
    "du0": u.arcsec / u.hyr,
    "j2_rate": u.hyr**-1,
    "dxi0": u.arcsec,
    "deta0": u.arcsec,
    "dalpha0": u.arcsec,
}
_DEFAULTS = dict.fromkeys(_UNITS, 0.0) | {"j2_rate": P03_J2_RATE}


class P04(PolynomialPrecession):
    """IAU 2006 (P03) with other precession rates, J2 rate or frame bias.

    These are Eqs. 22 to 25 of Capitaine, Wallace & Chapront (2005), which are linear in
    the changes. With no arguments the model is P03, from its polynomials for psi_A,
    omega_A, P_A and Q_A.

    Parameters
    ----------
    dr0, du0 : `~astropy.units.Quantity`, optional
        Corrections to the precession rates in longitude and obliquity, such as
        ``1 * u.mas / u.hyr``. A hectoyear is a Julian century.
    j2_rate : `~astropy.units.Quantity`, optional
        The relative rate of change of the Earth's J2, (dJ2/dt)/J2. This is the value
        itself, not a correction. P03 has ``-2.7774e-6 / u.hyr``.
    dxi0, deta0 : `~astropy.units.Quantity`, optional
        Corrections to the ICRS X and Y of the pole at J2000.
    dalpha0 : `~astropy.units.Quantity`, optional
        Correction to the ICRS right ascension of the equinox at J2000.

    Examples
    --------
    >>> import astropy.units as u
    >>> import astroprec as ap
    >>> ap.P04(dr0=0.5 * u.mas / u.hyr, j2_rate=0 / u.hyr)
    <precession model P04(dr0=0.0005 arcsec / hyr, j2_rate=0 1 / hyr)>
    """

    def __init__(
        self,
        *,
        dr0: u.Quantity = 0,
        du0: u.Quantity = 0,
        j2_rate: u.Quantity = P03_J2_RATE / u.hyr,
        dxi0: u.Quantity = 0,
        deta0: u.Quantity = 0,
        dalpha0: u.Quantity = 0,
    ) -> None:
        given = dr0, du0, j2_rate, dxi0, deta0, dalpha0
        values = {
            name: as_finite_scalar(value, unit, name)
            for (name, unit), value in zip(_UNITS.items(), given, strict=True)
        }

        # Eq. 22 has terms in brackets that remove the effect of P03's own J2 rate.
        # Subtracting that rate here does the same, and avoids their rounding errors.
        j2_change = values["j2_rate"] - P03_J2_RATE
        psi_a, omega_a = map(np.array, P03_EQUATOR)
        psi_a[1] += values["dr0"]
        psi_a[2] += -0.0053 * values["du0"] + 2520.4 * j2_change
        psi_a[3] += -0.9 * j2_change
        omega_a[1] += values["du0"]

        # Move the equinox and the pole of J2000.
        bias = erfa.rz(values["dalpha0"] * erfa.DAS2R, FRAME_BIAS)
        bias = erfa.ry(values["dxi0"] * erfa.DAS2R, bias)
        bias = erfa.rx(-values["deta0"] * erfa.DAS2R, bias)
        self._bias = bias
        self._parameters = values

        # The name lists the parameters that differ from P03's.
        changes = ", ".join(
            f"{name}={value:.10g} {_UNITS[name]}"
            for name, value in values.items()
            if value != _DEFAULTS[name]
        )
        super().__init__(
            psi_a * u.arcsec,
            omega_a * u.arcsec,
            name=f"P04({changes})" if changes else "P04",
            reference="Capitaine et al. 2005, Eqs. 22-25",
        )

    @property
    def parameters(self) -> dict[str, u.Quantity]:
        """The six parameters, as keyword arguments that would make this model again."""
        return {name: value * _UNITS[name] for name, value in self._parameters.items()}

    def _numbers(self) -> dict[str, Any]:
        return {"class": "P04", **self._parameters}

    @classmethod
    def _from_dict(cls, saved: Mapping[str, Any]) -> Self:
        return cls(**{name: saved[name] * unit for name, unit in _UNITS.items()})
