"""The long-term models: those of Vondrák, Capitaine & Wallace, and our own."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np

from .._core import Array, centuries
from ._base import Precession
from ._geometry import FRAME_BIAS, OBLIQUITY_J2000, pole_from_xy
from ._long_term_coefficients import POLE_XY, PSI_OMEGA, SeriesPair
from ._mean_orbit import integrated_poles

LONG_TERM = (-198_000, 202_000)
# erfa.ltpb's own frame bias, which is of first order in rounded angles
_LTPB_BIAS = erfa.ltp(2000.0).T @ erfa.ltpb(2000.0)


class LongTermPrecession(Precession):
    """A model of many millennia."""

    _advice = "Use precession='Integrated', which reaches a million years."
    _bias, _epsilon_0 = FRAME_BIAS, OBLIQUITY_J2000


class Vondrak2011(LongTermPrecession):
    """The 2011 model, as ERFA computes it."""

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return ERFA's poles, turned from the J2000 axes to the ICRS."""
        epoch = 2000 + 100 * t
        return _in_icrs(erfa.ltpequ(epoch), _LTPB_BIAS), _in_icrs(
            erfa.ltpecl(epoch), _LTPB_BIAS
        )


class Vondrak2010(LongTermPrecession):
    """The 2010 pole, with the 2011 ecliptic, as the paper gives none."""

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return the poles; X and Y have the frame bias, which ERFA's pole lacks."""
        equator = pole_from_xy(*_sum_series(POLE_XY, t))
        return equator, _in_icrs(erfa.ltpecl(2000 + 100 * t), FRAME_BIAS)

    def published_angles(self, time: Any) -> tuple[u.Quantity, u.Quantity]:
        """Return the paper's own series for psi_A and omega_A.

        They were fitted apart from the pole, so their distance from `angles`
        measures the model's error.
        """
        instants = self._checked(time)
        psi_a, omega_a = _sum_series(PSI_OMEGA, centuries(*instants.tt))
        return instants.angle(psi_a), instants.angle(omega_a)


class Integrated(LongTermPrecession):
    """IAU 2006 within its years, and our own integration outside them."""

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return the poles."""
        equator, ecliptic = integrated_poles(np.ravel(t)).reshape(2, *np.shape(t), 3)
        return equator, ecliptic


def _in_icrs(pole: Array, bias: Array) -> Array:
    # Far outside its years, a series can leave the unit sphere.
    return erfa.ufunc.pn(erfa.ufunc.trxp(bias, pole))[1]


def _sum_series(pair: SeriesPair, t: Array) -> tuple[Array, Array]:
    t, terms = np.asarray(t)[..., np.newaxis], pair.terms
    phase = erfa.D2PI * t / terms[:, 0]
    sums = erfa.DAS2R * (
        t ** np.arange(4) @ pair.cubics.T
        + np.cos(phase) @ terms[:, 1::2]
        + np.sin(phase) @ terms[:, 2::2]
    )
    return sums[..., 0], sums[..., 1]
