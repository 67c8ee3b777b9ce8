"""An estimate of how far a model's axes are from the true ones.

It is the root sum of squares of three parts: the model's distance from the best axes
that we know, the effect of the unknown history of J2 (the Earth's flattening), and the
scatter of VLBI. Throughout, t is in Julian centuries from J2000.
"""

import erfa
import numpy as np
from numpy.polynomial import polynomial

from .._core import Array, smooth_step
from ._coefficients import LC_EQUATOR, LUNISOLAR_RATE, P03_EQUATOR, P03_J2_RATE
from ._geometry import axes_from_poles
from ._mean_orbit import integrated_poles

# The scatter of the observed pole about the LC model, as a rotation of the axes
_VLBI_SCATTER = 0.3 * erfa.DMAS2R
# VLBI covers the years 1984 to 2027. Its weight falls to zero 50 years outside them.
_VLBI_START, _VLBI_END = -0.16, 0.27
_VLBI_FADING = 0.5
_LC_MINUS_P03 = np.subtract(LC_EQUATOR.psi_a, P03_EQUATOR.psi_a)
# The fraction by which the ice ages change J2
_ICE_AGE_J2_CHANGE = 1e-3


def estimate_error(matrix: Array, t: Array) -> Array:
    """Return the likely angle, in radians, from a model's ``matrix`` to the truth."""
    # The weight is 1 in the years that VLBI has observed, and 0 far from them.
    rising = smooth_step(t, _VLBI_START - _VLBI_FADING, _VLBI_START)
    falling = smooth_step(t, _VLBI_END, _VLBI_END + _VLBI_FADING)
    vlbi_weight = rising - falling

    best = _best_matrix(t, vlbi_weight)
    distance = erfa.pm(erfa.rm2v(matrix @ best.swapaxes(-1, -2)))
    # Where the pole was observed, the history of J2 does not matter.
    from_j2 = (1 - vlbi_weight) * _effect_of_j2(t)
    total = np.sqrt(distance**2 + from_j2**2 + _VLBI_SCATTER**2)
    return np.minimum(total, np.pi)


def _best_matrix(t: Array, vlbi_weight: Array) -> Array:
    """Return the Integrated model's matrix, corrected to LC in the years of VLBI."""
    matrix, obliquity = axes_from_poles(*integrated_poles(t))
    # The two models differ mainly by a turn about the pole of the ecliptic.
    turn = vlbi_weight * polynomial.polyval(t, _LC_MINUS_P03) * erfa.DAS2R
    return erfa.rx(-obliquity, erfa.rz(-turn, erfa.rx(obliquity, matrix)))


def _effect_of_j2(t: Array) -> Array:
    """Return the precession, in radians, that a plausible change of J2 would add.

    J2 drifts at its present rate until it has changed as much as in an ice age, and
    then stays constant. The precession is the integral of that change over time.
    """
    drift_time = np.minimum(np.abs(t), _ICE_AGE_J2_CHANGE / -P03_J2_RATE)
    final_rate = LUNISOLAR_RATE * erfa.DAS2R * P03_J2_RATE * drift_time
    return final_rate * (np.abs(t) - drift_time / 2)
