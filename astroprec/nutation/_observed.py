"""IAU 2006, plus the offsets of the pole that the IERS observes."""

import erfa
import numpy as np

from .._core import Array, days_from_j2000
from ..precession import Precession, get_precession
from ..timescales import observed_span, pole_offsets
from ._base import Nutation
from ._iau2000a import nut06a


class ObservedNutation(Nutation):
    """Follows whichever IERS table astropy has loaded."""

    _advice = "There, IAU 2006 is used without the IERS's offsets."
    _is_smooth = False

    def __init__(self) -> None:
        self.name, self.reference = "observed", "IAU 2006 plus the IERS's dX and dY"

    @property
    def years(self) -> tuple[float, float]:  # type: ignore[override]
        """The span of the observations."""
        return observed_span()

    def _check_partner(self, precession: Precession) -> None:
        if precession is not get_precession("IAU2006"):
            raise ValueError(
                "nutation='observed' needs precession='IAU2006', from which the IERS "
                f"measures its offsets, not {precession}. For the nutation that "
                "belongs to another model, use astroprec.ConsistentNutation."
            )

    def _series(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        delta_psi, delta_epsilon = nut06a(jd1, jd2)
        dX, dY = pole_offsets(days_from_j2000(jd1, jd2))
        gamma, phi, psi, obliquity = erfa.ufunc.pfw06(jd1, jd2)
        obliquity = obliquity + delta_epsilon
        matrix = erfa.ufunc.fw2m(gamma, phi, psi + delta_psi, obliquity)
        X, Y, Z = np.moveaxis(matrix[..., 2, :], -1, 0)
        shift = erfa.ufunc.rxp(matrix, np.stack([dX, dY, -(X * dX + Y * dY) / Z], -1))
        return delta_psi + shift[..., 0] / np.sin(obliquity), delta_epsilon + shift[
            ..., 1
        ]
