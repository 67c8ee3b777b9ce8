"""IAU 2000A, made consistent with any precession."""

from collections.abc import Hashable, Mapping
from typing import Any, Self

import erfa
import numpy as np

from .._core import Array, centuries
from ..evaluation import Series, cached_property
from ..precession import Precession, get_precession, mean_axes
from ._base import BEST_YEARS, Nutation
from ._iau2000a import DELAUNAY, TERM_TOLERANCE, nut00a
from ._rigid import harmonics, implied_j2, leverage


class ConsistentNutation(Nutation):
    """The nutation that belongs to a precession model.

    IAU 2000A assumes the obliquity of IAU 1976 and a constant J2. This corrects it for
    the model's own obliquity and J2, by the method of Escapa et al. (2014).
    `astroprec.lab.nutation_corrections` lists the terms.

    Parameters
    ----------
    precession : str or `Precession`
        The model. Give it to the frame as well. Its J2 is read from the change in its
        rate of precession near J2000, so any model will do.

    Examples
    --------
    >>> import astroprec as ap
    >>> nutation = ap.ConsistentNutation("LC")
    >>> ap.TrueEquatorial(equinox="J2100", precession="LC", nutation=nutation)
    <TrueEquatorial Frame (equinox=J2100.000, precession=LC, nutation=Consistent(LC))>
    """

    precession: Precession
    """The precession model."""

    def __init__(self, precession: str | Precession) -> None:
        self.precession = model = get_precession(precession)
        first = max(model.years[0], BEST_YEARS[0])
        last = min(model.years[1], BEST_YEARS[1])
        if first >= last:
            raise ValueError(
                f"{model} holds in none of the years of IAU 2000A, {BEST_YEARS[0]} to "
                f"{BEST_YEARS[1]}. Use nutation='none' with it."
            )
        reference = "After Escapa et al. 2014"
        super().__init__(f"Consistent({model})", (first, last), reference)

    @cached_property
    def _torques(self) -> Series:
        """Return the series of two integrated torques: IAU 2000A's, and its change.

        The twelve columns are: each of those two, for each multiple of the Moon's node
        (0, 1 or 2), as a real and an imaginary part.
        """
        terms = harmonics()
        # Each term's torque as a polynomial in t; the change is that from J2.
        change = np.outer(terms.torque, implied_j2(self.precession))
        steady = np.zeros_like(change)
        steady[:, 0] = terms.torque
        steady, change = terms.integrated(steady), terms.integrated(change)
        # IAU 2000A has the part of the eccentricity's effect that grows with t.
        change[:, 0] += terms.torque_rate / terms.speeds**2

        # A term adds only to the columns of its own multiple of the node. A series
        # gives a real part, so the factor -i makes it give the imaginary one.
        is_multiple = np.eye(3)[terms.node_multiple]
        # The letters: s steady or change, t term, p power, m multiple, c complex part
        sums = np.einsum("stp,tm,c->tpsmc", [steady, change], is_multiple, [1, -1j])
        amplitudes = sums.reshape(*change.shape, -1)
        # The steady torque is multiplied by a small difference, so it may be coarser.
        tolerance = np.repeat([TERM_TOLERANCE * 100, TERM_TOLERANCE], 6)
        return Series(terms.multiples @ DELAUNAY, amplitudes, tolerance, reach=10)

    def _series(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        t = centuries(jd1, jd2)
        # Join the real and imaginary columns again, and part the two torques.
        columns = self._torques(t)
        torques = columns[..., 0::2] + 1j * columns[..., 1::2]
        # Each gets the axes of a leverage: the multiple of the node, and the angle.
        steady, change = torques[..., :3, np.newaxis], torques[..., 3:, np.newaxis]

        # Add what this model's obliquity and J2 give, less what IAU 2000A assumed.
        own = leverage(mean_axes(jd1, jd2, self.precession)[1])
        assumed = leverage(erfa.ufunc.obl80(jd1, jd2))
        extra = (steady * (own - assumed) + change * own).sum(axis=-2).real
        delta_psi, delta_epsilon = nut00a(jd1, jd2)
        return delta_psi + extra[..., 0], delta_epsilon + extra[..., 1]

    @cached_property
    def _identity(self) -> Hashable:
        return (self.precession,)

    def _to_dict(self) -> dict[str, Any]:
        return {"class": "ConsistentNutation", "precession": self.precession}

    @classmethod
    def _from_dict(cls, saved: Mapping[str, Any]) -> Self:
        return cls(saved["precession"])
