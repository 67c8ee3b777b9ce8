"""The celestial intermediate origin (CIO), for any model.

The CIO is the point on the moving equator that does not rotate about the pole. Its
place is given by s, the CIO locator. ERFA has series for s in two models. For the
others we integrate s along the path of the mean pole, and add the effect of nutation.
"""

from functools import lru_cache
from typing import NamedTuple, Self

import erfa
import numpy as np
from numpy.polynomial import chebyshev

from .._core import Array, centuries
from ..precession import Precession, get_precession, iau2006_share, mean_axes
from ._classical import CLASSICAL, classical_origins
from ._s06 import s06

_IAU2006, _INTEGRATED = get_precession("IAU2006"), get_precession("Integrated")
# The mean sidereal time and the CIO locator of the models that ERFA has them for.
_ERFA_SERIES = {
    _IAU2006: (erfa.gmst06, s06),
    get_precession("IAU2000"): (erfa.gmst00, erfa.s00),
}
# The integral is a Chebyshev series in each segment of time. For the built-in models it
# converges to rounding. For a model whose pole moves faster, the segments are halved.
_SEGMENT_CENTURIES, _NODES, _MOST_HALVINGS = 10.0, 16, 10
_MOST_SEGMENTS, _CONVERGED = 50_000, 1e-12
_POINTS = chebyshev.chebpts1(_NODES)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_POINTS, _NODES - 1))


class AxesOfDate(NamedTuple):
    """A model's matrices to the mean and the true equator, and its obliquity."""

    mean: Array
    true: Array
    obliquity: Array

    @classmethod
    def of(
        cls, jd1: Array, jd2: Array, model: Precession, nutation: Array | None
    ) -> Self:
        """Compute them. ``nutation`` has two angles for each date, or is None."""
        mean, obliquity = mean_axes(jd1, jd2, model)
        if nutation is None:
            return cls(mean, mean, obliquity)
        turn = erfa.ufunc.numat(obliquity, nutation[..., 0], nutation[..., 1])
        return cls(mean, erfa.ufunc.rxr(turn, mean), obliquity)


def equation_of_origins(
    jd1: Array, jd2: Array, model: Precession, axes: AxesOfDate, nutation: Array | None
) -> Array:
    """Return the Earth rotation angle minus apparent sidereal time, modulo a turn."""
    if model in _ERFA_SERIES:
        return _from_erfa(jd1, jd2, model, axes, nutation)
    if model is CLASSICAL:
        return classical_origins(jd1, jd2, nutation)
    if model is _INTEGRATED:
        return _for_integrated(jd1, jd2, axes, nutation)
    return _from_pole(jd1, jd2, model, axes, nutation)


def _for_integrated(
    jd1: Array, jd2: Array, axes: AxesOfDate, nutation: Array | None
) -> Array:
    """Treat the model "Integrated", which changes over to IAU 2006 near the present."""
    share = iau2006_share(centuries(jd1, jd2))
    if (share == 1).all():
        return _from_erfa(jd1, jd2, _IAU2006, axes, nutation)
    origins = _from_pole(jd1, jd2, _INTEGRATED, axes, nutation)
    near = share > 0
    if not near.any():
        return origins

    # ERFA's series differ a little from the integral. Add that difference in the same
    # proportion as IAU 2006 itself, so that there is no jump.
    jd1, jd2 = jd1[near], jd2[near]
    if nutation is not None:
        nutation = nutation[near]
    iau_axes = AxesOfDate.of(jd1, jd2, _IAU2006, nutation)
    by_series = _from_erfa(jd1, jd2, _IAU2006, iau_axes, nutation)
    by_integral = _from_pole(jd1, jd2, _IAU2006, iau_axes, nutation)
    origins[near] += share[near] * erfa.anpm(by_series - by_integral)
    return origins


def _from_erfa(
    jd1: Array, jd2: Array, model: Precession, axes: AxesOfDate, nutation: Array | None
) -> Array:
    """Return the equation of the origins by ERFA's series."""
    mean_sidereal_time, locator = _ERFA_SERIES[model]
    if nutation is None:
        # Any UT1 will do, as it cancels.
        return erfa.era00(erfa.DJ00, 0.0) - mean_sidereal_time(erfa.DJ00, 0.0, jd1, jd2)
    X, Y = axes.true[..., 2, 0], axes.true[..., 2, 1]
    return erfa.ufunc.eors(axes.true, locator(jd1, jd2, X, Y))


def _from_pole(
    jd1: Array, jd2: Array, model: Precession, axes: AxesOfDate, nutation: Array | None
) -> Array:
    """Return the equation of the origins from the path of the model's pole."""
    mean = erfa.eors(axes.mean, _mean_locator(model, centuries(jd1, jd2)))
    if nutation is None:
        return mean
    small_terms = erfa.eect00(jd1, jd2)
    equation_of_equinoxes = nutation[..., 0] * np.cos(axes.obliquity) + small_terms
    return mean - equation_of_equinoxes


def _mean_locator(model: Precession, t: Array) -> Array:
    """Return s along the mean pole, plus the mean effect of nutation on it."""
    # Rounding up to a power of two lets most calls share one cached integral.
    reach = 2 ** int(np.abs(t).max(initial=0) / _SEGMENT_CENTURIES + 1).bit_length()
    edges, series = _integrate_locator(model, reach, *_limits(model, t))
    # Find each date's segment, and its place x in that, from -1 to 1.
    index = np.searchsorted(edges[1:-1], t, side="right")
    x = 2 * (t - edges[index]) / (edges[index + 1] - edges[index]) - 1
    along_pole = chebyshev.chebval(x, series[:, index], tensor=False)
    return along_pole + _mean_effect_of_nutation(t)


def _limits(model: Precession, t: Array) -> tuple[float, float]:
    """Return the centuries between which the integral may evaluate the model.

    A model may fail outside its years, so we go there only if ``t`` does. The integral
    starts at J2000, which is therefore always included.
    """
    first, last = (np.array(model.years) - 2000) / 100
    earliest = min(first, 0) if (t >= first).all() else -np.inf
    latest = max(last, 0) if (t <= last).all() else np.inf
    return earliest, latest


def _mean_effect_of_nutation(t: Array) -> Array:
    """Return what the integral along P03's mean pole lacks to give ``erfa.gmst06``."""
    # The square is held at its value for ten centuries, where that polynomial ends.
    return (0.0942 + 3.874 * t + 0.0031 * np.minimum(t * t, 100)) * erfa.DMAS2R


@lru_cache(maxsize=32)
def _integrate_locator(
    model: Precession, reach: int, first: float, last: float
) -> tuple[Array, Array]:
    """Integrate ds = -(X dY - Y dX) / (1 + Z) for ``reach`` segments each way.

    Returns the segments' edges, and Chebyshev coefficients of shape (degree, segment).
    """
    # The ends of the model's years are edges too, as the pole may bend sharply there.
    grid = np.arange(-reach, reach + 1) * _SEGMENT_CENTURIES
    ends = np.clip((np.array(model.years) - 2000) / 100, grid[0], grid[-1])
    edges = np.unique(np.concatenate([grid, ends]).clip(first, last))
    edges, (X, Y, Z) = _pole_at_nodes(model, edges)

    dX, dY = _derivative_at_nodes(X), _derivative_at_nodes(Y)
    integrand = -(X * dY - Y * dX) / (1 + Z)
    series = chebyshev.chebint(_TO_SERIES @ integrand, lbnd=-1)

    # Each segment's integral starts from zero, so add those between it and J2000.
    # Summing outwards from J2000 makes a value independent of the reach.
    gain, j2000 = series.sum(axis=0), np.searchsorted(edges, 0)
    series[0, j2000 + 1 :] += np.cumsum(gain[j2000:-1])
    series[0, :j2000] -= np.cumsum(gain[:j2000][::-1])[::-1]
    return edges, series


def _pole_at_nodes(model: Precession, edges: Array) -> tuple[Array, Array]:
    """Halve the segments until a series can follow the pole in each.

    Returns the new edges, and X, Y and Z, each of shape (node, segment).
    """
    for halvings in range(_MOST_HALVINGS + 1):
        t = edges[:-1] + np.outer((_POINTS + 1) / 2, np.diff(edges))
        matrix, _ = mean_axes(np.array(erfa.DJ00), t * erfa.DJC, model)
        pole = np.moveaxis(matrix[..., 2, :], -1, 0)
        # A series has converged if its last two coefficients are negligible.
        is_rough = np.abs(_TO_SERIES[-2:] @ pole).max(axis=(0, 1)) > _CONVERGED
        must_stop = halvings == _MOST_HALVINGS or len(edges) > _MOST_SEGMENTS
        if must_stop or not is_rough.any():
            break
        middles = (edges[:-1] + edges[1:]) / 2
        edges = np.sort(np.concatenate([edges, middles[is_rough]]))
    return edges, pole


def _derivative_at_nodes(values: Array) -> Array:
    """Differentiate by x, which runs from -1 to 1 across each segment."""
    return chebyshev.chebval(_POINTS, chebyshev.chebder(_TO_SERIES @ values)).T
