"""The one search for events: where functions of time pass through zero."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._core import Array

# Gives the value of each row's function at x; the two arguments broadcast.
Function = Callable[[Array, Array], Array]
_GOLDEN = (np.sqrt(5) - 1) / 2


class Crossings(NamedTuple):
    """The zeros of many functions, in order of row and then of x."""

    rows: Array
    x: Array
    is_upward: Array

    def where(self, is_chosen: Array) -> "Crossings":
        """Return some of them."""
        return Crossings(*(column[is_chosen] for column in self))

    def first(self, count: int) -> Array:
        """Return the first x in each of ``count`` rows, or NaN where a row has none."""
        rows, index = np.unique(self.rows, return_index=True)
        x = np.full(count, np.nan)
        x[rows] = self.x[index]
        return x


def crossings(function: Function, count: int, grid: Array, within: float) -> Crossings:
    """Find the zeros of ``count`` smooth functions, to ``within``.

    A function must turn no more than once in two steps of ``grid``. Then even two zeros
    close together are found, as when a star grazes the horizon, except in an end step.
    """
    values = np.array(function(np.arange(count)[:, np.newaxis], grid))
    x = np.array(np.broadcast_to(grid, values.shape), float)

    # A function that comes near zero and turns back may cross it twice between points.
    # Such a point is moved to the turn, where the other sign would show. These are the
    # distances from zero, on the side that the middle point is on.
    side = np.sign(values[:, 1:-1])
    before, here, after = (
        side * values[:, :-2],
        side * values[:, 1:-1],
        side * values[:, 2:],
    )
    is_nearest = (here < before) & (here <= after)
    # The second difference is a generous bound on how much nearer it can come.
    turns = is_nearest & (here < before + after - 2 * here)
    rows, points = np.nonzero(turns)
    if len(rows):
        sign = np.sign(values[rows, points + 1])
        ends = x[rows, points], x[rows, points + 2]
        turn = least(lambda r, at: sign * function(r, at), rows, *ends, 100 * within)
        x[rows, points + 1], values[rows, points + 1] = turn, function(rows, turn)

    # Now every zero lies alone between two points of opposite sign.
    is_above = values > 0
    changes = (is_above[:, 1:] != is_above[:, :-1]) & ~np.isnan(np.diff(values))
    rows, points = np.nonzero(changes)
    ends = x[rows, points], x[rows, points + 1]
    heights = values[rows, points], values[rows, points + 1]
    zeros = _zeros(function, rows, *ends, *heights, within)
    return Crossings(rows, zeros, is_above[rows, points + 1])


def _zeros(
    function: Function,
    rows: Array,
    a: Array,
    b: Array,
    at_a: Array,
    at_b: Array,
    within: float,
) -> Array:
    """Close in on bracketed zeros by false position, as Anderson & Björck do.

    Each zero lies between a and b, and b is the latest estimate.
    """
    zeros, left = np.empty(len(rows)), np.arange(len(rows))
    for _ in range(100):
        zeros[left] = x = b - at_b * (b - a) / (at_b - at_a)
        is_open = np.abs(x - b) > within
        if not is_open.any():
            break
        # Go on with only the zeros that are still moving.
        left, a, b, at_a, at_b, x = (
            each[is_open] for each in (left, a, b, at_a, at_b, x)
        )
        at_x = function(rows[left], x)
        # If x is past the zero, b becomes the far end. If not, the far end stays, and
        # its value is scaled down so that it cannot hold the search back for long.
        is_past, shrink = at_x * at_b <= 0, 1 - at_x / at_b
        a = np.where(is_past, b, a)
        at_a = np.where(is_past, at_b, at_a * np.where(shrink > 0.01, shrink, 0.5))
        b, at_b = x, at_x
    return zeros


def least(function: Function, rows: Array, a: Array, b: Array, within: float) -> Array:
    """Return where each function is least between a and b, by golden section."""
    x = a + _GOLDEN * (b - a)
    at_x = function(rows, x) if len(rows) else x
    while (np.abs(b - a) > within).any():
        # x is always the inner point nearer to b, and y the other.
        y = a + _GOLDEN * (x - a)
        at_y = function(rows, y)
        is_better = at_y < at_x
        a, b = np.where(is_better, a, b), np.where(is_better, x, y)
        x, at_x = np.where(is_better, y, x), np.where(is_better, at_y, at_x)
    return x
