"""Values between the rows of a daily table, and their rates."""

from collections.abc import Callable

import erfa
import numpy as np

from .._core import Array, extremes
from ..evaluation import CHUNK_ROWS

# A rate is found from the values a minute before and a minute after.
_STEP_DAYS = 60 / erfa.DAYSEC


def interpolate(days: Array, nodes: Array, values: Array) -> Array:
    """Interpolate linearly, as astropy does, searching only the rows in range."""
    if days.ndim == 0:
        return np.asarray(np.interp(days, nodes, values))
    start, stop = sorted(np.searchsorted(nodes, extremes(days)))
    rows = slice(max(start - 1, 0), stop + 1)
    return np.asarray(np.interp(days, nodes[rows], values[rows]))


def rate_of(function: Callable[[Array], Array], days: Array) -> Array:
    """Return the change of ``function(days)`` in a day."""
    later, earlier = np.asarray(days + _STEP_DAYS), np.asarray(days - _STEP_DAYS)
    return np.asarray((function(later) - function(earlier)) / (2 * _STEP_DAYS))


class CubicCorrection:
    """What takes `interpolate` to Lagrange's cubic through the four nearest rows.

    ``values`` has its rows along the last axis, and so has a result. The correction is
    zero at each row, and outside the table.
    """

    def __init__(self, nodes: Array, values: Array) -> None:
        self._nodes = nodes
        # The second differences. They mean nothing where the rows are unevenly spaced,
        # so the line stays straight there. A leap second is too little to count.
        steps = np.diff(nodes)
        is_even = np.isclose(steps[:-1], steps[1:], rtol=1e-3)
        bends = np.zeros_like(values)
        bends[..., 1:-1] = np.diff(values, 2) * is_even
        # At the fraction u of the way from one row to the next, Everett's form of the
        # cubic adds u (u - 1) (constant + u slope).
        before, after = bends[..., :-1], bends[..., 1:]
        self._constants, self._slopes = (2 * before + after) / 6, (after - before) / 6
        self._row_numbers = np.arange(float(len(nodes)))

    def __call__(self, days: Array) -> Array:
        """Return the correction at ``days``."""
        flat = days.ravel()
        result = np.empty((*self._slopes.shape[:-1], days.size), self._slopes.dtype)
        # Chunks stay in the processor's cache. `map_chunks` holds no complex numbers.
        for start in range(0, days.size, CHUNK_ROWS):
            rows = slice(start, start + CHUNK_ROWS)
            result[..., rows] = self._at(flat[rows])
        return result.reshape(result.shape[:-1] + days.shape)

    def _at(self, days: Array) -> Array:
        place = np.interp(days, self._nodes, self._row_numbers)
        # Unlike np.minimum, this gives a NaN date a row too.
        row = np.fmin(place, len(self._nodes) - 2).astype(int)
        u = place - row
        constant, slope = self._constants.take(row, -1), self._slopes.take(row, -1)
        return u * (u - 1) * (constant + u * slope)
