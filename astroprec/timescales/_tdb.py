"""The geocentric TDB - TT, in seconds."""

from functools import cache

import erfa
import numpy as np

from .._core import Array, days_from_j2000
from ..evaluation import Series, is_worth_vectorizing, one_place_each, read_table


@cache
def _series(smallest_term: float) -> Series:
    """Return the series of Fairhead & Bretagnon (1990), as ERFA holds it."""
    power, amplitude, frequency, phase = read_table(__package__, "tdb.txt").T
    is_kept = np.abs(amplitude) >= smallest_term
    # A Series sums real parts, and the real part of -i exp(ix) is sin(x).
    sines = -1j * amplitude * np.exp(1j * phase)
    amplitudes = one_place_each(sines[is_kept], power[is_kept])
    # Each phase is a polynomial in t, here with no constant term.
    phases = np.outer(frequency[is_kept], [0, 1])
    return Series(phases, amplitudes, max(smallest_term, 1e-13), reach=1)


def tdb_minus_tt(jd1: Array, jd2: Array, smallest_term: float = 0) -> Array:
    """Return ``erfa.dtdb``. Terms below ``smallest_term`` seconds may be left out."""
    if not is_worth_vectorizing(len(jd2)):
        return erfa.ufunc.dtdb(jd1, jd2, 0.0, 0.0, 0.0, 0.0)
    millennia = days_from_j2000(jd1, jd2) / erfa.DJM
    return _series(smallest_term)(millennia)[..., 0]
