"""The base of all nutation models."""

from collections.abc import Callable
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np

from .._core import Array, JulianDate, Model
from ..evaluation import evaluate
from ..precession import Precession
from ..timescales import Instants

# The years in which IAU 2000A, the best series that there is, can be trusted
BEST_YEARS = (-13_000, 17_000)


class NutationAngles(NamedTuple):
    """The nutation angles, referred to the ecliptic of date.

    Examples
    --------
    >>> import astroprec as ap
    >>> delta_psi, delta_epsilon = ap.get_nutation("IAU2006").angles("J2000")
    >>> print(f"{delta_psi:.3f}, {delta_epsilon:.3f}")
    -13.932 arcsec, -5.769 arcsec
    """

    delta_psi: u.Quantity
    """Nutation in longitude."""
    delta_epsilon: u.Quantity
    """Nutation in obliquity."""


class Nutation(Model):
    """A nutation model. Get one from `get_nutation`.

    Like a `Precession`, it has a ``name``, a ``reference`` and its ``years``.

    Examples
    --------
    >>> import astroprec as ap
    >>> model = ap.get_nutation("IAU1980")
    >>> model.reference, model.years
    ('Seidelmann 1982', (-10000, 14000))
    """

    _kind = "nutation"
    _advice = (
        "The nutation model 'IAU2006' serves from -13000 to 17000. Further out its "
        "error grows, to 10 arcsec by -30000; from there on, 'none' is as good."
    )

    def _series(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        """Return the two angles, given TT."""
        raise NotImplementedError("Get a nutation model from get_nutation.")

    def _angles_at(self, tt: JulianDate) -> Array:
        """Return the two angles along a last axis, by the cheapest accurate means."""
        return evaluate(nutation_angles, tt, self, may_keep=True)

    def _check_partner(self, precession: Precession) -> None:
        """Raise if the model makes no sense with ``precession``."""

    def angles(self, time: Any) -> NutationAngles:
        """Return the nutation in longitude and obliquity.

        Parameters
        ----------
        time : `~astropy.time.Time` or what it accepts
            The dates.

        Returns
        -------
        `NutationAngles`

        Examples
        --------
        >>> import astroprec as ap
        >>> angles = ap.get_nutation("IAU2006").angles(["J2000", "J2010"])
        >>> print(angles.delta_psi.round(1))
        [-13.9  16.4] arcsec
        """
        instants = Instants(time)
        instants.check(self)
        angles = self._angles_at(instants.tt)
        return NutationAngles(
            delta_psi=instants.angle(angles[..., 0]),
            delta_epsilon=instants.angle(angles[..., 1]),
        )


def from_series(
    name: str, series: Callable[..., Any], years: tuple[int, int], reference: str
) -> Nutation:
    """Return the model whose angles are ``series(jd1, jd2)``."""
    model = Nutation(name, years, reference)
    # Set on the instance, so that all these models are of the one public class.
    vars(model)["_series"] = series
    return model


def check_pair(precession: Precession, nutation: Nutation) -> None:
    """Raise if the two models do not go together."""
    nutation._check_partner(precession)


def nutation_at(model: Nutation, tt: JulianDate) -> Array:
    """Return `nutation_angles` for dates of any shape, by the cheapest means."""
    return model._angles_at(tt)


def nutation_angles(jd1: Array, jd2: Array, model: Nutation) -> Array:
    """Return the nutation in longitude and obliquity, along a last axis."""
    angles = np.empty((*jd2.shape, 2))
    angles[..., 0], angles[..., 1] = model._series(jd1, jd2)
    return angles
