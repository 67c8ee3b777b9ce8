"""The terms of a day and half a day in UT1 and the polar motion.

They come from the ocean tides and from libration, and the IERS's daily values leave
them out: IERS Conventions (2010), sections 5.5.1, 5.5.3 and 8.2.

Each term's argument is once or twice gamma = GMST + pi, plus slow multiples of the five
Delaunay arguments. So the sum is Re(A1 exp(i ERA) + A2 exp(2i ERA)), where A1 and A2
are as smooth as nutation, and can be interpolated.
"""

from functools import cache

import erfa
import numpy as np

from .._core import Array, JulianDate, centuries
from ..evaluation import Take, evaluate_by_chunk, map_chunks, read_table

TABLES = ("ocean_tides.txt", "libration.txt")
# Radians a day, as in erfa.era00
EARTH_SPIN = 1.00273781191135448 * erfa.D2PI

_DELAUNAY = erfa.fal03, erfa.falp03, erfa.faf03, erfa.fad03, erfa.faom03
# From the tables' units of x, y and UT1 to radians and seconds
_UNITS = np.array([1e-6 * erfa.DAS2R, 1e-6 * erfa.DAS2R, 1e-6])


def _slow_arguments(jd1: Array, jd2: Array) -> Array:
    """Return gamma less the rotation angle, then l, l', F, D and Omega, in a row."""
    # Any UT1 will do, as it cancels.
    precession = erfa.gmst06(erfa.DJ00, 0.0, jd1, jd2) - erfa.era00(erfa.DJ00, 0.0)
    delaunay = [argument(centuries(jd1, jd2)) for argument in _DELAUNAY]
    return np.stack([precession + np.pi, *delaunay], axis=-1)


@cache
def _terms(tables: tuple[str, ...]) -> tuple[Array, Array]:
    """Return each term's six multiples, and its complex amplitudes.

    The amplitudes' axes are: the term; value or rate; x, y or UT1; A1 or A2.
    """
    table = np.vstack([read_table(__package__, name) for name in tables])
    multiples, sines, cosines = table[:, :6], table[:, 6::2], table[:, 7::2]
    values = (cosines - 1j * sines) * _UNITS

    today, tomorrow = _slow_arguments(np.array(erfa.DJ00), np.array([0.0, 1.0]))
    speeds = erfa.anpm(tomorrow - today)
    speeds[0] += EARTH_SPIN
    rates = 1j * (multiples @ speeds)[:, np.newaxis] * values

    is_of_order = multiples[:, 0, np.newaxis] == [1, 2]
    return multiples, np.einsum("vtq,to->tvqo", [values, rates], is_of_order)


def _amplitudes(jd1: Array, jd2: Array, tables: tuple[str, ...], moving: bool) -> Array:
    """Return A1 and A2 for each date, as pairs of real numbers."""
    multiples, amplitudes = _terms(tables)
    phases = np.einsum("da,ta->dt", _slow_arguments(jd1, jd2), multiples)
    wanted = amplitudes if moving else amplitudes[:, :1]
    sums = np.einsum("dt,tvqo->dvqo", np.exp(1j * phases), wanted)
    return np.ascontiguousarray(sums).view(float)


def tides(
    tt: JulianDate, ut1: JulianDate, moving: bool, tables: tuple[str, ...] = TABLES
) -> Array:
    """Return the terms in x, y and UT1, in radians and seconds, along the second axis.

    The first axis holds their values and, with ``moving``, their changes in a day.
    """
    amplitudes_of = evaluate_by_chunk(_amplitudes, tt, tables, moving)

    def sum_chunk(take: Take) -> list[Array]:
        angle = erfa.ufunc.era00(take(ut1[0]), take(ut1[1]))
        cos, sin = np.cos(angle), np.sin(angle)
        # These multiply the real and imaginary parts of A1, and then those of A2.
        factors = np.stack([cos, -sin, cos * cos - sin * sin, -2 * sin * cos], axis=-1)
        return [np.einsum("...vqf,...f->...vq", amplitudes_of(take), factors)]

    shape = np.broadcast(*tt, *ut1).shape
    (sums,) = map_chunks(sum_chunk, shape, [(2 if moving else 1, 3)])
    return np.moveaxis(sums, (-2, -1), (0, 1))
