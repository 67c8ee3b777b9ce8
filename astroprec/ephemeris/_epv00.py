"""ERFA's orbit of the Earth, for many dates at once."""

from functools import cache

import erfa
import numpy as np

from .._core import Array, days_from_j2000, shifted
from ..evaluation import Series, kernel_pays, one_place_each, read_table
from ..timescales import tdb_minus_tt

# From the series' ecliptic to the ICRS, as ERFA matches it to DE405
_TO_ICRS = np.array(
    [
        [1, 0.000000211284, -0.000000091603],
        [-0.000000230286, 0.917482137087, -0.397776982902],
        [0, 0.397776982902, 0.917482137087],
    ]
)
# In au and seconds, for each term: a metre or so in all, which no star's place can feel
_TOLERANCE, _LEAST_TDB_TERM = 1e-12, 1e-6


@cache
def _series() -> Series:
    column, power, amplitude, phase, frequency = read_table(__package__, "earth.txt").T
    amplitudes = one_place_each(amplitude * np.exp(1j * phase), power, column)
    amplitudes = (amplitudes.reshape(-1, 3) @ _TO_ICRS.T).reshape(amplitudes.shape)
    phases = np.outer(frequency, [0, 1])
    return Series(phases, amplitudes, _TOLERANCE, reach=1000).with_rates()


def earth_and_sun(jd1: Array, jd2: Array, is_exact: bool) -> Array:
    """Return the heliocentric Earth's place and velocity, then the barycentric Sun's.

    They are rows in au and days, given TT as a `Series` takes it. What is near needs
    ``is_exact``: a microarcsecond at the Moon is 2 mm, less than ERFA's own rounding.
    """
    if is_exact or not kernel_pays(len(jd2)):
        # The bare ufunc, as the wrapper warns outside 1900 to 2100.
        own, total, _ = erfa.ufunc.epv00(*shifted((jd1, jd2), tdb_minus_tt(jd1, jd2)))
        sun = total["p"] - own["p"], total["v"] - own["v"]
        return np.stack([own["p"], own["v"], *sun], axis=-2)
    tdb = shifted((jd1, jd2), tdb_minus_tt(jd1, jd2, _LEAST_TDB_TERM))
    sums = _series()(days_from_j2000(*tdb) / erfa.DJY).reshape(*jd2.shape, 4, 3)
    sums[..., 2:, :] /= erfa.DJY
    return sums[..., [0, 2, 1, 3], :]
