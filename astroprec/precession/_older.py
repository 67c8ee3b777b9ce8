"""Models that older publications and programs used."""

import erfa
import numpy as np
from numpy.polynomial import chebyshev, polynomial

from .._core import Array, centuries
from . import _older_coefficients as published
from ._base import MatrixPrecession
from ._geometry import FRAME_BIAS


def _turned(*steps: tuple[str, Array | float]) -> Array:
    """Return the frame bias, followed by rotations about the named axes."""
    matrix = FRAME_BIAS
    for axis, angle in steps:
        matrix = getattr(erfa.ufunc, f"r{axis}")(angle, matrix)
    return matrix


class Owen1990(MatrixPrecession):
    """Owen's long-term model, which JPL Horizons uses far from the present."""

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        x = centuries(jd1, jd2) / 40
        interval = np.clip(np.rint(np.nan_to_num(x) / 2), -2, 2).astype(int)
        terms = np.radians(published.OWEN).T[..., interval + 2]
        psi, omega, chi, obliquity = chebyshev.chebval(x - 2 * interval, terms, False)
        start = 84381.448 * erfa.DAS2R
        return _turned(("x", start), ("z", -psi), ("x", -omega), ("z", chi)), obliquity


class _AlongEcliptic(MatrixPrecession):
    """A model that moves the ecliptic, and then the equinox along it."""

    _terms: list[Array]

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        t = centuries(jd1, jd2) / 10
        p, obliquity, tilt, node = (polynomial.polyval(t, c) for c in self._terms)
        ecliptic = ("x", self._terms[1][0]), ("z", node), ("x", tilt)
        return _turned(*ecliptic, ("z", -node - p), ("x", -obliquity)), obliquity


class Laskar1986(_AlongEcliptic):
    """Laskar's polynomials of degree ten."""

    _terms = [
        np.multiply(terms, erfa.DAS2R if index < 2 else 1)
        for index, terms in enumerate(published.LASKAR)
    ]


class Simon1994(_AlongEcliptic):
    """The model of Simon et al., in the form that truncation harms least."""

    _terms = [np.multiply(terms, erfa.DAS2R) for terms in published.SIMON]


class Newcomb(MatrixPrecession):
    """Newcomb's precession from J2000, without FK4's equinox offset and E-terms."""

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        start, t = (erfa.epb(erfa.DJ00, 0) - 1850) / 1000, centuries(jd1, jd2)
        terms = np.array(published.NEWCOMB) @ start ** np.arange(3) * erfa.DAS2R
        zeta, theta, z = polynomial.polyval(t * (erfa.DJY / erfa.DTY / 10), terms.T)
        obliquity = polynomial.polyval(t + 1, published.NEWCOMB_OBLIQUITY) * erfa.DAS2R
        return _turned(("z", -zeta), ("y", theta), ("z", -z)), obliquity
