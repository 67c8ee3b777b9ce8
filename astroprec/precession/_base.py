"""The base of all precession models."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np

from .._core import Array, Model, centuries
from ..evaluation import cached_property, evaluate
from ..timescales import Instants, only_where, read_time
from ._angles import PrecessionAngles, derive_angles
from ._geometry import FRAME_BIAS, axes_from_poles, poles_from_axes
from ._uncertainty import estimate_error

PRESENT_ERA = (1000, 3000)


class Precession(Model):
    """A precession model: the poles of the mean equator and of the ecliptic.

    Get one from `get_precession`, make a `P04` or a `PolynomialPrecession`, or
    write a subclass with `compute_poles`. Models are immutable and hashable.

    Parameters
    ----------
    name : str
        What the model is called.
    years : tuple of float
        The first and last Julian epochs at which it holds.
    reference : str
        Where it comes from.
    """

    _kind = "precession"
    _advice = "Use precession='Vondrak2011', which holds for J2000 ± 200,000 years."

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Compute the two poles: the one method that a new model defines.

        It must be smooth over a few days, depend on nothing that changes, and be safe
        to call from threads. Sidereal time needs it from J2000 to the date.

        Parameters
        ----------
        t : `~numpy.ndarray`
            Julian centuries of TT from J2000.

        Returns
        -------
        equator, ecliptic : `~numpy.ndarray`
            The north poles of the mean equator and of the ecliptic, as ICRS unit
            vectors of shape ``t.shape + (3,)``.
        """
        raise NotImplementedError(
            f"The precession model {self.name!r} must define compute_poles(self, t)."
        )

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        """Return the bias-precession matrix and the mean obliquity, given TT."""
        t = np.asarray(centuries(jd1, jd2))
        known = np.isfinite(t)
        if t.size and known.all():
            poles = self._checked_poles(t.flatten()).reshape(2, *t.shape, 3)
        else:
            poles = np.full((2, *t.shape, 3), np.nan)
            if known.any():
                poles[:, known] = self._checked_poles(t[known])
        return axes_from_poles(*poles)

    def _checked_poles(self, t: Array) -> Array:
        start = f"compute_poles of the precession model {self.name!r} must return"
        found = self.compute_poles(t.copy())
        try:
            poles = np.array(found, dtype=float)
        except (TypeError, ValueError):
            poles = np.empty(())
        if poles.shape != (2, len(t), 3):
            raise ValueError(
                f"{start} two arrays of shape t.shape + (3,), here {(len(t), 3)}. For "
                "a pole that is fixed, use np.broadcast_to."
            )
        with np.errstate(invalid="ignore"):
            length, poles = erfa.ufunc.pn(poles)
        for sound, what in (
            ((np.abs(length - 1) < 1e-7).all(axis=0), "finite unit vectors"),
            ((poles[0] != poles[1]).any(axis=-1), "two different poles"),
        ):
            if not sound.all():
                row = sound.argmin()
                raise ValueError(
                    f"{start} {what}, but at t = {t[row]:.10g} it gives "
                    f"{found[0][row]} and {found[1][row]}."
                )
        return poles

    @cached_property
    def _bias(self) -> Array:
        return self._axes(np.array(erfa.DJ00), np.zeros(()))[0]

    @cached_property
    def _epsilon_0(self) -> float:
        return float(self._axes(np.array(erfa.DJ00), np.zeros(()))[1])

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

    def poles(self, time: Any) -> tuple[Array, Array]:
        """Return the north poles of the mean equator and of the ecliptic.

        Parameters
        ----------
        time : `~astropy.time.Time` or text for `parse_time`
            The dates.

        Returns
        -------
        equator, ecliptic : `~numpy.ndarray`
            ICRS unit vectors, of shape ``time.shape + (3,)``.
        """
        instants = self._checked(read_time(time))
        with np.errstate(invalid="ignore"):
            equator, ecliptic = poles_from_axes(*self._axes(*instants.tt))
        return instants.expand(equator, 1), instants.expand(ecliptic, 1)

    def uncertainty(self, time: Any) -> u.Quantity:
        """Estimate the error that the model makes in a star's place of date.

        It serves outside the model's years too. :ref:`uncertainty` gives the method.

        Parameters
        ----------
        time : `~astropy.time.Time` or text for `parse_time`
            The dates.

        Returns
        -------
        `~astropy.units.Quantity`
            The angle by which the axes may be turned; no star is off by more.

        Examples
        --------
        >>> import astroprec as ap
        >>> print(f"{ap.get_precession('Vondrak2011').uncertainty('2560 BCE'):.0f}")
        17 arcsec
        """
        instants = Instants(read_time(time))
        jd1, jd2 = only_where(np.isfinite(centuries(*instants.tt)), instants.tt)
        t = np.asarray(centuries(jd1, jd2))
        error = estimate_error(self._axes(jd1, jd2)[0].reshape(-1, 3, 3), t.ravel())
        return instants.angle(error.reshape(t.shape))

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


class MatrixPrecession(Precession):
    """A model that is published as a matrix, which it keeps to the last bit."""

    _bias = FRAME_BIAS

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return the poles of the matrix."""
        return poles_from_axes(*self._axes(np.array(erfa.DJ00), t * erfa.DJC))


def mean_axes(jd1: Array, jd2: Array, model: Precession) -> tuple[Array, Array]:
    """Return the bias-precession matrix and the mean obliquity, given TT."""
    return model._axes(jd1, jd2)


def precession_angles(jd1: Array, jd2: Array, model: Precession) -> dict[str, Array]:
    """Return the fields of `PrecessionAngles`, in radians."""
    return model._angles(jd1, jd2)


def mean_matrix(jd1: Array, jd2: Array, model: Precession) -> Array:
    """Return the bias-precession matrix, in the form that ``evaluate`` takes."""
    return model._axes(jd1, jd2)[0]
