"""The long-term models: those of Vondrák, Capitaine & Wallace, and our own."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np

from .._core import Array, centuries
from ..evaluation import EvenTable, cached_property, kernel_pays
from ._base import Precession
from ._geometry import FRAME_BIAS, OBLIQUITY_J2000, axes_from_poles, pole_from_xy
from ._long_term_coefficients import POLE_XY, PSI_OMEGA, SeriesPair
from ._mean_orbit import IAU2006_CENTURIES, integrated_poles, tabulated_poles

LONG_TERM = (-198_000, 202_000)
# So many dates are read from a table with this step in centuries.
_TABLE_FROM, _TABLE_STEP = 1000, 2.0
# erfa.ltpb's own frame bias, which is of first order in rounded angles
_LTPB_BIAS = erfa.ltp(2000.0).T @ erfa.ltpb(2000.0)


class LongTermPrecession(Precession):
    """A model of many millennia."""

    _advice = "Use precession='Integrated', which reaches a million years."
    _bias, _epsilon_0 = FRAME_BIAS, OBLIQUITY_J2000

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        t = np.asarray(centuries(jd1, jd2))
        is_many = t.size >= _TABLE_FROM and kernel_pays(t.size)
        if is_many and (np.abs(t) <= self._reach).all():
            return axes_from_poles(*tabulated_poles(self._table, t))
        # Our own poles need none of the checks that a user's get.
        return axes_from_poles(*self.compute_poles(t))

    @property
    def _reach(self) -> float:
        return (self.years[1] - 2000) / 100

    @cached_property
    def _table(self) -> EvenTable:
        def both_xy(t: Array) -> Array:
            return np.hstack([pole[:, :2] for pole in self.compute_poles(t)])

        return EvenTable.of_function(both_xy, self._reach, _TABLE_STEP)


class Vondrak2011(LongTermPrecession):
    """The 2011 model, as ERFA computes it."""

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return ERFA's poles, turned from the J2000 axes to the ICRS."""
        epoch = 2000 + 100 * t
        equator, ecliptic = erfa.ufunc.ltpequ(epoch), erfa.ufunc.ltpecl(epoch)
        return _in_icrs(equator, _LTPB_BIAS), _in_icrs(ecliptic, _LTPB_BIAS)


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

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        if (np.abs(centuries(jd1, jd2)) <= IAU2006_CENTURIES).all():
            return erfa.ufunc.pmat06(jd1, jd2), erfa.ufunc.obl06(jd1, jd2)
        return super()._axes(jd1, jd2)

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
