"""The choice of how to evaluate a function of time: cached, interpolated or direct."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from .._core import Array, JulianDate, Shape
from . import _chebyshev
from ._chunks import CHUNK_ROWS, Take, map_chunks
from ._settings import use_interpolation

# Takes the two parts of some Julian dates, and returns a row for each date.
_FunctionOfDate = Callable[[Array, Array], Array]

# With more dates than this in the average segment, interpolation is so cheap that a
# search for repeated dates would cost more than it could save.
_MOST_DATES_FOR_REPEAT_SEARCH = 1000
# A call with at most this many dense segments, such as one night's, uses the cache.
_MOST_CACHED_SEGMENTS = 2
# A segment is fitted and kept after this many calls for single dates within it. By then
# they have cost about as much as the fit will.
_CALLS_BEFORE_FIT = 12


@dataclass(frozen=True)
class _BoundFunction:
    """A function with its other arguments. Unlike a closure, it can be a cache key."""

    function: Callable[..., Array]
    args: tuple[Hashable, ...]

    def __call__(self, jd1: Array, jd2: Array) -> Array:
        return self.function(jd1, jd2, *self.args)


def evaluate(
    function: Callable[..., Array],
    date: JulianDate,
    *args: Hashable,
    is_smooth: bool = True,
    may_keep: bool = False,
) -> Array:
    """Return ``function(jd1, jd2, *args)``, by the fastest method that is accurate.

    ``function`` takes one-dimensional dates, and returns an array with a row for each.
    Its result must depend on its arguments alone, and be as smooth as nutation. So it
    may have no jumps, such as an angle has that wraps at 360 degrees. For any other
    function, set ``is_smooth=False``, which turns off the cache and the interpolation.

    With ``may_keep``, calls for one date after another are interpolated too. A result
    then depends on earlier calls, by as much as the function's own rounding error. So
    that must be far below 0.01 microarcseconds.

    ``date`` may have any shape. A NaN date gives NaN. The result may be read-only.
    """
    jd1, jd2 = date
    if is_smooth and jd1.size == jd2.size == 1:
        ndim = max(jd1.ndim, jd2.ndim)
        first, second = (jd1.item(), jd2.item()) if ndim else (float(jd1), float(jd2))
        if math.isfinite(first + second):
            may_keep = may_keep and use_interpolation.get()
            value = _cached(function, first, second, args, may_keep)
            return value[(np.newaxis,) * ndim] if ndim else value

    if jd1.shape != jd2.shape:
        jd1, jd2 = np.broadcast_arrays(jd1, jd2)
    shape = jd1.shape
    jd1, jd2 = jd1.ravel(), jd2.ravel()

    function_of_date = _BoundFunction(function, args)
    is_finite = np.isfinite(jd1 + jd2)
    if not is_finite.all():
        finite_dates = jd1[is_finite], jd2[is_finite]
        finite_values = evaluate(function, finite_dates, *args, is_smooth=is_smooth)
        values = np.full(jd1.shape + finite_values.shape[1:], np.nan)
        values[is_finite] = finite_values
    elif not is_smooth:
        values = _direct(function_of_date, jd1, jd2)
    elif jd1.size > 1 and use_interpolation.get():
        values = _interpolated_where_dense(function_of_date, jd1, jd2)
    else:
        values = _direct(function_of_date, jd1, jd2)
    return values.reshape(shape + values.shape[1:])


def evaluate_by_chunk(
    function: Callable[..., Array], date: JulianDate, *args: Hashable
) -> Callable[[Take], Array]:
    """Return what gives each chunk its rows of `evaluate`, with ``may_keep``.

    For many dense dates, the rows are made only then, and so are never all in memory.
    """
    jd1, jd2 = np.broadcast_arrays(*date) if date[0].shape != date[1].shape else date
    if (
        jd1.size > CHUNK_ROWS
        and use_interpolation.get()
        and np.isfinite(jd1 + jd2).all()
    ):
        segments, counts = np.unique(
            _chebyshev.segment_of(jd1, jd2), return_counts=True
        )
        if counts.min() > _chebyshev.NODES:
            function_of_date = _BoundFunction(function, args)
            coefficients = _fit(function_of_date, segments)
            row_shape = _row_shape(function_of_date)

            def interpolate(take: Take) -> Array:
                dates = take(jd1).ravel(), take(jd2).ravel()
                rows = _chebyshev.interpolate(segments, coefficients, *dates)
                return rows.reshape(take(jd1).shape + row_shape)

            return interpolate

    values = evaluate(function, date, *args, may_keep=True)
    return lambda take: take(values, values.ndim - jd1.ndim)


@lru_cache(maxsize=256)
def _cached(
    function: Callable[..., Array],
    jd1: float,
    jd2: float,
    args: tuple[Hashable, ...],
    may_keep: bool,
) -> Array:
    """Evaluate at a single date, and remember the result."""
    value = None
    if may_keep:
        segment, x = _chebyshev.locate(jd1, jd2)
        value = _kept_segment(function, args, segment).value_at(x)
    if value is None:
        value = function(np.array([jd1]), np.array([jd2]), *args)[0]
    # An array that is backed by bytes cannot be made writeable, so no caller can
    # change what the cache holds.
    return np.ndarray(value.shape, float, value.tobytes())


class _KeptSegment:
    """A function within one segment, which is fitted if calls keep coming to it.

    It needs no lock. At worst, threads miscount the calls or make the same fit twice.
    """

    def __init__(
        self, function: Callable[..., Array], args: tuple[Hashable, ...], segment: int
    ) -> None:
        self._function, self._args, self._segment = function, args, segment
        self._calls = 0
        self._coefficients: Array | None = None

    def value_at(self, x: float) -> Array | None:
        """Interpolate, or return None if the calls do not yet repay a fit."""
        if self._coefficients is None:
            self._calls += 1
            if self._calls <= _CALLS_BEFORE_FIT:
                return None
            function = _BoundFunction(self._function, self._args)
            (by_degree,) = _cached_fit(function, (self._segment,))
            self._coefficients = by_degree.T.reshape(*_row_shape(function), -1).copy()
        return _chebyshev.sum_one(self._coefficients, x)


_kept_segment = lru_cache(maxsize=64)(_KeptSegment)


def _fit(function: _FunctionOfDate, segments: Array) -> Array:
    if len(segments) <= _MOST_CACHED_SEGMENTS:
        return _cached_fit(function, tuple(segments.tolist()))
    return _chebyshev.fit(partial(_direct, function), segments)


@lru_cache(maxsize=64)
def _cached_fit(function: _FunctionOfDate, segments: tuple[int, ...]) -> Array:
    """Fit, and remember the result: a planner asks about one night many times."""
    return _chebyshev.fit(partial(_direct, function), np.array(segments))


def _direct(function: _FunctionOfDate, jd1: Array, jd2: Array) -> Array:
    """Evaluate at every date, in several threads if there are many."""
    (values,) = map_chunks(
        lambda take: [function(take(jd1), take(jd2))],
        jd1.shape,
        [_row_shape(function)],
        costly=True,
    )
    return values


def _interpolated_where_dense(
    function: _FunctionOfDate, jd1: Array, jd2: Array
) -> Array:
    """Interpolate in each segment of time that has more dates than nodes."""
    segments, counts = np.unique(_chebyshev.segment_of(jd1, jd2), return_counts=True)

    # A date that is repeated, as for many stars at a few times, is evaluated once.
    # Dates can be repeated only if there are more of them than segments.
    is_worth_searching = (
        len(segments) < jd1.size < _MOST_DATES_FOR_REPEAT_SEARCH * len(segments)
    )
    if is_worth_searching and _may_have_repeats(jd1, jd2):
        # As one complex number, both parts of a date are compared exactly.
        dates, inverse = np.unique(jd1 + 1j * jd2, return_inverse=True)
        if len(dates) < jd1.size:
            return _interpolated_where_dense(function, dates.real, dates.imag)[inverse]

    dense_segments = segments[counts > _chebyshev.NODES]
    if len(dense_segments) == 0:
        return _direct(function, jd1, jd2)
    coefficients = _fit(function, dense_segments)
    values = _chebyshev.interpolate(dense_segments, coefficients, jd1, jd2)

    # The dates in the other segments came out as NaN.
    if len(dense_segments) < len(segments):
        sparse = np.flatnonzero(np.isnan(values[:, 0]))
        sparse_values = _direct(function, jd1[sparse], jd2[sparse])
        values[sparse] = sparse_values.reshape(len(sparse), values.shape[1])
    return values.reshape(jd1.shape + _row_shape(function))


def _may_have_repeats(jd1: Array, jd2: Array) -> bool:
    """Test quickly for equal dates. Rounding can make very close dates look equal."""
    days = np.sort(jd1 + jd2)
    return bool((days[1:] == days[:-1]).any())


def _row_shape(function: _FunctionOfDate) -> Shape:
    """Return the shape of the value at one date, by calling with no dates."""
    return function(np.empty(0), np.empty(0)).shape[1:]
