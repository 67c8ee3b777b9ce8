"""The long-term models of Vondrák, Capitaine & Wallace."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np

from .._dates import centuries
from .._types import Array
from ._base import Precession
from ._geometry import FRAME_BIAS, axes_from_poles, pole_from_xy
from ._long_term_coefficients import POLE_XY, PSI_OMEGA, SeriesPair

LONG_TERM = (-198_000, 202_000)


class Vondrak2011(Precession):
    """The 2011 model, as ERFA computes it."""

    _advice = "No model reaches further, so treat the result as a guess."

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        epoch = erfa.epj(jd1, jd2)
        return erfa.ltpb(epoch), erfa.sepp(erfa.ltpequ(epoch), erfa.ltpecl(epoch))


class Vondrak2010(Precession):
    """The 2010 pole, with the 2011 ecliptic, as the paper gives none."""

    _advice = Vondrak2011._advice

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        # X and Y include the frame bias, and ERFA's ecliptic pole does not.
        equator = pole_from_xy(*_sum_series(POLE_XY, centuries(jd1, jd2)))
        return axes_from_poles(equator, erfa.ltpecl(erfa.epj(jd1, jd2)) @ FRAME_BIAS)

    def published_angles(self, time: Any) -> tuple[u.Quantity, u.Quantity]:
        """Return the paper's own series for psi_A and omega_A.

        They were fitted apart from the pole, so their distance from `angles`
        measures the model's error.
        """
        instants = self._checked(time)
        psi_a, omega_a = _sum_series(PSI_OMEGA, centuries(*instants.tt))
        return instants.angle(psi_a), instants.angle(omega_a)


def _sum_series(pair: SeriesPair, t: Array) -> tuple[Array, Array]:
    t, terms = np.asarray(t)[..., np.newaxis], pair.terms
    phase = erfa.D2PI * t / terms[:, 0]
    sums = erfa.DAS2R * (
        t ** np.arange(4) @ pair.cubics.T
        + np.cos(phase) @ terms[:, 1::2]
        + np.sin(phase) @ terms[:, 2::2]
    )
    return sums[..., 0], sums[..., 1]
