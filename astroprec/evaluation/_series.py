"""Fast sums of long trigonometric series, such as nutation's, at many dates.

They are over ten times as fast as ERFA's loops. NumPy computes many single-precision
sines at once, and only the few large terms need more digits than those give.
"""

from importlib import resources

import erfa
import numpy as np

from .._core import Array
from ._chunks import MOST_MULTIPLICATIONS
from ._forking import cached_property, fork_safe_lock
from ._settings import use_interpolation

# For fewer dates than this, ERFA is used.
_FEWEST_DATES = 32
# The error of a term in single precision, as a fraction of its amplitude
_SINGLE_PRECISION_ERROR = 2e-7

# The dates are grouped at three levels. From the smallest:
# A block goes into one matrix product, of at most MOST_MULTIPLICATIONS.
# A batch of blocks goes into one NumPy call. This many phases stay in the cache.
_PHASES_PER_BATCH = 2**16
# A thread sums this many dates before it lets another thread have a turn.
_DATES_PER_TURN = 1024

# Each NumPy call in a sum is very short. Two threads that summed at the same time would
# lose more by passing the GIL back and forth than they gained.
_ONE_SUM_AT_A_TIME = fork_safe_lock()


def is_worth_vectorizing(dates: int) -> bool:
    """Tell whether to sum a `Series` for this number of dates, or else to call ERFA."""
    return dates >= _FEWEST_DATES and use_interpolation.get()


def read_table(package: str | None, name: str) -> Array:
    """Return the table of numbers in the file ``name`` of a package's data folder."""
    path = resources.files(str(package)) / "data" / name
    with path.open(encoding="utf-8") as file:
        return np.loadtxt(file)


def one_place_each(amplitudes: Array, powers: Array, columns: Array | int = 0) -> Array:
    """Arrange a list of amplitudes in the shape (term, power, column) of a `Series`.

    Term i has ``amplitudes[i]`` for the power ``powers[i]`` of t, in the column
    ``columns[i]``. All its other amplitudes are zero.
    """
    powers = np.asarray(powers, int)
    columns = np.asarray(columns, int)
    arranged = np.zeros((len(amplitudes), powers.max() + 1, columns.max() + 1), complex)
    arranged[range(len(amplitudes)), powers, columns] = amplitudes
    return arranged


class Series:
    """The real part of a sum of terms, each ``amplitude(t) * exp(i * phase(t))``.

    Several sums can share the phases, as the nutations in longitude and in obliquity
    do. Each of those sums is a column.

    Parameters
    ----------
    phases : array of shape (term, power)
        The coefficients of 1, t, t**2, ... in each term's phase, in radians.
    amplitudes : complex array of shape (term, power, column)
        The same for each term's amplitudes.
    tolerance : float, or array with one for each column
        A term is summed in single precision if its error then stays below this.
    reach : float
        The largest ``abs(t)`` at which ``tolerance`` must hold.
    """

    def __init__(
        self, phases: Array, amplitudes: Array, tolerance: Array | float, reach: float
    ) -> None:
        # Merge the terms that have the same phase, so that its sine is computed once.
        phases, merged_row = np.unique(phases, axis=0, return_inverse=True)
        merged = np.zeros((len(phases), *amplitudes.shape[1:]), complex)
        np.add.at(merged, merged_row.ravel(), amplitudes)
        self._phases = phases
        self._amplitudes = merged
        self._tolerance = tolerance
        self._reach = reach
        self._groups = self._group_terms()

    def _group_terms(self) -> list["_TermGroup"]:
        """Sort the terms into groups that are summed in the same way."""
        # The largest that each term can be, in units of the tolerance
        powers_at_reach = float(self._reach) ** np.arange(self._amplitudes.shape[1])
        largest = powers_at_reach @ np.abs(self._amplitudes)
        sizes = (largest / self._tolerance).max(axis=1)

        # Adding the smallest terms first loses the fewest digits.
        order = np.argsort(sizes)
        phases, amplitudes = self._phases[order], self._amplitudes[order]
        is_large = sizes[order] * _SINGLE_PRECISION_ERROR > 1
        # Most amplitudes are constant, and their higher powers of t can be left out.
        is_constant = ~amplitudes[:, 1:].any(axis=(1, 2))

        groups = []
        for rows, used_amplitudes, dtype in (
            (~is_large & is_constant, amplitudes[:, :1], np.float32),
            (~is_large & ~is_constant, amplitudes, np.float32),
            (is_large, amplitudes, np.float64),
        ):
            if rows.any():
                groups.append(_TermGroup(phases[rows], used_amplitudes[rows], dtype))
        return groups

    def with_rates(self) -> "Series":
        """Return a series with twice the columns: these, and then their derivatives.

        The derivative of a term is ``(amplitude' + i * phase' * amplitude) * exp(i *
        phase)``. In ``phase'``, the powers of t above the first are neglected.
        """
        amplitudes = self._amplitudes
        _, power_count, column_count = amplitudes.shape
        # The coefficients of 1 and t in phase'. A linear phase has only the first.
        frequencies = self._phases[:, 1:3]
        frequencies = frequencies * np.arange(1, frequencies.shape[1] + 1)

        # Multiplying by phase' can raise the highest power of t.
        extra_powers = frequencies.shape[1] - 1
        values = np.pad(amplitudes, [(0, 0), (0, extra_powers), (0, 0)])
        rates = np.zeros_like(values)
        exponents = np.arange(1, power_count)[:, np.newaxis]
        rates[:, : power_count - 1] = amplitudes[:, 1:] * exponents
        for power, frequency in enumerate(frequencies.T):
            product = 1j * frequency[:, np.newaxis, np.newaxis] * amplitudes
            rates[:, power : power + power_count] += product

        # Only the values decide which terms need double precision.
        tolerance = np.full(2 * column_count, np.inf)
        tolerance[:column_count] = self._tolerance
        both = np.concatenate([values, rates], axis=-1)
        return Series(self._phases, both, tolerance, self._reach)

    @cached_property
    def _with_rates(self) -> "Series":
        return self.with_rates()

    def __call__(self, t: Array) -> Array:
        """Return the sums at ``t``, with the columns along a new last axis.

        ``t`` may have a second axis, as `and_rate` gives it. The dates along that axis
        must be within minutes of each other: the series is summed at the first, and
        extrapolated linearly to the others.
        """
        if t.ndim == 2:
            sums = self._with_rates(t[:, 0])[:, np.newaxis]
            values, rates = np.split(sums, 2, axis=-1)
            return values + rates * (t - t[:, :1])[..., np.newaxis]

        total = np.zeros((len(t), self._amplitudes.shape[-1]))
        for start in range(0, len(t), _DATES_PER_TURN):
            rows = slice(start, start + _DATES_PER_TURN)
            with _ONE_SUM_AT_A_TIME:
                total[rows] = sum(group(t[rows]) for group in self._groups)
        return total


class _TermGroup:
    """Terms of a `Series` that are summed in one precision, ``dtype``."""

    def __init__(self, phases: Array, amplitudes: Array, dtype: type) -> None:
        term_count, self._power_count, self._column_count = amplitudes.shape
        # In turns, a phase is reduced to one circle simply by dropping its whole part.
        self._phases_in_turns = np.ascontiguousarray(phases.T / erfa.D2PI)

        # The real part of (a + ib) exp(i phase) is a cos(phase) - b sin(phase).
        amplitudes = amplitudes.reshape(term_count, -1)
        self._cos_amplitudes: Array = np.ascontiguousarray(amplitudes.real, dtype)
        self._sin_amplitudes: Array = np.ascontiguousarray(-amplitudes.imag, dtype)

        # A block has 4, 8, ... or 32 dates.
        multiplications = term_count * max(amplitudes.shape[1], phases.shape[1])
        most_dates = MOST_MULTIPLICATIONS // multiplications
        self._dates_per_block = int(np.clip(most_dates // 4 * 4, 4, 32))
        phases_per_block = self._dates_per_block * term_count
        self._blocks_per_batch = max(_PHASES_PER_BATCH // phases_per_block, 1)

    def __call__(self, t: Array) -> Array:
        """Return the sums at ``t``, of shape (date, column)."""
        # Fill the last block with zeros. BLAS rounds differently for other sizes, and
        # a date's sum must not depend on how many dates there are.
        padded = np.r_[t, np.zeros(-len(t) % self._dates_per_block)]
        phase_power_count = len(self._phases_in_turns)
        t_powers = np.vander(padded, phase_power_count, increasing=True)
        blocks = t_powers.reshape(-1, self._dates_per_block, phase_power_count)

        sums = self._sum_blocks(blocks)
        by_power = sums.reshape(-1, self._power_count, self._column_count)[: len(t)]

        # Multiply by the amplitudes' powers of t, by Horner's rule.
        total = by_power[:, -1]
        for power in reversed(range(self._power_count - 1)):
            total = total * t[:, np.newaxis] + by_power[:, power]
        return total

    def _sum_blocks(self, t_powers: Array) -> Array:
        """Sum over the terms, separately for each power of t in each column.

        ``t_powers`` has 1, t, t**2, ... in the shape (block, date, power).
        """
        block_count, dates_per_block, _ = t_powers.shape
        term_count, sum_count = self._cos_amplitudes.shape
        dtype = self._cos_amplitudes.dtype
        cos_sums, sin_sums = np.empty(
            (2, block_count, dates_per_block, sum_count), dtype
        )

        # All batches work in the same two arrays, which therefore stay in the cache.
        # Each array is used twice: for doubles, and then for numbers of ``dtype``.
        shape = min(self._blocks_per_batch, block_count), dates_per_block, term_count
        first, second = np.empty((2, *shape))
        buffers = first, second, _reuse_as(second, dtype), _reuse_as(first, dtype)

        for start in range(0, block_count, self._blocks_per_batch):
            batch = slice(start, start + self._blocks_per_batch)
            # The last batch may be shorter.
            turns, whole_turns, angle, wave = (
                buffer[: block_count - start] for buffer in buffers
            )
            # The phases are large, so they are always reduced in double precision.
            np.matmul(t_powers[batch], self._phases_in_turns, out=turns)
            turns -= np.rint(turns, out=whole_turns)
            angle[...] = turns
            angle *= erfa.D2PI
            np.cos(angle, out=wave)
            np.matmul(wave, self._cos_amplitudes, out=cos_sums[batch])
            np.sin(angle, out=wave)
            np.matmul(wave, self._sin_amplitudes, out=sin_sums[batch])
        cos_sums += sin_sums
        return cos_sums


def _reuse_as(array: Array, dtype: np.dtype[np.floating]) -> Array:
    """Return an array of the same shape and of type ``dtype``, in the same memory."""
    return array.reshape(-1).view(dtype)[: array.size].reshape(array.shape)
