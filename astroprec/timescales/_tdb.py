"""The geocentric TDB - TT, in seconds."""

from functools import cache

import erfa
import numpy as np

from .._core import Array, days_from_j2000
from ..evaluation import Series, kernel_pays, one_place_each, read_table


@cache
def _series(least: float) -> Series:
    table = read_table(__package__, "tdb.txt")
    power, amplitude, frequency, phase = table[np.abs(table[:, 1]) >= least].T
    amplitudes = one_place_each(-1j * amplitude * np.exp(1j * phase), power)
    tolerance = max(least, 1e-13)
    return Series(np.outer(frequency, [0, 1]), amplitudes, tolerance, reach=1)


def tdb_minus_tt(jd1: Array, jd2: Array, least: float = 0) -> Array:
    """Return ``erfa.dtdb``. Terms of under ``least`` seconds may be left out."""
    if not kernel_pays(len(jd2)):
        return erfa.ufunc.dtdb(jd1, jd2, 0.0, 0.0, 0.0, 0.0)
    return _series(least)(days_from_j2000(jd1, jd2) / erfa.DJM)[..., 0]
