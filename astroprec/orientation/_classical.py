"""The sidereal time of the classical reduction, which is the model IAU76FK5.

That reduction knows no CIO. Its apparent sidereal time is ``erfa.gmst82`` of UT1, plus
the equation of the equinoxes of 1994. We split it into an equation of the origins and a
rotation angle, so that the same code serves it as serves every other model.
"""

import erfa
import numpy as np
from numpy.polynomial.polynomial import polyval

from .._core import Array, JulianDate, centuries
from ..precession import get_precession

CLASSICAL = get_precession("IAU76FK5")

# In seconds of time, by powers of Julian centuries, and without one turn for each day:
# mean sidereal time (Aoki et al. 1982), and the Earth rotation angle (IAU 2000).
_GMST_1982 = np.array([67310.54841, 8640184.812866, 0.093104, -6.2e-6])
_ERA = np.array([0.7790572732640, 0.00273781191135448 * erfa.DJC, 0, 0]) * erfa.DAYSEC


def _gmst_minus_era(jd1: Array, jd2: Array) -> Array:
    # The difference of ERFA's two functions has too much rounding to be interpolated.
    return polyval(centuries(jd1, jd2), _GMST_1982 - _ERA) * erfa.DS2R


def classical_origins(jd1: Array, jd2: Array, nutation: Array | None) -> Array:
    """Return the equation of the origins, given TT and any angles of nutation."""
    mean = -_gmst_minus_era(jd1, jd2)
    if nutation is None:
        return mean
    # ERFA's equation has the nutation of 1980. Add what ours has beyond that.
    extra = nutation[..., 0] - erfa.ufunc.nut80(jd1, jd2)[0]
    return mean - erfa.ufunc.eqeq94(jd1, jd2) - extra * np.cos(erfa.obl80(jd1, jd2))


def classical_rotation_angle(ut1: JulianDate, tt: JulianDate) -> Array:
    """Return apparent sidereal time plus `classical_origins`.

    It differs from the Earth rotation angle by the precession in Delta T: 0.1 mas now.
    """
    lag = _gmst_minus_era(*ut1) - _gmst_minus_era(*tt)
    return erfa.ufunc.anp(erfa.ufunc.era00(*ut1) + lag)
