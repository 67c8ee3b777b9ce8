"""The Earth's orientation in space."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np

from .._core import Array
from ..evaluation import Take, cached_property, evaluate
from ..nutation import Nutation, get_nutation, nutation_at
from ..precession import Precession, get_precession, mean_matrix, mean_obliquity
from ..rotation import EOP
from ..timescales import Instants
from ._axes import Axes, cio_locator, origins_between
from ._of_date import matrices_of_date, models_with
from ._spin import Spin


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
    eop : `EOP`, "IERS2010" or "none", optional
        The Earth's rotation and the offsets of its pole; see :doc:`/rotation`.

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
        eop: EOP | str | None = None,
    ) -> None:
        self._precession = get_precession(precession)
        self._nutation = get_nutation(nutation)
        self._instants = Instants(time, delta_t=delta_t, eop=eop)
        self._stated = self._instants.stated
        self._models = models_with(self._precession, self._nutation, self._stated)
        self._instants.check(*self._models)
        self._tt = self._instants.tt

    def __repr__(self) -> str:
        eop = "" if self.eop is None else f", eop={self.eop}"
        return (
            f"<Orientation: time={self.time}, precession={self.precession}, "
            f"nutation={self.nutation}{eop}>"
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Version 0.1.0 pickled the attributes, where later ones pickle the arguments.
        time, delta_t = state["_instants"].arguments()
        fresh = Orientation(time, state["_precession"], state["_nutation"], delta_t)
        vars(self).update(vars(fresh))

    def __reduce__(self) -> tuple[Any, ...]:
        time, delta_t = self._instants.arguments()
        return type(self), (time, self.precession, self.nutation, delta_t, self.eop)

    @cached_property
    def _matrices(self) -> list[Array]:
        axes = Axes.EQUATOR, Axes.INTERMEDIATE
        return matrices_of_date(self._tt, *self._models, *axes, stated=self._stated)

    @cached_property
    def _spin(self) -> Spin:
        return Spin(self._instants, self._precession)

    @cached_property
    def _nutation_angles(self) -> Array:
        if self.eop is None:
            return nutation_at(self._nutation, self._tt)
        # With offsets, they are read from the turn from the mean ecliptic's axes.
        obliquity = evaluate(mean_obliquity, self._tt, self._precession)
        mean = evaluate(mean_matrix, self._tt, self._precession)
        with np.errstate(invalid="ignore"):
            turn = self._matrices[0] @ erfa.ufunc.rx(obliquity, mean).swapaxes(-1, -2)
        delta_psi = np.arctan2(-turn[..., 0, 1], turn[..., 0, 0])
        true_obliquity = np.arctan2(-turn[..., 1, 2], turn[..., 2, 2])
        return np.stack([delta_psi, true_obliquity - obliquity], axis=-1)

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
    def eop(self) -> EOP | None:
        """What was given as ``eop``."""
        return self._instants.eop

    @property
    def ut1_utc(self) -> u.Quantity:
        """The UT1 - UTC that is used. Where there is no UTC, civil time stands in."""
        used, plain = self._spin.rotation.ut1, self._instants.ut1
        small_terms = (used[1] - plain[1]) * erfa.DAYSEC
        seconds = np.asarray(self._instants.ut1_minus_utc() + small_terms)
        return self._instants.expand(seconds) << u.s

    @property
    def xp(self) -> u.Quantity:
        """The x of the polar motion that is used."""
        return self._instants.angle(self._spin.rotation.xp)

    @property
    def yp(self) -> u.Quantity:
        """The y of the polar motion that is used."""
        return self._instants.angle(self._spin.rotation.yp)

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
        return self._instants.angle(
            evaluate(mean_obliquity, self._tt, self._precession)
        )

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
        """To the ITRS."""
        with np.errstate(invalid="ignore"):
            matrix = self._spin.matrix(self._matrices[1], Take())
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
            return self._instants.angle(self._spin.angles(Take()).rotation_angle)
