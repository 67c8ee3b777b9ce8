"""ERFA's CIO locator for IAU 2006, for many dates at once."""

from functools import cache

import erfa
import numpy as np

from .._core import Array, centuries
from ..evaluation import Series, is_worth_vectorizing, one_place_each, read_table
from ..nutation import DELAUNAY, PLANETS, TERM_TOLERANCE


@cache
def _series() -> Series:
    """Return the series for s + XY/2."""
    # The columns are the power of t; the multiples of the five Delaunay arguments, of
    # the longitudes of Venus and the Earth, and of the general precession; and the
    # amplitudes of the sine and the cosine.
    table = read_table(__package__, "cio_locator.txt")
    phases = table[:, 1:9] @ np.r_[DELAUNAY, PLANETS[[1, 2, 8]]]
    amplitudes = one_place_each(table[:, 9:] @ [-1j, 1], table[:, 0])
    return Series(phases, amplitudes * erfa.DAS2R, TERM_TOLERANCE, reach=10)


def s06(jd1: Array, jd2: Array, x: Array, y: Array) -> Array:
    """Return ``erfa.s06``. The dates are as a `Series` takes them."""
    if not is_worth_vectorizing(len(jd2)):
        return erfa.ufunc.s06(jd1, jd2, x, y)
    return _series()(centuries(jd1, jd2))[..., 0] - x * y / 2
