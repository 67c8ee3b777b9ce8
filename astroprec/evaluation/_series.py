"""The kernel that sums long trigonometric series at many dates.

It is over ten times as fast as a scalar loop, as NumPy's single-precision sines are
vectorized, and only the few large terms need more digits than they give.
"""

from importlib import resources

import erfa
import numpy as np

from .._core import Array
from ._forking import cached_property, fork_safe_lock
from ._settings import use_interpolation

# Fewer dates than this go to ERFA.
_FEWEST_DATES = 32
# A product over one block is too small for BLAS to start threads of its own, and the
# work on one batch of blocks stays in the processor's cache.
_BLOCK_PRODUCT, _BATCH_PHASES, _SLAB_DATES = 2**18, 2**16, 1024
# A term's error in single precision, as a share of its amplitude
_SINGLE_ERROR = 2e-7
# The steps of a sum are so short that two at once would only fight over the GIL.
_ONE_AT_A_TIME = fork_safe_lock()


def kernel_pays(dates: int) -> bool:
    """Tell whether so many dates should go to a `Series` rather than to ERFA."""
    return dates >= _FEWEST_DATES and use_interpolation.get()


def read_table(package: str | None, name: str) -> Array:
    """Return a table of numbers from a package's data folder."""
    with (resources.files(str(package)) / "data" / name).open() as file:
        return np.loadtxt(file)


def one_place_each(amplitudes: Array, powers: Array, columns: Array | int = 0) -> Array:
    """Return a `Series`' amplitudes, for terms of one power of t and one column."""
    where = np.asarray(powers, int), np.asarray(columns, int)
    spread = np.zeros((len(amplitudes), *(each.max() + 1 for each in where)), complex)
    spread[range(len(spread)), *where] = amplitudes
    return spread


class Series:
    """The real part of a sum of terms, amplitude(t) * exp(i * phase(t)).

    Both are polynomials, with ascending powers along their second axis: ``phases`` in
    radians, of shape (term, power), and ``amplitudes`` of shape (term, power, column).
    A term is summed in single precision if its error is then under ``tolerance``, which
    may differ by column, for t up to ``reach``.
    """

    def __init__(
        self, phases: Array, amplitudes: Array, tolerance: Array | float, reach: float
    ) -> None:
        self._phases, index = np.unique(phases, axis=0, return_inverse=True)
        self._amplitudes = np.zeros((len(self._phases), *amplitudes.shape[1:]), complex)
        np.add.at(self._amplitudes, index.ravel(), amplitudes)
        self._tolerance, self._reach = tolerance, reach

        weights = float(reach) ** np.arange(amplitudes.shape[1])
        sizes = (weights @ np.abs(self._amplitudes) / tolerance).max(axis=1)
        # Adding the smallest first loses the fewest digits.
        order = np.argsort(sizes)
        is_large = sizes[order] * _SINGLE_ERROR > 1
        # Most terms have no powers of t, and so need fewer columns.
        is_steady = ~self._amplitudes[order, 1:].any(axis=(1, 2))
        groups = (
            (~is_large & is_steady, 1, np.float32),
            (~is_large & ~is_steady, None, np.float32),
            (is_large, None, np.float64),
        )
        self._parts = [
            _Part(
                self._phases[order[rows]], self._amplitudes[order[rows], :powers], kind
            )
            for rows, powers, kind in groups
            if rows.any()
        ]

    def with_rates(self) -> "Series":
        """Return the series with twice the columns: its own, then their derivatives."""
        given = self._amplitudes
        # The frequencies are taken to change at a steady rate.
        frequencies = self._phases[:, 1:3] * [1, 2][: self._phases.shape[1] - 1]
        count = given.shape[1]
        values = np.pad(given, [(0, 0), (0, frequencies.shape[1] - 1), (0, 0)])
        rates = np.zeros_like(values)
        rates[:, : count - 1] = given[:, 1:] * np.arange(1, count)[:, np.newaxis]
        for power, frequency in enumerate(frequencies.T):
            rates[:, power : power + count] += 1j * frequency[:, None, None] * given
        both = np.concatenate([values, rates], axis=-1)
        tolerance = np.full(both.shape[-1], np.inf)
        tolerance[: given.shape[-1]] = self._tolerance
        return Series(self._phases, both, tolerance, self._reach)

    @cached_property
    def _with_rates(self) -> "Series":
        return self.with_rates()

    def __call__(self, t: Array) -> Array:
        """Return the sums at ``t``, along a new last axis.

        If ``t`` has a second axis, the dates along it must be no more than minutes
        apart: they are reached from the first by its rates.
        """
        if t.ndim == 2:
            sums = self._with_rates(t[:, 0])[:, np.newaxis]
            values, rates = np.split(sums, 2, axis=-1)
            return values + rates * (t - t[:, :1])[..., np.newaxis]
        total = np.zeros((len(t), self._amplitudes.shape[-1]))
        for start in range(0, len(t), _SLAB_DATES):
            rows = slice(start, start + _SLAB_DATES)
            with _ONE_AT_A_TIME:
                total[rows] = sum(part(t[rows]) for part in self._parts)
        return total


class _Part:
    """The terms of one precision."""

    def __init__(self, phases: Array, amplitudes: Array, kind: type) -> None:
        flat = amplitudes.reshape(len(phases), -1)
        self._powers, self._columns = amplitudes.shape[1:]
        self._turns = np.ascontiguousarray(phases.T / erfa.D2PI)
        self._weights: Array = np.array([flat.real, -flat.imag], kind)
        width = max(flat.shape[1], phases.shape[1]) * len(phases)
        self._rows = int(np.clip(_BLOCK_PRODUCT // width // 4 * 4, 4, 32))
        self._blocks = max(_BATCH_PHASES // (self._rows * len(phases)), 1)

    def __call__(self, t: Array) -> Array:
        """Return a row of sums for each date."""
        # Whole blocks, so that a date's sum does not depend on how many there are
        padded = np.r_[t, np.zeros(-len(t) % self._rows)]
        powers = np.vander(padded, len(self._turns), increasing=True).reshape(
            -1, self._rows, len(self._turns)
        )
        kind, (_, terms, width) = self._weights.dtype, self._weights.shape
        sums = np.empty((2, len(powers), self._rows, width), kind)
        shape = min(self._blocks, len(powers)), self._rows, terms
        turns, whole = np.empty((2, *shape))
        # The last two reuse memory that is free by then.
        reused = (
            b.reshape(-1).view(kind)[: b.size].reshape(shape) for b in (whole, turns)
        )
        buffers = turns, whole, *reused
        for start in range(0, len(powers), self._blocks):
            batch = slice(start, start + self._blocks)
            turns, whole, angle, wave = (b[: len(powers) - start] for b in buffers)
            np.matmul(powers[batch], self._turns, out=turns)
            turns -= np.rint(turns, out=whole)
            angle[...] = turns
            angle *= erfa.D2PI
            np.matmul(np.cos(angle, out=wave), self._weights[0], out=sums[0, batch])
            np.matmul(np.sin(angle, out=wave), self._weights[1], out=sums[1, batch])
        sums[0] += sums[1]
        by_power = sums[0].reshape(-1, self._powers, self._columns)[: len(t)]
        total = by_power[:, -1]
        for power in range(self._powers - 2, -1, -1):
            total = total * t[:, np.newaxis] + by_power[:, power]
        return total
