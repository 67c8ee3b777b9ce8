"""Chebyshev interpolation on fixed segments of time.

The segments are counted from J2000, so a row's value does not depend on the
other rows in its batch.
"""

from collections.abc import Callable
from itertools import pairwise

import erfa
import numpy as np
from numpy.polynomial import chebyshev

from .._core import Array, days_from_j2000
from ._chunks import Take, map_chunks

SEGMENT_DAYS = 16.0
NODES = 24

_POINTS = chebyshev.chebpts1(NODES)
_VALUES_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_POINTS, NODES - 1))
# Below this many rows to a segment, gathering beats a product for each segment.
_SHORT_RUN = 12


def segment_of(jd1: Array, jd2: Array) -> Array:
    """Return the number of the segment that holds each date."""
    return np.floor(days_from_j2000(jd1, jd2) / SEGMENT_DAYS).astype(np.int32)


def _centre(segment: Array) -> Array:
    return erfa.DJ00 + (segment + 0.5) * SEGMENT_DAYS


def fit(function: Callable[[Array, Array], Array], segments: Array) -> Array:
    """Return coefficients of shape (segment, degree, component) for ``function``."""
    values = function(
        np.repeat(_centre(segments), NODES),
        np.tile(_POINTS * (SEGMENT_DAYS / 2), len(segments)),
    )
    return _VALUES_TO_COEFFICIENTS @ values.reshape(len(segments), NODES, -1)


def _basis(x: Array) -> Array:
    basis = np.empty((NODES, len(x)))
    basis[0], basis[1], twice_x = 1, x, 2 * x
    for degree in range(2, NODES):
        np.multiply(twice_x, basis[degree - 1], out=basis[degree])
        basis[degree] -= basis[degree - 2]
    return basis.T


def interpolate(segments: Array, coefficients: Array, jd1: Array, jd2: Array) -> Array:
    """Sum the series of the sorted ``segments`` at each date.

    Dates in any other segment give NaN.
    """
    width = coefficients.shape[-1]
    # The smallest integer type lets NumPy sort by radix.
    index_type = np.min_scalar_type(len(segments))

    def sum_chunk(take: Take) -> list[Array]:
        segment = segment_of(take(jd1), take(jd2))
        index = np.searchsorted(segments[:-1], segment).astype(index_type)
        x = ((take(jd1) - _centre(segment)) + take(jd2)) / (SEGMENT_DAYS / 2)
        x[segments[index] != segment] = np.nan
        order = np.argsort(index, kind="stable")
        index, basis = index[order], _basis(x[order])
        starts = np.flatnonzero(index[1:] != index[:-1]) + 1
        if len(starts) * _SHORT_RUN > len(x):
            values = np.einsum("rd,rdc->rc", basis, coefficients[index])
        else:
            values = np.empty((len(x), width))
            for start, stop in pairwise([0, *starts.tolist(), len(x)]):
                rows = slice(start, stop)
                np.matmul(basis[rows], coefficients[index[start]], out=values[rows])
        original_order = np.empty_like(order)
        original_order[order] = np.arange(len(x))
        return [values.take(original_order, axis=0)]

    return map_chunks(sum_chunk, jd1.shape, [(width,)])[0]
