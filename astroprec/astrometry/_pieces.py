"""A table of a costly function that is smooth, except at a few unknown places.

The range from -1 to 1 is cut into equal pieces, with a polynomial in each. Every piece
is checked against the function. One that misses is cut into finer pieces, and where the
finest still miss, the function itself is called.
"""

from collections.abc import Callable

import numpy as np

from .._core import Array

# Takes and returns one-dimensional arrays.
_Function = Callable[[Array], Array]

# The pieces in a length of 1, from the coarsest to the finest. With powers of two, no
# rounding can put a number into a piece that does not lie within its coarser one.
_COARSEST, _FINEST, _REFINEMENT = 2**11, 2**23, 2**4
# If more pieces than this miss, finer ones would cost more than they save.
_MOST_PIECES_TO_REFINE = 300
# The last piece ends just before 1.
_BELOW_ONE = 1 - 1e-15

# As fractions of a piece: where the polynomial meets the function, and is checked
_NODES = np.array([[0.0], [0.15], [0.5], [0.85], [1.0]])
_CHECKS = np.array([[0.3], [0.7]])
_VALUES_TO_COEFFICIENTS = np.linalg.inv(np.vander(_NODES[:, 0]))


class Pieces:
    """Stands in for ``function``, to within about ``tolerance``."""

    def __init__(
        self,
        function: _Function,
        tolerance: float,
        numbers: Array | None = None,
        per_unit: int = _COARSEST,
    ) -> None:
        """Fit the pieces that start at ``numbers / per_unit``; by default, all."""
        self._numbers, self._per_unit = numbers, per_unit
        if numbers is None:
            numbers = np.arange(-per_unit, per_unit)

        def values_at(fractions: Array) -> Array:
            x = (numbers + fractions) / per_unit
            return function(x.ravel()).reshape(x.shape)

        # Unlike @, einsum starts no threads of its own.
        self._coefficients = np.einsum(
            "dn,np->dp", _VALUES_TO_COEFFICIENTS, values_at(_NODES)
        )
        miss = self._polynomial(np.arange(len(numbers)), _CHECKS) - values_at(_CHECKS)
        is_poor = ~(np.abs(miss) < tolerance).all(axis=0)
        self._coefficients[:, is_poor] = np.nan

        self._finer = function
        if per_unit < _FINEST and 0 < is_poor.sum() <= _MOST_PIECES_TO_REFINE:
            parts = numbers[is_poor, np.newaxis] * _REFINEMENT + np.arange(_REFINEMENT)
            self._finer = Pieces(
                function, tolerance, parts.ravel(), per_unit * _REFINEMENT
            )

    def __call__(self, x: Array) -> Array:
        """Return the function's values. ``x`` has one dimension, and may hold NaN."""
        position = x.clip(-1, _BELOW_ONE) * self._per_unit
        number = np.floor(position)
        if self._numbers is None:
            index = number.astype(np.intp) + self._per_unit
        else:
            index = np.searchsorted(self._numbers, number)
        values = self._polynomial(index, position - number)

        rows = np.flatnonzero(np.isnan(values))
        rows = rows[~np.isnan(x[rows])]
        if len(rows):
            values[rows] = self._finer(x[rows])
        return values

    def _polynomial(self, index: Array, fraction: Array) -> Array:
        """Sum by Horner's rule. A NaN's index is out of range, and so is clipped."""
        values, *lower = (each.take(index, mode="clip") for each in self._coefficients)
        for coefficient in lower:
            values = values * fraction + coefficient
        return values
