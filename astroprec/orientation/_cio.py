"""The celestial intermediate origin (CIO), for any model."""

from functools import lru_cache

import erfa
import numpy as np
from numpy.polynomial import chebyshev

from .._dates import centuries
from .._types import Array
from ..nutation import _NONE, Nutation
from ..precession import Precession, get_precession

# The mean sidereal time and the CIO locator of the models that ERFA has them for.
_ERFA_SERIES = {
    get_precession("IAU2006"): (erfa.gmst06, erfa.s06),
    get_precession("IAU2000"): (erfa.gmst00, erfa.s00),
}
# The pole's shortest period is 128 centuries, so these converge to rounding.
_SEGMENT_CENTURIES, _NODES = 10.0, 16


def equation_of_origins(
    jd1: Array,
    jd2: Array,
    precession: Precession,
    nutation: Nutation,
    mean_matrix: Array,
    true_matrix: Array,
    nutation_in_ra: Array,
) -> Array:
    """Return the Earth rotation angle minus apparent sidereal time, modulo a turn."""
    if (series := _ERFA_SERIES.get(precession)) is None:
        mean = erfa.eors(mean_matrix, _mean_locator(precession, centuries(jd1, jd2)))
        if nutation is _NONE:
            return mean
        return mean - (nutation_in_ra + erfa.eect00(jd1, jd2))

    mean_sidereal_time, locator = series
    if nutation is _NONE:
        # Any UT1 will do, as it cancels.
        return erfa.era00(erfa.DJ00, 0.0) - mean_sidereal_time(erfa.DJ00, 0.0, jd1, jd2)
    return erfa.eors(true_matrix, locator(jd1, jd2, *erfa.bpn2xy(true_matrix)))


def _mean_locator(model: Precession, t: Array) -> Array:
    """Return s along the mean pole, plus the mean effect of nutation on it."""
    segment = np.floor(t / _SEGMENT_CENTURIES)
    reach = 2 ** int(np.abs(segment).max(initial=0) + 1).bit_length()
    series = _integrate_locator(model, reach)[:, segment.astype(int) + reach]
    x = 2 * (t / _SEGMENT_CENTURIES - segment) - 1
    return chebyshev.chebval(x, series, tensor=False) + _mean_effect_of_nutation(t)


def _mean_effect_of_nutation(t: Array) -> Array:
    """Return what the integral along P03's mean pole lacks to give ``erfa.gmst06``."""
    # The square is held at its value for ten centuries, where that polynomial ends.
    return (0.0942 + 3.874 * t + 0.0031 * np.minimum(t * t, 100)) * erfa.DMAS2R


@lru_cache(maxsize=32)
def _integrate_locator(model: Precession, reach: int) -> Array:
    """Integrate ds = -(X dY - Y dX) / (1 + Z) for ``reach`` segments each way.

    Returns Chebyshev coefficients of shape (degree, segment), with s = 0 at J2000.
    """
    x = chebyshev.chebpts1(_NODES)
    to_series = np.linalg.inv(chebyshev.chebvander(x, _NODES - 1))
    t = (np.arange(-reach, reach) + (x[:, np.newaxis] + 1) / 2) * _SEGMENT_CENTURIES
    matrix, _ = model._axes(np.full(t.shape, erfa.DJ00), t * erfa.DJC)
    X, Y, Z = np.moveaxis(matrix[..., 2, :], -1, 0)
    dX, dY = (
        chebyshev.chebval(x, chebyshev.chebder(to_series @ part)).T for part in (X, Y)
    )
    series = chebyshev.chebint(to_series @ (-(X * dY - Y * dX) / (1 + Z)), lbnd=-1)

    # Summed outwards, so that a segment's value does not depend on the reach.
    gain = series.sum(axis=0)
    series[0, reach + 1 :] += np.cumsum(gain[reach:-1])
    series[0, :reach] -= np.cumsum(gain[reach - 1 :: -1])[::-1]
    return series
