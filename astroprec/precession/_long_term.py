"""The long-term models: those of Vondrák, Capitaine & Wallace, and our own."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np

from .._core import Array, centuries
from ..evaluation import EvenTable, cached_property, use_interpolation
from ._base import Precession
from ._geometry import FRAME_BIAS, OBLIQUITY_J2000, axes_from_poles, pole_from_xy
from ._long_term_coefficients import POLE_XY, PSI_OMEGA, SeriesPair
from ._mean_orbit import IAU2006_CENTURIES, integrated_poles, tabulated_poles

# The years in which the models of Vondrák et al. are valid
LONG_TERM = (-198_000, 202_000)
# For this many dates or more, the poles are read from a table, which is faster.
_FEWEST_DATES_FOR_TABLE = 1000
_TABLE_STEP_CENTURIES = 2.0
# The frame bias inside erfa.ltpb, a first-order approximation. Using the same one keeps
# Vondrak2011 equal to ERFA's.
_LTPB_BIAS = erfa.ltp(2000.0).T @ erfa.ltpb(2000.0)


class LongTermPrecession(Precession):
    """A model that is valid for many millennia, equally far on each side of J2000."""

    _advice = "Use the model 'Integrated', which reaches a million years."
    _bias = FRAME_BIAS
    _epsilon_0 = OBLIQUITY_J2000

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        t = np.asarray(centuries(jd1, jd2))
        wants_table = t.size >= _FEWEST_DATES_FOR_TABLE and use_interpolation.get()
        if wants_table and (np.abs(t) <= self._centuries_each_way).all():
            return axes_from_poles(*tabulated_poles(self._table, t))
        # The base class checks the poles of a user's model. These need no check.
        return axes_from_poles(*self.compute_poles(t))

    @property
    def _centuries_each_way(self) -> float:
        return (self.years[1] - 2000) / 100

    @cached_property
    def _table(self) -> EvenTable:
        """X and Y of both poles, over all of the model's years."""

        def x_and_y(t: Array) -> Array:
            equator, ecliptic = self.compute_poles(t)
            return np.hstack([equator[:, :2], ecliptic[:, :2]])

        return EvenTable.of_function(
            x_and_y, self._centuries_each_way, _TABLE_STEP_CENTURIES
        )


class Vondrak2011(LongTermPrecession):
    """The model of Vondrák et al. (2011), as ERFA computes it."""

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return ERFA's poles, turned from the J2000 axes to the ICRS."""
        epoch = 2000 + 100 * t
        equator, ecliptic = erfa.ufunc.ltpequ(epoch), erfa.ufunc.ltpecl(epoch)
        return _in_icrs(equator, _LTPB_BIAS), _in_icrs(ecliptic, _LTPB_BIAS)


class Vondrak2010(LongTermPrecession):
    """The equator of Vondrák et al. (2010), with the ecliptic of their 2011 paper.

    The 2010 paper gives no series for the ecliptic.
    """

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return the poles of the equator and the ecliptic, in the ICRS."""
        # The paper's X and Y include the frame bias. ERFA's ecliptic pole does not.
        equator = pole_from_xy(*_sum_series(POLE_XY, t))
        return equator, _in_icrs(erfa.ltpecl(2000 + 100 * t), FRAME_BIAS)

    def published_angles(self, time: Any) -> tuple[u.Quantity, u.Quantity]:
        """Return the paper's own series for psi_A and omega_A.

        The authors fitted these separately from their series for the pole, which
        `angles` uses. So the difference between the two shows the error of the fits.

        Examples
        --------
        >>> import astroprec as ap
        >>> psi_a, omega_a = ap.get_precession("Vondrak2010").published_angles("J-2500")
        >>> print(f"{omega_a.to('deg'):.3f}")
        23.648 deg
        """
        instants = self._checked(time)
        psi_a, omega_a = _sum_series(PSI_OMEGA, centuries(*instants.tt))
        return instants.angle(psi_a), instants.angle(omega_a)


class Integrated(LongTermPrecession):
    """IAU 2006 from the year 1000 to 3000, and our own integration further away."""

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        # If IAU 2006 covers every date, return ERFA's matrix unchanged.
        if (np.abs(centuries(jd1, jd2)) <= IAU2006_CENTURIES).all():
            return erfa.ufunc.pmat06(jd1, jd2), erfa.ufunc.obl06(jd1, jd2)
        return super()._axes(jd1, jd2)

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        """Return the poles of the equator and the ecliptic, in the ICRS."""
        equator, ecliptic = integrated_poles(np.ravel(t)).reshape(2, *np.shape(t), 3)
        return equator, ecliptic


def _in_icrs(pole: Array, bias: Array) -> Array:
    """Turn a pole from the J2000 axes to the ICRS."""
    # Far outside a model's years, the vector from its series may not have length 1.
    _, unit_vector = erfa.ufunc.pn(erfa.ufunc.trxp(bias, pole))
    return unit_vector


def _sum_series(pair: SeriesPair, t: Array) -> tuple[Array, Array]:
    """Return the values of both series, in radians."""
    t = np.asarray(t)[..., np.newaxis]
    periods = pair.terms[:, 0]
    cos_amplitudes = pair.terms[:, 1::2]
    sin_amplitudes = pair.terms[:, 2::2]
    phase = erfa.D2PI * t / periods
    sums = erfa.DAS2R * (
        t ** np.arange(4) @ pair.cubics.T
        + np.cos(phase) @ cos_amplitudes
        + np.sin(phase) @ sin_amplitudes
    )
    return sums[..., 0], sums[..., 1]
