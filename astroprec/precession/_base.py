"""The base of all precession models."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np

from .._core import Array, Model, centuries
from ..evaluation import cached_property, evaluate
from ..timescales import Instants, only_where, parse_time
from ._angles import PrecessionAngles, derive_angles
from ._geometry import FRAME_BIAS, axes_from_poles, poles_from_axes
from ._uncertainty import estimate_error

# The years in which most models are valid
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
        The first and last Julian epochs at which the model is valid.
    reference : str
        The publication, or other source, that the model comes from.

    Examples
    --------
    >>> import astroprec as ap
    >>> model = ap.get_precession("LC")
    >>> model.years, model.reference
    ((1000, 3000), 'Liu & Capitaine 2017, Eq. 20')
    >>> ap.MeanEquatorial(equinox="J2100", precession=model)
    <MeanEquatorial Frame (equinox=J2100.000, precession=LC)>

    :doc:`/dynamics` shows a subclass.
    """

    _kind = "precession"
    _advice = "Use the model 'Vondrak2011', which holds for J2000 ± 200,000 years."

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Compute the two poles. This is the only method that a new model must define.

        The poles must be smooth over a few days, because they are interpolated. They
        must depend only on ``t``, because they are cached. Several threads may call the
        method at once. For sidereal time, it is called for dates all the way from J2000
        to the date that was asked for.

        Parameters
        ----------
        t : `~numpy.ndarray`
            Julian centuries of TT from J2000.

        Returns
        -------
        equator, ecliptic : `~numpy.ndarray`
            The north poles of the mean equator and of the ecliptic, as ICRS unit
            vectors of shape ``t.shape + (3,)``.

        Examples
        --------
        >>> import numpy as np
        >>> import astroprec as ap
        >>> equator, ecliptic = ap.get_precession("LC").compute_poles(np.array([1.0]))
        >>> equator.round(5)
        array([[ 9.7100e-03, -1.1000e-04,  9.9995e-01]])
        """
        raise NotImplementedError(
            f"The precession model {self.name!r} must define compute_poles(self, t)."
        )

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        """Return the bias-precession matrix and the mean obliquity, given TT."""
        t = np.asarray(centuries(jd1, jd2))
        # A user's compute_poles gets a one-dimensional array: never empty, never NaN.
        is_finite = np.isfinite(t)
        if t.size and is_finite.all():
            poles = self._checked_poles(t.flatten()).reshape(2, *t.shape, 3)
        else:
            poles = np.full((2, *t.shape, 3), np.nan)
            if is_finite.any():
                poles[:, is_finite] = self._checked_poles(t[is_finite])
        return axes_from_poles(*poles)

    def _checked_poles(self, t: Array) -> Array:
        """Call `compute_poles`, and raise an error if its result cannot be right."""
        must_return = f"compute_poles of the precession model {self.name!r} must return"
        # A copy, in case the user's code changes its argument.
        result = self.compute_poles(t.copy())
        try:
            poles = np.array(result, dtype=float)
            has_right_shape = poles.shape == (2, len(t), 3)
        except (TypeError, ValueError):
            has_right_shape = False
        if not has_right_shape:
            raise ValueError(
                f"{must_return} two arrays of shape t.shape + (3,), here "
                f"{(len(t), 3)}. For a pole that is fixed, use np.broadcast_to."
            )

        with np.errstate(invalid="ignore"):
            length, poles = erfa.ufunc.pn(poles)
        is_met_by_requirement = {
            "finite unit vectors": (np.abs(length - 1) < 1e-7).all(axis=0),
            "two different poles": (poles[0] != poles[1]).any(axis=-1),
        }
        for requirement, is_met in is_met_by_requirement.items():
            if not is_met.all():
                row = is_met.argmin()
                raise ValueError(
                    f"{must_return} {requirement}, but at t = {t[row]:.10g} it gives "
                    f"{result[0][row]} and {result[1][row]}."
                )
        return poles

    # The frame bias and the obliquity at J2000. The built-in models state their own.
    @cached_property
    def _bias(self) -> Array:
        matrix, _ = self._axes(np.array(erfa.DJ00), np.zeros(()))
        return matrix

    @cached_property
    def _epsilon_0(self) -> float:
        _, obliquity = self._axes(np.array(erfa.DJ00), np.zeros(()))
        return float(obliquity)

    def _angles(self, jd1: Array, jd2: Array) -> dict[str, Array]:
        """Return the fields of `PrecessionAngles` in radians, given TT."""
        return derive_angles(self._axes, self._bias, self._epsilon_0, jd1, jd2)

    def _checked(self, time: Any) -> Instants:
        """Read a time argument, and warn if it is outside the model's years."""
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
        time : `~astropy.time.Time` or str
            The dates. Text is read by `parse_time`.

        Returns
        -------
        equator, ecliptic : `~numpy.ndarray`
            ICRS unit vectors, of shape ``time.shape + (3,)``.

        Examples
        --------
        >>> import astroprec as ap
        >>> equator, ecliptic = ap.get_precession("Vondrak2011").poles("2560 BCE")
        >>> equator.round(3)
        array([-0.361, -0.204,  0.91 ])
        """
        instants = self._checked(parse_time(time))
        with np.errstate(invalid="ignore"):
            equator, ecliptic = poles_from_axes(*self._axes(*instants.tt))
        return instants.expand(equator, 1), instants.expand(ecliptic, 1)

    def uncertainty(self, time: Any) -> u.Quantity:
        """Estimate the error that the model makes in a star's place of date.

        The estimate is also meant for dates outside the model's years, so they cause
        no warning. :ref:`uncertainty` gives the method.

        Parameters
        ----------
        time : `~astropy.time.Time` or str
            The dates. Text is read by `parse_time`.

        Returns
        -------
        `~astropy.units.Quantity`
            The likely angle of rotation between the model's axes and the true ones. A
            rotation moves no star by more than its angle.

        Examples
        --------
        >>> import astroprec as ap
        >>> print(f"{ap.get_precession('Vondrak2011').uncertainty('2560 BCE'):.0f}")
        17 arcsec
        """
        instants = Instants(parse_time(time))
        # Masked dates are computed as J2000, and masked again in the result.
        jd1, jd2 = only_where(np.isfinite(centuries(*instants.tt)), instants.tt)
        t = np.asarray(centuries(jd1, jd2))
        matrix, _ = self._axes(jd1, jd2)
        error = estimate_error(matrix.reshape(-1, 3, 3), t.ravel())
        return instants.angle(error.reshape(t.shape))

    def matrix(self, time: Any) -> Array:
        """Return the matrix from the ICRS to the mean equator and equinox of date.

        Parameters
        ----------
        time : `~astropy.time.Time` or str
            The dates. Text is read as the frames read it: see :ref:`dates`.

        Returns
        -------
        `~numpy.ndarray`
            Of shape ``time.shape + (3, 3)``. It includes the frame bias.

        Examples
        --------
        >>> import astroprec as ap
        >>> print(ap.get_precession("Vondrak2011").matrix("J-2500").round(3))
        [[ 0.465  0.809  0.36 ]
         [-0.809  0.553 -0.197]
         [-0.359 -0.2    0.912]]
        """
        instants = self._checked(time)
        return instants.expand(evaluate(mean_matrix, instants.tt, self), 2)

    def angles(self, time: Any) -> PrecessionAngles:
        """Return the precession angles.

        Parameters
        ----------
        time : `~astropy.time.Time` or str
            The dates. Text is read as the frames read it: see :ref:`dates`.

        Returns
        -------
        `PrecessionAngles`
            Each angle has the shape of ``time``.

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
        """Return the rotation of `matrix` as a vector.

        The vector points along the axis of the rotation, and its length is the angle.

        Parameters
        ----------
        time : `~astropy.time.Time` or str
            The dates. Text is read as the frames read it: see :ref:`dates`.

        Returns
        -------
        `~astropy.units.Quantity`
            Of shape ``time.shape + (3,)``, with the sign that `erfa.rm2v` gives.

        Examples
        --------
        >>> import astroprec as ap
        >>> print(ap.get_precession("IAU2006").rotation_vector("J2100").round(1))
        [    0.   2003.7 -4613.6] arcsec
        """
        instants = self._checked(time)
        with np.errstate(invalid="ignore"):
            vector = erfa.rm2v(evaluate(mean_matrix, instants.tt, self))
        return instants.angle(vector, 1)


class MatrixPrecession(Precession):
    """A model that is published as a matrix.

    A subclass defines ``_axes``, and the poles follow from that. Going the usual way,
    from the poles to the matrix, would change the matrix in its last digits.
    """

    _bias = FRAME_BIAS

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return the poles, from the model's matrix and obliquity."""
        return poles_from_axes(*self._axes(np.array(erfa.DJ00), t * erfa.DJC))


# The other packages reach the private methods of a model through these functions.


def mean_axes(jd1: Array, jd2: Array, model: Precession) -> tuple[Array, Array]:
    """Return the bias-precession matrix and the mean obliquity, given TT."""
    return model._axes(jd1, jd2)


def precession_angles(jd1: Array, jd2: Array, model: Precession) -> dict[str, Array]:
    """Return the fields of `PrecessionAngles` in radians, given TT."""
    return model._angles(jd1, jd2)


def mean_matrix(jd1: Array, jd2: Array, model: Precession) -> Array:
    """Return the bias-precession matrix alone, given TT."""
    return model._axes(jd1, jd2)[0]


def mean_obliquity(jd1: Array, jd2: Array, model: Precession) -> Array:
    """Return the mean obliquity alone, given TT."""
    return model._axes(jd1, jd2)[1]
