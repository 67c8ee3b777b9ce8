"""Chebyshev interpolation on fixed segments of time.

The segments are counted from J2000, not from the first date of a call. So the value
that is interpolated for a date does not depend on the other dates in the call.
"""

from collections.abc import Callable
from itertools import pairwise

import erfa
import numpy as np
from numpy.polynomial import chebyshev

from .._core import Array, days_from_j2000
from ._chunks import Take, map_chunks

SEGMENT_DAYS = 16.0
# The number of dates in a segment at which the function itself is computed
NODES = 24

# Within a segment, the variable x runs from -1 to 1.
_NODE_X = chebyshev.chebpts1(NODES)
_VALUES_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODE_X, NODES - 1))
# With fewer dates than this in the average segment, a loop over the segments is slower
# than copying each date's coefficients.
_FEWEST_DATES_FOR_LOOP = 12
# For a larger matrix product BLAS starts threads, which then wait in a busy loop and
# so double the processor time.
_MOST_DATES_IN_PRODUCT = 512


def segment_of(jd1: Array, jd2: Array) -> Array:
    """Return the number of the segment that holds each date."""
    return np.floor(days_from_j2000(jd1, jd2) / SEGMENT_DAYS).astype(np.int32)


def _central_date(segment: Array) -> Array:
    return erfa.DJ00 + (segment + 0.5) * SEGMENT_DAYS


def fit(function: Callable[[Array, Array], Array], segments: Array) -> Array:
    """Return the Chebyshev coefficients of ``function(jd1, jd2)`` in each segment.

    Their shape is (segment, degree, component of the function's value).
    """
    jd1 = np.repeat(_central_date(segments), NODES)
    jd2 = np.tile(_NODE_X * (SEGMENT_DAYS / 2), len(segments))
    values = function(jd1, jd2).reshape(len(segments), NODES, -1)
    return _VALUES_TO_COEFFICIENTS @ values


def interpolate(segments: Array, coefficients: Array, jd1: Array, jd2: Array) -> Array:
    """Return a row of values for each date, from the result of `fit`.

    ``segments`` must be sorted. A date that is in none of them gives NaN.
    """
    # With a small integer type, NumPy uses a radix sort, which is much faster.
    index_type = np.min_scalar_type(len(segments))

    def interpolate_chunk(take: Take) -> list[Array]:
        segment = segment_of(take(jd1), take(jd2))
        # Leaving out the last segment keeps the index of any later date in range.
        index = np.searchsorted(segments[:-1], segment).astype(index_type)
        x = ((take(jd1) - _central_date(segment)) + take(jd2)) / (SEGMENT_DAYS / 2)
        x[segments[index] != segment] = np.nan

        # Bring the dates of each segment together, and afterwards undo the sorting.
        order = np.argsort(index, kind="stable")
        values = _sum_sorted(coefficients, index[order], x[order])
        original_order = np.empty_like(order)
        original_order[order] = np.arange(len(x))
        return [values.take(original_order, axis=0)]

    (values,) = map_chunks(interpolate_chunk, jd1.shape, [coefficients.shape[-1:]])
    return values


def _sum_sorted(coefficients: Array, index: Array, x: Array) -> Array:
    """Sum the series ``coefficients[index]`` at ``x``, where ``index`` is sorted."""
    polynomials = _chebyshev_polynomials(x)
    segment_starts = np.flatnonzero(index[1:] != index[:-1]) + 1
    if len(segment_starts) * _FEWEST_DATES_FOR_LOOP > len(x):
        return np.einsum("rd,rdc->rc", polynomials, coefficients[index])

    values = np.empty((len(x), coefficients.shape[-1]))
    for start, stop in pairwise([0, *segment_starts.tolist(), len(x)]):
        for first in range(start, stop, _MOST_DATES_IN_PRODUCT):
            rows = slice(first, min(first + _MOST_DATES_IN_PRODUCT, stop))
            np.matmul(polynomials[rows], coefficients[index[start]], out=values[rows])
    return values


def _chebyshev_polynomials(x: Array) -> Array:
    """Return what NumPy's ``chebvander`` does, but without its temporary arrays."""
    polynomials = np.empty((NODES, len(x)))
    polynomials[0] = 1
    polynomials[1] = x
    twice_x = 2 * x
    # T(n) = 2 x T(n - 1) - T(n - 2)
    for degree in range(2, NODES):
        np.multiply(twice_x, polynomials[degree - 1], out=polynomials[degree])
        polynomials[degree] -= polynomials[degree - 2]
    return polynomials.T
