"""ERFA's orbit of the Earth, for many dates at once."""

from functools import cache

import erfa
import numpy as np

from .._core import Array, days_from_j2000, shifted
from ..evaluation import Series, is_worth_vectorizing, one_place_each, read_table
from ..timescales import tdb_minus_tt

# From the series' ecliptic to the ICRS, as ERFA matches it to DE405
_TO_ICRS = np.array(
    [
        [1, 0.000000211284, -0.000000091603],
        [-0.000000230286, 0.917482137087, -0.397776982902],
        [0, 0.397776982902, 0.917482137087],
    ]
)
# The error allowed in each term, in au. In all it is about a metre, which changes no
# star's position.
_TOLERANCE = 1e-12
# Smaller terms of TDB - TT, in seconds, move the Earth by under 3 cm each.
_SMALLEST_TDB_TERM = 1e-6
# One of ERFA's position-velocity records, seen as plain numbers
_TWO_VECTORS = np.dtype((float, (2, 3)))


@cache
def _series() -> Series:
    """Return the series of ``erfa.epv00``, with the rates of its six coordinates."""
    column, power, amplitude, phase, frequency = read_table(__package__, "earth.txt").T
    amplitudes = one_place_each(amplitude * np.exp(1j * phase), power, column)
    # Rotating the amplitudes once saves rotating every result. Unlike @, einsum starts
    # no threads of its own.
    rotated = np.einsum("ij,nj->ni", _TO_ICRS, amplitudes.reshape(-1, 3))
    amplitudes = rotated.reshape(amplitudes.shape)
    # Each phase is a polynomial in t, here with no constant term.
    phases = np.outer(frequency, [0, 1])
    return Series(phases, amplitudes, _TOLERANCE, reach=1000).with_rates()


def earth_and_sun(
    jd1: Array, jd2: Array, is_exact: bool, is_tdb: bool = False
) -> tuple[Array, Array]:
    """Return the heliocentric Earth and the barycentric Sun, for dates in TT or TDB.

    Each has two rows: the place in au, and the velocity in au a day. ``is_exact`` asks
    for ERFA's own sum. Near bodies need it: a microarcsecond at the Moon is 2 mm, which
    is less than the rounding error of that sum.
    """
    by_erfa = is_exact or not is_worth_vectorizing(len(jd2))
    tdb = jd1, jd2
    if not is_tdb:
        tdb = shifted(tdb, tdb_minus_tt(*tdb, 0 if by_erfa else _SMALLEST_TDB_TERM))

    if by_erfa:
        # This is the bare ufunc, because ERFA's wrapper warns outside 1900 to 2100.
        from_sun, from_barycentre, _ = erfa.ufunc.epv00(*tdb)
        earth = from_sun.view(_TWO_VECTORS)
        return earth, from_barycentre.view(_TWO_VECTORS) - earth

    sums = _series()(days_from_j2000(*tdb) / erfa.DJY)
    # The twelve columns are x, y and z of four vectors. The rates are in au a year.
    earth, sun, earth_rate, sun_rate = np.split(sums, 4, axis=-1)
    return (
        np.stack([earth, earth_rate / erfa.DJY], axis=-2),
        np.stack([sun, sun_rate / erfa.DJY], axis=-2),
    )
