"""Tables of functions that change only over centuries, such as the mean pole."""

from collections.abc import Callable
from math import comb
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev

from .._core import Array

_DEGREE = 5


class EvenTable:
    """Functions of t, as a polynomial of degree five in each of many equal segments.

    Each function is a column. The segments are ``step`` long, and lie symmetrically
    about t = 0. Within one, the polynomial's variable x runs from 0 to 1.

    Make a table with `of_rows` or `of_function`. They give the constructor ``samples``
    of shape (segment, column, sample), and the matrix that turns the samples of one
    segment into the coefficients of 1, x, ..., x**5.
    """

    def __init__(self, samples: Array, to_coefficients: Array, step: float) -> None:
        # Fit the differences from the first sample, which keeps more digits.
        first = samples[..., :1]
        # The shape is (segment, power, column).
        self._coefficients = to_coefficients @ (samples - first).swapaxes(1, 2)
        self._coefficients[:, 0] += first[..., 0]
        self._step = step

    @classmethod
    def of_rows(cls, rows: Array, step: float) -> Self:
        """Interpolate between rows that are ``step`` apart, the middle one at t = 0.

        The result has two continuous derivatives. Each end needs three spare rows.
        """
        windows = np.lib.stride_tricks.sliding_window_view(rows, 8, axis=0)
        return cls(windows, _hermite_matrix(), step)

    @classmethod
    def of_function(
        cls, function: Callable[[Array], Array], reach: float, step: float
    ) -> Self:
        """Tabulate ``function``, which gives a row for each t, from -reach to reach."""
        # Sampling at the Chebyshev nodes keeps the largest error small.
        x = (chebyshev.chebpts1(_DEGREE + 1) + 1) / 2
        segments_each_way = int(np.ceil(reach / step))
        t = step * np.add.outer(np.arange(-segments_each_way, segments_each_way), x)
        samples = function(t.ravel()).reshape(*t.shape, -1).swapaxes(1, 2)
        return cls(samples, np.linalg.inv(np.vander(x, increasing=True)), step)

    def __call__(self, t: Array) -> Array:
        """Return the values at ``t``, with the columns along a new first axis."""
        steps = np.ravel(t) / self._step
        middle = len(self._coefficients) // 2
        # Dates beyond the table use its end segments. Unlike np.clip, fmin and fmax
        # also give a valid segment for NaN. The NaN stays in x, and so in the result.
        segment = np.fmax(np.fmin(np.floor(steps), middle - 1), -middle)
        x = steps - segment
        index = segment.astype(np.intp) + middle
        coefficients = self._coefficients.take(index, axis=0).T

        # Horner's rule
        total = coefficients[:, _DEGREE].copy()
        for power in reversed(range(_DEGREE)):
            total *= x
            total += coefficients[:, power]
        return total.reshape(len(total), *np.shape(t))


def _hermite_matrix() -> Array:
    """Return the matrix from eight rows to the polynomial between the middle two.

    At each of its ends, the polynomial has the value and the first two derivatives that
    the seven rows around that end give. So neighbouring segments join smoothly.
    """
    # From seven rows to the first three Taylor coefficients at their centre
    taylor = np.linalg.inv(np.vander(np.arange(-3, 4), increasing=True))[:3]
    # Of the eight rows, x = 0 uses the first seven and x = 1 uses the last seven.
    wanted_at_0 = np.pad(taylor, [(0, 0), (0, 1)])
    wanted_at_1 = np.pad(taylor, [(0, 0), (1, 0)])

    # The same Taylor coefficients, of each of the powers 1, x, ..., x**5
    powers_at_0 = np.eye(3, _DEGREE + 1)
    powers_at_1 = [
        [comb(power, order) for power in range(_DEGREE + 1)] for order in range(3)
    ]
    return np.linalg.solve(
        np.vstack([powers_at_0, powers_at_1]), np.vstack([wanted_at_0, wanted_at_1])
    )
