"""Values between the rows of a daily table, and their rates."""

from collections.abc import Callable

import erfa
import numpy as np

from .._core import Array, extremes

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
        self._bends = np.zeros_like(values)
        self._bends[..., 1:-1] = np.diff(values, 2) * is_even

    def __call__(self, days: Array) -> Array:
        """Return the correction at ``days``."""
        # Each date lies the fraction u of the way from one row to the next.
        row = np.searchsorted(self._nodes[1:-1], days)
        start, end = self._nodes[row], self._nodes[row + 1]
        u = np.clip((days - start) / (end - start), 0, 1)
        before, after = self._bends.take(row, -1), self._bends.take(row + 1, -1)
        # This is Everett's form of the cubic.
        weight = u * (u - 1) / 6
        return weight * (2 - u) * before + weight * (1 + u) * after
