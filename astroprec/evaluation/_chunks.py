"""Row-wise work in cache-sized chunks, spread over threads."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .._core import Array, Shape
from ._settings import max_threads

CHUNK_ROWS, _COSTLY_ROWS = 16_384, 2048
# NumPy releases the GIL only for loops of more than 500 elements.
FEWEST_ROWS = 512


class Take:
    """Picks one chunk's rows from any array that broadcasts to the whole shape."""

    def __init__(self, axis_from_end: int = 0, rows: slice = slice(None)) -> None:
        self._axis_from_end = axis_from_end
        self._rows = rows

    def __call__(self, array: Array, core_ndim: int = 0) -> Array:
        """Slice ``array``, whose last ``core_ndim`` axes belong to each row."""
        axis = array.ndim - core_ndim - self._axis_from_end - 1
        if axis < 0 or array.shape[axis] == 1:
            return array
        return array[(slice(None),) * axis + (self._rows,)]


def thread_count() -> int:
    """Return the number of threads that a calculation may use."""
    if (limit := max_threads.get()) is not None:
        return limit
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), 8)
    return min(os.cpu_count() or 1, 8)


def map_chunks(
    function: Callable[[Take], Sequence[Array]],
    shape: Shape,
    core_shapes: Sequence[Shape],
    *,
    costly: bool = False,
) -> list[Array]:
    """Fill new arrays of ``shape + core_shape`` from ``function``, chunk by chunk.

    ``costly`` rows take microseconds each, so even a thousand are worth sharing.
    """
    results = [np.empty(shape + core_shape) for core_shape in core_shapes]

    def fill(take: Take) -> None:
        # NaN rows are legitimate, and the error state is per thread.
        with np.errstate(invalid="ignore", divide="ignore"):
            parts = function(take)
        for result, part in zip(results, parts, strict=True):
            take(result, result.ndim - len(shape))[...] = part

    size = math.prod(shape)
    # The chunks do not depend on the threads, so neither do the results.
    count = -(-size // CHUNK_ROWS)
    if costly:
        count = max(size // _COSTLY_ROWS, min(size // FEWEST_ROWS, 8))
    if count <= 1:
        fill(Take())
        return results

    length = max(shape)
    axis_from_end = len(shape) - 1 - shape.index(length)
    count = min(count, length)
    chunks = [
        Take(axis_from_end, slice(length * i // count, length * (i + 1) // count))
        for i in range(count)
    ]
    if (threads := thread_count()) == 1:
        for take in chunks:
            fill(take)
    else:
        # A pool for each call leaves no thread behind to break a later fork.
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(fill, chunks))
    return results
