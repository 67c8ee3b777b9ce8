"""The one way in which smooth functions of time are evaluated."""

from collections.abc import Callable, Hashable
from functools import lru_cache, partial

import numpy as np

from .._core import Array, JulianDate
from . import _chebyshev
from ._chunks import map_chunks
from ._settings import use_interpolation

# With more rows than this to a segment, finding repeats costs more than it can save.
_REPEAT_SEARCH_ROWS = 1000


def evaluate(
    function: Callable[..., Array],
    date: JulianDate,
    *args: Hashable,
    is_smooth: bool = True,
) -> Array:
    """Return ``function(jd1, jd2, *args)`` by the cheapest accurate means.

    ``function`` maps one-dimensional dates to an array with a row for each. If
    ``is_smooth``, it must be pure, and as smooth as nutation: no jumps, so no wrapped
    angles. NaN dates give NaN. The result may be read-only.
    """
    jd1, jd2 = date
    if jd1.shape != jd2.shape:
        jd1, jd2 = np.broadcast_arrays(jd1, jd2)
    shape = jd1.shape
    jd1, jd2 = jd1.ravel(), jd2.ravel()
    known = np.isfinite(jd1 + jd2)

    if not known.all():
        found = evaluate(function, (jd1[known], jd2[known]), *args, is_smooth=is_smooth)
        values = np.full(jd1.shape + found.shape[1:], np.nan)
        values[known] = found
    elif not is_smooth:
        values = _direct(lambda *parts: function(*parts, *args), jd1, jd2)
    elif jd1.size == 1:
        values = _cached(function, jd1.item(), jd2.item(), args)
    else:
        values = _many(lambda part1, part2: function(part1, part2, *args), jd1, jd2)
    return values.reshape(shape + values.shape[1:])


@lru_cache(maxsize=256)
def _cached(
    function: Callable[..., Array], jd1: float, jd2: float, args: tuple[Hashable, ...]
) -> Array:
    values = function(np.array([jd1]), np.array([jd2]), *args)
    # Backed by bytes, so that no view of it can be made writeable.
    return np.frombuffer(values.tobytes()).reshape(values.shape)


def _direct(function: Callable[[Array, Array], Array], jd1: Array, jd2: Array) -> Array:
    core_shape = function(jd1[:0], jd2[:0]).shape[1:]
    return map_chunks(
        lambda take: [function(take(jd1), take(jd2))],
        jd1.shape,
        [core_shape],
        costly=True,
    )[0]


def _many(function: Callable[[Array, Array], Array], jd1: Array, jd2: Array) -> Array:
    direct = partial(_direct, function)
    if not use_interpolation.get() or jd1.size == 0:
        return direct(jd1, jd2)

    segment = _chebyshev.segment_of(jd1, jd2)
    occupied, counts = np.unique(segment, return_counts=True)
    if len(occupied) < jd1.size < _REPEAT_SEARCH_ROWS * len(occupied):
        days = np.sort(jd1 + jd2)
        if (days[1:] == days[:-1]).any():
            dates, inverse = np.unique(jd1 + 1j * jd2, return_inverse=True)
            if len(dates) < jd1.size:
                return _many(function, dates.real, dates.imag)[inverse]

    dense = occupied[counts > _chebyshev.NODES]
    if len(dense) == 0:
        return direct(jd1, jd2)
    core_shape = function(jd1[:0], jd2[:0]).shape[1:]
    values = _chebyshev.interpolate(dense, _chebyshev.fit(direct, dense), jd1, jd2)
    values = values.reshape(jd1.shape + core_shape)
    if len(dense) < len(occupied):
        sparse = np.flatnonzero(np.isnan(values.reshape(len(values), -1)[:, 0]))
        values[sparse] = direct(jd1[sparse], jd2[sparse])
    return values
