"""Slow functions of time, as a quintic for each of many even steps."""

from collections.abc import Callable
from math import comb
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev

from .._core import Array


def _hermite() -> Array:
    """Return the matrix from eight rows to the quintic between the middle two.

    It has the value and two derivatives that seven rows give at each end.
    """
    taylor = np.linalg.inv(np.vander(np.arange(-3, 4), increasing=True))[:3]
    ends = np.r_[np.pad(taylor, [(0, 0), (0, 1)]), np.pad(taylor, [(0, 0), (1, 0)])]
    at_one = [[comb(power, order) for power in range(6)] for order in range(3)]
    return np.linalg.solve(np.r_[np.eye(3, 6), at_one], ends)


class EvenTable:
    """The quintics that ``to_powers`` makes of ``values``, by segment and column.

    The middle segment starts at zero.
    """

    def __init__(self, values: Array, to_powers: Array, step: float) -> None:
        # Indexed by segment, power and column. Differences keep more digits.
        start = values[..., :1]
        self._terms = to_powers @ (values - start).swapaxes(1, 2)
        self._terms[:, 0] += start[..., 0]
        self._step = step

    @classmethod
    def of_rows(cls, rows: Array, step: float) -> Self:
        """Join rows smoothly; the middle one is at zero."""
        windows = np.lib.stride_tricks.sliding_window_view(rows, 8, axis=0)
        return cls(windows, _hermite(), step)

    @classmethod
    def of_function(
        cls, function: Callable[[Array], Array], reach: float, step: float
    ) -> Self:
        """Follow a function, which gives a row for each date, to ``reach`` each way."""
        points, count = (chebyshev.chebpts1(6) + 1) / 2, int(np.ceil(reach / step))
        t = step * np.add.outer(np.arange(-count, count), points)
        values = function(t.ravel()).reshape(*t.shape, -1).swapaxes(1, 2)
        return cls(values, np.linalg.inv(np.vander(points, increasing=True)), step)

    def __call__(self, t: Array) -> Array:
        """Return each column at ``t``, along a new first axis."""
        x, half = np.ravel(t) / self._step, len(self._terms) // 2
        # fmin and fmax turn NaN into an index, and leave it in x.
        whole = np.fmax(np.fmin(np.floor(x), half - 1), -half)
        terms = self._terms.take(whole.astype(np.intp) + half, axis=0).T
        x, total = x - whole, terms[:, 5].copy()
        for power in range(4, -1, -1):
            total *= x
            total += terms[:, power]
        return total.reshape(len(total), *np.shape(t))
