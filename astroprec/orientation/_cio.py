"""The celestial intermediate origin (CIO), for any model."""

from functools import lru_cache
from typing import NamedTuple, Self

import erfa
import numpy as np
from numpy.polynomial import chebyshev

from .._core import Array, centuries
from ..precession import Precession, get_precession, iau2006_share, mean_axes
from ._s06 import s06

_IAU2006, _INTEGRATED = get_precession("IAU2006"), get_precession("Integrated")
# The mean sidereal time and the CIO locator of the models that ERFA has them for.
_ERFA_SERIES = {
    _IAU2006: (erfa.gmst06, s06),
    get_precession("IAU2000"): (erfa.gmst00, erfa.s00),
}
# For the built-in models these converge to rounding; a faster pole halves the segments.
_SEGMENT_CENTURIES, _NODES, _MOST_HALVINGS = 10.0, 16, 10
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
        """Compute them, given the rows of nutation angles if there is nutation."""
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
    if model is not _INTEGRATED:
        return _from_pole(jd1, jd2, model, axes, nutation)
    share = iau2006_share(centuries(jd1, jd2))
    if (share == 1).all():
        return _from_erfa(jd1, jd2, _IAU2006, axes, nutation)
    origins = _from_pole(jd1, jd2, model, axes, nutation)
    if (near := share > 0).any():
        # ERFA's series are not quite the integral, so their excess fades with IAU 2006.
        date, angles = (
            (jd1[near], jd2[near]),
            None if nutation is None else nutation[near],
        )
        iau = *date, _IAU2006, AxesOfDate.of(*date, _IAU2006, angles), angles
        origins[near] += share[near] * erfa.anpm(_from_erfa(*iau) - _from_pole(*iau))
    return origins


def _from_erfa(
    jd1: Array, jd2: Array, model: Precession, axes: AxesOfDate, nutation: Array | None
) -> Array:
    mean_sidereal_time, locator = _ERFA_SERIES[model]
    if nutation is None:
        # Any UT1 will do, as it cancels.
        return erfa.era00(erfa.DJ00, 0.0) - mean_sidereal_time(erfa.DJ00, 0.0, jd1, jd2)
    return erfa.eors(axes.true, locator(jd1, jd2, *erfa.bpn2xy(axes.true)))


def _from_pole(
    jd1: Array, jd2: Array, model: Precession, axes: AxesOfDate, nutation: Array | None
) -> Array:
    mean = erfa.eors(axes.mean, _mean_locator(model, centuries(jd1, jd2)))
    if nutation is None:
        return mean
    return mean - (nutation[..., 0] * np.cos(axes.obliquity) + erfa.eect00(jd1, jd2))


def _mean_locator(model: Precession, t: Array) -> Array:
    """Return s along the mean pole, plus the mean effect of nutation on it."""
    reach = 2 ** int(np.abs(t).max(initial=0) / _SEGMENT_CENTURIES + 1).bit_length()
    edges, series = _integrate_locator(model, reach, *_limits(model, t))
    index = np.searchsorted(edges[1:-1], t, side="right")
    x = 2 * (t - edges[index]) / (edges[index + 1] - edges[index]) - 1
    along_pole = chebyshev.chebval(x, series[:, index], tensor=False)
    return along_pole + _mean_effect_of_nutation(t)


def _limits(model: Precession, t: Array) -> tuple[float, float]:
    """Keep to the model's years, beyond which it may fail, unless ``t`` leaves them."""
    first, last = (np.array(model.years) - 2000) / 100
    return (
        min(first, 0) if (t >= first).all() else -np.inf,
        max(last, 0) if (t <= last).all() else np.inf,
    )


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
    grid = np.arange(-reach, reach + 1) * _SEGMENT_CENTURIES
    ends = np.clip((np.array(model.years) - 2000) / 100, grid[0], grid[-1])
    edges = np.unique(np.r_[grid, ends].clip(first, last))
    for halvings in range(_MOST_HALVINGS + 1):
        t = edges[:-1] + np.outer((_POINTS + 1) / 2, np.diff(edges))
        matrix, _ = mean_axes(np.array(erfa.DJ00), t * erfa.DJC, model)
        X, Y, Z = pole = np.moveaxis(matrix[..., 2, :], -1, 0)
        rough = np.abs(_TO_SERIES[-2:] @ pole).max(axis=(0, 1)) > 1e-12
        if not rough.any() or halvings == _MOST_HALVINGS or len(edges) > 50_000:
            break
        edges = np.sort(np.r_[edges, (edges[:-1] + edges[1:])[rough] / 2])
    dX, dY = (
        chebyshev.chebval(_POINTS, chebyshev.chebder(_TO_SERIES @ part)).T
        for part in (X, Y)
    )
    series = chebyshev.chebint(_TO_SERIES @ (-(X * dY - Y * dX) / (1 + Z)), lbnd=-1)

    # Summed outwards from J2000, so that a value does not depend on the reach.
    gain, zero = series.sum(axis=0), np.searchsorted(edges, 0)
    series[0, zero + 1 :] += np.cumsum(gain[zero:-1])
    series[0, :zero] -= np.cumsum(gain[:zero][::-1])[::-1]
    return edges, series
