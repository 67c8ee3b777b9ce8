"""Chebyshev interpolation on fixed segments of time.

The segments are counted from J2000, not from the first date of a call. So the value
that is interpolated for a date does not depend on the other dates in the call.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import erfa
import numpy as np
from numpy.polynomial import chebyshev

from .._core import Array, days_from_j2000
from ._chunks import MOST_MULTIPLICATIONS, Take, map_chunks

SEGMENT_DAYS = 16.0
# The number of dates in a segment at which the function itself is computed
NODES = 24

# Within a segment, the variable x runs from -1 to 1.
_NODE_X = chebyshev.chebpts1(NODES)
_DEGREES = np.arange(float(NODES))
_VALUES_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODE_X, NODES - 1))
# With fewer dates than this in the average segment, a loop over the segments is slower
# than copying each date's coefficients.
_FEWEST_DATES_FOR_LOOP = 12


def segment_of(jd1: Array, jd2: Array) -> Array:
    """Return the number of the segment that holds each date."""
    return np.floor(days_from_j2000(jd1, jd2) / SEGMENT_DAYS).astype(np.int32)


def _central_date(segment: Any) -> Any:
    return erfa.DJ00 + (segment + 0.5) * SEGMENT_DAYS


def locate(jd1: Any, jd2: Any) -> tuple[int, float]:
    """Return the segment of a single date, and its x."""
    segment = math.floor(days_from_j2000(jd1, jd2) / SEGMENT_DAYS)
    x = ((jd1 - _central_date(segment)) + jd2) / (SEGMENT_DAYS / 2)
    # Rounding can put a date just outside its segment.
    return segment, x if abs(x) <= 1 else math.copysign(1, x)


def sum_one(coefficients: Array, x: float) -> Array:
    """Sum series at a single x. The last axis of ``coefficients`` is the degree."""
    return coefficients.dot(np.cos(_DEGREES * math.acos(x)))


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

    ``segments`` must be sorted. A date that is in none of them gives NaN. Each column
    of the result is contiguous in memory, ready for work on separate components.
    """
    columns = np.empty((coefficients.shape[-1], len(jd1)))

    def sum_sorted(segment: Array, x: Array, out: Array) -> None:
        # Leaving out the last segment keeps the index of any later date in range.
        index = np.searchsorted(segments[:-1], segment)
        x[segments[index] != segment] = np.nan
        _sum_series(coefficients, index, x, out)

    def fill_chunk(take: Take) -> list[Array]:
        segment = segment_of(take(jd1), take(jd2))
        x = ((take(jd1) - _central_date(segment)) + take(jd2)) / (SEGMENT_DAYS / 2)
        if (segment[1:] >= segment[:-1]).all():
            sum_sorted(segment, x, out=take(columns))
            return []

        # Bring the dates of each segment together, and afterwards undo the sorting.
        # With a small integer type, NumPy uses a radix sort, which is much faster.
        keys = segment - segment.min()
        order = np.argsort(keys.astype(np.min_scalar_type(keys.max())), kind="stable")
        sums = np.empty((len(columns), len(x)))
        sum_sorted(segment[order], x[order], out=sums)
        original_order = np.empty_like(order)
        original_order[order] = np.arange(len(x))
        for column, in_order in zip(take(columns), sums, strict=True):
            # The indices are in range. Without a mode, NumPy would make a copy.
            in_order.take(original_order, out=column, mode="clip")
        return []

    map_chunks(fill_chunk, jd1.shape, [])
    return columns.T


def _sum_series(coefficients: Array, index: Array, x: Array, out: Array) -> None:
    """Sum the series ``coefficients[index]`` at ``x``, where ``index`` is sorted.

    The axes of ``out`` are the component and the date.
    """
    polynomials = _chebyshev_polynomials(x)
    segment_starts = np.flatnonzero(index[1:] != index[:-1]) + 1
    if len(segment_starts) * _FEWEST_DATES_FOR_LOOP > len(x):
        out[...] = np.einsum("dr,rdc->rc", polynomials, coefficients[index]).T
        return

    most_dates = MOST_MULTIPLICATIONS // coefficients[0].size
    for start, stop in pairwise([0, *segment_starts.tolist(), len(x)]):
        series = coefficients[index[start]].T
        for first in range(start, stop, most_dates):
            dates = slice(first, min(first + most_dates, stop))
            np.matmul(series, polynomials[:, dates], out=out[:, dates])


def _chebyshev_polynomials(x: Array) -> Array:
    """Return the polynomials at ``x``, with the degree along the first axis."""
    polynomials = np.empty((NODES, len(x)))
    polynomials[0] = 1
    polynomials[1] = x
    twice_x = 2 * x
    # T(n) = 2 x T(n - 1) - T(n - 2)
    for degree in range(2, NODES):
        np.multiply(twice_x, polynomials[degree - 1], out=polynomials[degree])
        polynomials[degree] -= polynomials[degree - 2]
    return polynomials
