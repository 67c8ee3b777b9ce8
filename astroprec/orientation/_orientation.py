"""The Earth's orientation in space."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np

from .._core import Array
from ..evaluation import cached_property, evaluate
from ..nutation import (
    Nutation,
    check_pair,
    get_nutation,
    nutation_at,
)
from ..precession import Precession, get_precession, mean_axes, mean_matrix
from ..timescales import Instants, polar_motion
from ._axes import (
    Axes,
    cio_locator,
    matrices_of_date,
    origins_between,
    terrestrial_matrix,
)


class Orientation:
    """The Earth's orientation at given times, under the chosen models.

    Matrices take ICRS vectors to the axes named, and have the shape
    ``time.shape + (3, 3)``. Each quantity is computed when it is asked for.

    Parameters
    ----------
    time : `~astropy.time.Time` or what it accepts
        The dates.
    precession : str or `Precession`, optional
        The precession model.
    nutation : str or `Nutation`, optional
        The nutation model.
    delta_t : `~astropy.units.Quantity`, optional
        TT - UT1, in place of `astroprec.delta_t`.

    Examples
    --------
    >>> import astroprec as ap
    >>> print(f"{ap.Orientation('J2026', precession='LC').cip_x:.4f}")
    523.2440 arcsec
    """

    def __init__(
        self,
        time: Any,
        precession: str | Precession = "IAU2006",
        nutation: str | Nutation = "IAU2006",
        delta_t: u.Quantity | None = None,
    ) -> None:
        self._precession = get_precession(precession)
        self._nutation = get_nutation(nutation)
        check_pair(self._precession, self._nutation)
        self._instants = Instants(time, delta_t=delta_t)
        self._instants.check(self._precession, self._nutation)
        self._tt = self._instants.tt

    def __repr__(self) -> str:
        return (
            f"<Orientation: time={self.time}, precession={self.precession}, "
            f"nutation={self.nutation}>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        time, delta_t = self._instants.arguments()
        return type(self), (time, self.precession, self.nutation, delta_t)

    @cached_property
    def _matrices(self) -> list[Array]:
        return matrices_of_date(
            self._tt, self._precession, self._nutation, Axes.EQUATOR, Axes.INTERMEDIATE
        )

    @cached_property
    def _nutation_angles(self) -> Array:
        return nutation_at(self._nutation, self._tt)

    @property
    def time(self) -> Any:
        """The dates, as a `~astropy.time.Time`."""
        return self._instants.time

    @property
    def precession(self) -> Precession:
        """The precession model."""
        return self._precession

    @property
    def nutation(self) -> Nutation:
        """The nutation model."""
        return self._nutation

    @property
    def delta_psi(self) -> u.Quantity:
        """The nutation in longitude."""
        return self._instants.angle(self._nutation_angles[..., 0])

    @property
    def delta_epsilon(self) -> u.Quantity:
        """The nutation in obliquity."""
        return self._instants.angle(self._nutation_angles[..., 1])

    @property
    def mean_obliquity(self) -> u.Quantity:
        """The angle between the mean equator and the ecliptic."""
        return self._instants.angle(evaluate(_obliquity, self._tt, self._precession))

    @property
    def mean_matrix(self) -> Array:
        """To the mean equator and equinox of date."""
        return self._instants.expand(
            evaluate(mean_matrix, self._tt, self._precession), 2
        )

    @property
    def true_matrix(self) -> Array:
        """To the true equator and equinox of date."""
        return self._instants.expand(self._matrices[0], 2)

    @property
    def intermediate_matrix(self) -> Array:
        """To the true equator and the celestial intermediate origin (CIO)."""
        return self._instants.expand(self._matrices[1], 2)

    @property
    def terrestrial_matrix(self) -> Array:
        """To the ITRS, with polar motion where the IERS tables reach."""
        with np.errstate(invalid="ignore"):
            matrix = terrestrial_matrix(
                self._matrices[1], self._tt, self._instants.ut1, polar_motion(self._tt)
            )
        return self._instants.expand(matrix, 2)

    @property
    def cip_x(self) -> u.Quantity:
        """X, the first direction cosine of the celestial intermediate pole."""
        return self._instants.angle(self._matrices[0][..., 2, 0])

    @property
    def cip_y(self) -> u.Quantity:
        """Y, the second direction cosine of the celestial intermediate pole."""
        return self._instants.angle(self._matrices[0][..., 2, 1])

    @property
    def cio_locator(self) -> u.Quantity:
        """s, which places the CIO on the equator; within half a turn of zero."""
        with np.errstate(invalid="ignore"):
            return self._instants.angle(cio_locator(self._matrices[1]))

    @property
    def equation_of_origins(self) -> u.Quantity:
        """The Earth rotation angle minus apparent sidereal time, within half a turn."""
        return self._instants.angle(origins_between(*self._matrices))

    @property
    def earth_rotation_angle(self) -> u.Quantity:
        """The angle from the CIO to the terrestrial intermediate origin."""
        with np.errstate(invalid="ignore"):
            return self._instants.angle(erfa.era00(*self._instants.ut1))


def _obliquity(jd1: Array, jd2: Array, model: Precession) -> Array:
    return mean_axes(jd1, jd2, model)[1]
