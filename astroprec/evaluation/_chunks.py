"""Row-by-row work on large arrays, cut into chunks that threads share.

A row is one star or one date. The axes that belong to a single row, such as the (3, 3)
of a matrix, are its core axes, as in NumPy's generalized ufuncs.
"""

import math
import os
from collections.abc import Callable, Sequence
from concurrent import futures
from contextlib import ExitStack
from itertools import pairwise, product
from typing import Any, TypeVar

import numpy as np

from .._core import Array, Shape
from ._settings import max_threads

# A chunk of this many rows stays in the processor's cache. In much smaller ones,
# NumPy's calls are so short that threads lose more to the GIL than they gain.
CHUNK_ROWS = 49_152
# Rows that are costly to compute go in smaller chunks, so that more threads get work.
_COSTLY_CHUNK_ROWS = 2048
# NumPy releases the GIL only for loops of more than 500 elements.
_FEWEST_CHUNK_ROWS = 512
_MOST_DEFAULT_THREADS = 8
# With more multiplications in a matrix product, BLAS starts threads, whatever the value
# of `max_threads`. They then wait in a busy loop, and so double the processor time.
MOST_MULTIPLICATIONS = 2**18
# A row that is used this often is worth keeping, and all such rows take little memory.
_FEWEST_REPEATS = 32

_Parts = TypeVar("_Parts")


class Take:
    """Picks the rows of one chunk from any array that broadcasts to the whole shape.

    The chunk has one of ``slices`` for each axis. ``Take()`` picks everything.
    """

    def __init__(self, slices: tuple[slice, ...] = ()) -> None:
        # The axes that are cut. As in broadcasting, they are counted from the end.
        self._cuts = [
            (axis - len(slices), rows)
            for axis, rows in enumerate(slices)
            if rows != slice(None)
        ]

    def __call__(self, array: Array, core_ndim: int = 0) -> Array:
        """Slice ``array``, whose last ``core_ndim`` axes belong to each row."""
        for axis_from_end, rows in self._cuts:
            axis = array.ndim - core_ndim + axis_from_end
            # Every chunk needs all of an axis along which the array is broadcast.
            if axis >= 0 and array.shape[axis] > 1:
                array = array[(slice(None),) * axis + (rows,)]
        return array


def map_chunks(
    function: Callable[[Take], Sequence[Array]],
    shape: Shape,
    core_shapes: Sequence[Shape],
    *,
    costly: bool = False,
) -> list[Array]:
    """Call ``function`` for each chunk of ``shape``, and collect its results.

    ``function`` gets a `Take` with which to slice its inputs, and returns one array for
    each of ``core_shapes``. Each collected array has the shape ``shape + core_shape``.
    Set ``costly`` if a row takes microseconds: then a thousand rows are worth sharing.
    """
    results = [np.empty(shape + core_shape) for core_shape in core_shapes]

    def fill(take: Take) -> None:
        # Missing values are NaN, and must cause no warning. NumPy keeps its error
        # state for each thread, so it has to be set here.
        with np.errstate(invalid="ignore", divide="ignore"):
            parts = function(take)
        for result, part in zip(results, parts, strict=True):
            take(result, result.ndim - len(shape))[...] = part

    chunks = _split(shape, costly)
    if len(chunks) == 1 or (threads := _thread_count()) == 1:
        for take in chunks:
            fill(take)
    else:
        _share(fill, chunks, threads)
    return results


def once_if_repeated(
    function: Callable[[Take], _Parts], own_shape: Shape, shape: Shape
) -> Callable[[Take], _Parts]:
    """Return ``function``, or a faster one if broadcasting repeats its rows often.

    ``function`` returns, for a chunk of ``shape``, arrays that broadcast to
    ``own_shape`` and have no core axes. They may be held in tuples within tuples.
    """
    size = math.prod(shape)
    if size <= CHUNK_ROWS or size < _FEWEST_REPEATS * math.prod(own_shape):
        return function
    with np.errstate(invalid="ignore", divide="ignore"):
        whole = function(Take())
    return lambda take: _take_each(take, whole)


def _take_each(take: Take, parts: Any) -> Any:
    """Slice the arrays in ``parts``, and keep the tuples that hold them."""
    if isinstance(parts, np.ndarray):
        return take(parts)
    if not isinstance(parts, tuple):
        return parts
    taken = [_take_each(take, part) for part in parts]
    return tuple(taken) if type(parts) is tuple else type(parts)(*taken)


def _share(fill: Callable[[Take], None], chunks: list[Take], threads: int) -> None:
    """Call ``fill`` for each chunk, in several threads if Python allows that."""
    with ExitStack() as stack:
        try:
            # A new pool for each call leaves no thread behind to break a later fork.
            pool = stack.enter_context(futures.ThreadPoolExecutor(threads))
            filling = pool.map(fill, chunks)
        except RuntimeError:
            # Once the main script has ended, a pool can be neither imported nor used.
            filling = map(fill, chunks)
        # Reading the results raises any error that a thread met.
        list(filling)


def _split(shape: Shape, costly: bool) -> list[Take]:
    """Cut ``shape`` into nearly equal chunks, along its longest axes.

    The chunks do not depend on the number of threads, so neither do the results.
    """
    size = math.prod(shape)
    if costly:
        one_for_each_thread = min(size // _FEWEST_CHUNK_ROWS, _MOST_DEFAULT_THREADS)
        count = max(size // _COSTLY_CHUNK_ROWS, one_for_each_thread)
    else:
        count = math.ceil(size / CHUNK_ROWS)
    if count <= 1:
        return [Take()]

    # NumPy's inner loops run along the last axis, and are slow if that is short.
    most_pieces = [*shape[:-1], max(shape[-1] // _FEWEST_CHUNK_ROWS, 1)]
    slices = [[slice(None)] for _ in shape]
    for axis in sorted(range(len(shape)), key=lambda axis: -shape[axis]):
        pieces = min(count, most_pieces[axis])
        if pieces > 1:
            ends = [shape[axis] * i // pieces for i in range(pieces + 1)]
            slices[axis] = [slice(*pair) for pair in pairwise(ends)]
        count = math.ceil(count / pieces)
    return [Take(chunk) for chunk in product(*slices)]


def _thread_count() -> int:
    """Return the number of threads that a calculation may use."""
    limit = max_threads.get()
    if limit is not None:
        return limit
    # Only Linux and a few other systems tell which cores this process may use.
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return min(cores, _MOST_DEFAULT_THREADS)
