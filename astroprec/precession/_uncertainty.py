"""How far a model's axes may be from the true ones. The manual gives the method."""

import erfa
import numpy as np
from numpy.polynomial import polynomial

from .._core import Array, smooth_step
from ._coefficients import LC_EQUATOR, LUNISOLAR_RATE, P03_EQUATOR, P03_J2_RATE
from ._geometry import axes_from_poles
from ._mean_orbit import integrated_poles

# The scatter of VLBI about LC, as a turn of the axes
_VLBI_SCATTER = 0.3 * erfa.DMAS2R
# The years of VLBI, and those over which its verdict fades, in centuries from J2000
_OBSERVED, _FADING = (-0.16, 0.27), 0.5
_LC_MINUS_P03 = np.subtract(LC_EQUATOR.psi_a, P03_EQUATOR.psi_a)
# The share by which the ice ages change J2
_J2_RANGE = 1e-3


def estimate_error(matrix: Array, t: Array) -> Array:
    """Return the likely turn, in radians, from a model's ``matrix`` to the truth."""
    best, obliquity = axes_from_poles(*integrated_poles(t))
    observed = smooth_step(t, _OBSERVED[0] - _FADING, _OBSERVED[0])
    observed = observed - smooth_step(t, _OBSERVED[1], _OBSERVED[1] + _FADING)
    along_ecliptic = observed * polynomial.polyval(t, _LC_MINUS_P03) * erfa.DAS2R
    best = erfa.rx(-obliquity, erfa.rz(-along_ecliptic, erfa.rx(obliquity, best)))
    distance = erfa.pm(erfa.rm2v(matrix @ best.swapaxes(-1, -2)))

    # J2 may drift as fast as it does now, until it has changed as ice changes it.
    drifting = np.minimum(np.abs(t), _J2_RANGE / -P03_J2_RATE)
    from_j2 = (
        LUNISOLAR_RATE
        * erfa.DAS2R
        * P03_J2_RATE
        * drifting
        * (np.abs(t) - drifting / 2)
    )
    total = np.sqrt(distance**2 + ((1 - observed) * from_j2) ** 2 + _VLBI_SCATTER**2)
    return np.minimum(total, np.pi)
