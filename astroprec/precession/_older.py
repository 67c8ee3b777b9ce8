"""Models that older publications and programs used."""

import erfa
import numpy as np
from numpy.polynomial import chebyshev, polynomial

from .._core import Array, centuries
from . import _older_coefficients as published
from ._base import MatrixPrecession
from ._coefficients import Coefficients
from ._geometry import FRAME_BIAS


def _bias_then(*rotations: tuple[str, Array | float]) -> Array:
    """Return the matrix of the frame bias, followed by each (axis, angle) in turn."""
    rotate_about = {"x": erfa.ufunc.rx, "y": erfa.ufunc.ry, "z": erfa.ufunc.rz}
    matrix = FRAME_BIAS
    for axis, angle in rotations:
        matrix = rotate_about[axis](angle, matrix)
    return matrix


class Owen1990(MatrixPrecession):
    """Owen's long-term model, which JPL Horizons uses far from the present."""

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        # The intervals are 80 centuries long, and numbered from -2 to 2. A date beyond
        # them uses the nearest. Within each, x runs from -1 to 1.
        half_intervals = centuries(jd1, jd2) / 40
        interval = np.rint(np.nan_to_num(half_intervals) / 2)
        interval = np.clip(interval, -2, 2).astype(int)
        x = half_intervals - 2 * interval

        # The shape is (degree, angle, ...): each date gets its own interval's series.
        coefficients = np.radians(published.OWEN).T[..., interval + 2]
        psi, omega, chi, obliquity = chebyshev.chebval(x, coefficients, tensor=False)
        epsilon_0 = 84381.448 * erfa.DAS2R
        matrix = _bias_then(("x", epsilon_0), ("z", -psi), ("x", -omega), ("z", chi))
        return matrix, obliquity


class _AlongEcliptic(MatrixPrecession):
    """A model that moves the ecliptic first, and then the equinox along it."""

    # In radians
    _polynomials: published.EclipticAngles

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        millennia = centuries(jd1, jd2) / 10
        p_a, epsilon_a, pi_a, Pi_a = (
            polynomial.polyval(millennia, terms) for terms in self._polynomials
        )
        matrix = _bias_then(
            ("x", self._polynomials.epsilon_a[0]),  # to the ecliptic of J2000
            ("z", Pi_a),  # along it, to the node of the ecliptic of date
            ("x", pi_a),  # to the ecliptic of date
            ("z", -Pi_a - p_a),  # back along that, to the equinox of date
            ("x", -epsilon_a),  # to the equator of date
        )
        return matrix, epsilon_a


def _in_radians(arcseconds: Coefficients) -> Coefficients:
    return tuple(term * erfa.DAS2R for term in arcseconds)


class Laskar1986(_AlongEcliptic):
    """Laskar's polynomials of degree ten."""

    # The other two are already in radians.
    _polynomials = published.LASKAR._replace(
        p_a=_in_radians(published.LASKAR.p_a),
        epsilon_a=_in_radians(published.LASKAR.epsilon_a),
    )


class Simon1994(_AlongEcliptic):
    """The model of Simon et al., from the angles that lose least by truncation."""

    _polynomials = published.EclipticAngles(*map(_in_radians, published.SIMON))


class Newcomb(MatrixPrecession):
    """Newcomb's precession from J2000, without FK4's equinox offset and E-terms."""

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        # Andoyer's expressions hold between any two epochs. Fix the first at J2000,
        # which they count in tropical millennia from B1850.
        start = (erfa.epb(erfa.DJ00, 0) - 1850) / 1000
        terms = np.array(published.NEWCOMB) @ start ** np.arange(3) * erfa.DAS2R

        t = centuries(jd1, jd2)
        tropical_millennia = t * (erfa.DJY / erfa.DTY / 10)
        zeta, theta, z = polynomial.polyval(tropical_millennia, terms.T)
        # The obliquity's polynomial counts its centuries from J1900.
        obliquity = polynomial.polyval(t + 1, published.NEWCOMB_OBLIQUITY) * erfa.DAS2R
        return _bias_then(("z", -zeta), ("y", theta), ("z", -z)), obliquity
