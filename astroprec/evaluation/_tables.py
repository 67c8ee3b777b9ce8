"""Smooth functions that are given as rows at even steps."""

import numpy as np

from .._core import Array

_POINTS = np.arange(-2, 4)
_TO_POWERS = np.linalg.inv(np.vander(_POINTS))


class EvenTable:
    """Joins rows, of which the middle one is at zero, by quintics through six."""

    def __init__(self, rows: Array, step: float) -> None:
        windows = np.lib.stride_tricks.sliding_window_view(rows, len(_POINTS), axis=0)
        # Indexed by power, column and segment
        self._terms = np.ascontiguousarray((windows @ _TO_POWERS.T).T)
        self._step, self._first = step, len(rows) // 2 - 2

    def __call__(self, t: Array, derivative: bool = False) -> Array:
        """Return each column at ``t``, along a new first axis."""
        x = t / self._step
        # fmin and fmax turn NaN into an index, and leave it in x.
        whole = np.fmax(
            np.fmin(np.floor(x), self._terms.shape[-1] - 1 - self._first), -self._first
        )
        x, index = x - whole, whole.astype(np.intp) + self._first
        total = np.zeros(self._terms.shape[1:2] + x.shape)
        for power, terms in zip(
            range(5, derivative - 1, -1), self._terms, strict=False
        ):
            total *= x
            total += (
                terms.take(index, axis=1) * (power / self._step)
                if derivative
                else terms.take(index, axis=1)
            )
        return total
