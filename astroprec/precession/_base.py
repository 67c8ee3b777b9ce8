"""The base of all precession models."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np

from .._model import Model
from .._types import Array
from ..evaluation._smooth import evaluate
from ..timescales._instants import Instants
from ._angles import PrecessionAngles, derive_angles
from ._geometry import FRAME_BIAS, OBLIQUITY_J2000

PRESENT_ERA = (1000, 3000)


class Precession(Model):
    """A precession model: the poles of the mean equator and of the ecliptic.

    Get one from `get_precession`, or make a `P04` or a `PolynomialPrecession`.
    Models are immutable and hashable. Each has a ``name``, a ``reference``, and
    ``years``: the first and last Julian epochs at which it holds.
    """

    _kind = "precession"
    _advice = "Use precession='Vondrak2011', which holds for J2000 ± 200,000 years."
    _bias: Array = FRAME_BIAS
    _epsilon_0: float = OBLIQUITY_J2000

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        """Return the bias-precession matrix and the mean obliquity, given TT."""
        raise NotImplementedError

    def _angles(self, jd1: Array, jd2: Array) -> dict[str, Array]:
        return derive_angles(self._axes, self._bias, self._epsilon_0, jd1, jd2)

    def _checked(self, time: Any) -> Instants:
        instants = Instants(time)
        instants.check(self)
        return instants

    @property
    def bias(self) -> Array:
        """The matrix from the ICRS to the model's mean equator and equinox of J2000."""
        return self._bias.copy()

    def matrix(self, time: Any) -> Array:
        """Return the matrix from the ICRS to the mean equator and equinox of date.

        Parameters
        ----------
        time : `~astropy.time.Time` or what it accepts
            The dates.

        Returns
        -------
        `~numpy.ndarray`
            Of shape ``time.shape + (3, 3)``. It includes the frame bias.
        """
        instants = self._checked(time)
        return instants.expand(evaluate(mean_matrix, instants.tt, self), 2)

    def angles(self, time: Any) -> PrecessionAngles:
        """Return the precession angles.

        Parameters
        ----------
        time : `~astropy.time.Time` or what it accepts
            The dates.

        Examples
        --------
        >>> import astroprec as ap
        >>> print(f"{ap.get_precession('LC').angles('J2100').psi_a:.6f}")
        5037.424661 arcsec
        """
        instants = self._checked(time)
        with np.errstate(invalid="ignore"):
            angles = self._angles(*np.broadcast_arrays(*instants.tt))
        return PrecessionAngles(
            **{name: instants.angle(angle) for name, angle in angles.items()}
        )

    def rotation_vector(self, time: Any) -> u.Quantity:
        """Return `matrix` as a vector along its axis, as long as its angle.

        Parameters
        ----------
        time : `~astropy.time.Time` or what it accepts
            The dates.

        Returns
        -------
        `~astropy.units.Quantity`
            Of shape ``time.shape + (3,)``, in the sense of `erfa.rm2v`.
        """
        instants = self._checked(time)
        with np.errstate(invalid="ignore"):
            vector = erfa.rm2v(evaluate(mean_matrix, instants.tt, self))
        return instants.angle(vector, 1)

    def __reduce__(self) -> tuple[Any, ...]:
        from ._registry import get_precession

        return get_precession, (self.name,)


def mean_matrix(jd1: Array, jd2: Array, model: Precession) -> Array:
    """Return the bias-precession matrix, in the form that ``evaluate`` takes."""
    return model._axes(jd1, jd2)[0]
