"""The matrices from the ICRS to the axes of date."""

from collections.abc import Hashable
from enum import Enum, auto

import erfa
import numpy as np

from .._core import Array, JulianDate
from ..evaluation import and_rate
from ..nutation import NO_NUTATION, Nutation, check_pair, evaluate_with, nutation_angles
from ..precession import Precession
from ._cio import AxesOfDate, equation_of_origins


class Axes(Enum):
    """A set of axes of date. They are mean axes if there is no nutation."""

    EQUATOR = auto()  # the equator and the equinox
    ECLIPTIC = auto()  # the ecliptic and the equinox
    INTERMEDIATE = auto()  # the equator and the celestial intermediate origin


def matrices_of_date(
    tt: JulianDate,
    precession: Precession,
    nutation: Nutation,
    *axes: Axes,
    moving: bool = False,
) -> list[Array]:
    """Return one matrix for each of ``axes``. They may be read-only.

    With ``moving``, an axis before the last two holds a matrix and its change a day.
    """
    check_pair(precession, nutation)
    function = _moving_matrices if moving else _stack_matrices
    stack = evaluate_with(nutation, function, tt, precession, axes)
    return [stack[..., index, :, :] for index in range(len(axes))]


def _moving_matrices(jd1: Array, jd2: Array, *args: Hashable) -> Array:
    return and_rate(jd1, jd2, _stack_matrices, *args)


def _stack_matrices(
    jd1: Array,
    jd2: Array,
    nutation: Nutation,
    precession: Precession,
    axes: tuple[Axes, ...],
) -> Array:
    angles = None if nutation is NO_NUTATION else nutation_angles(jd1, jd2, nutation)
    found = AxesOfDate.of(jd1, jd2, precession, angles)

    def matrix(kind: Axes) -> Array:
        if kind is Axes.EQUATOR:
            return found.true
        if kind is Axes.ECLIPTIC:
            tilt = found.obliquity + (0 if angles is None else angles[..., 1])
            return erfa.ufunc.rx(tilt, found.true)
        origins = equation_of_origins(jd1, jd2, precession, found, angles)
        return erfa.ufunc.rz(-origins, found.true)

    return np.stack([matrix(kind) for kind in axes], axis=-3)


def origins_between(true: Array, intermediate: Array) -> Array:
    """Return the equation of the origins: the equinox's angle east of the CIO."""
    equinox = true[..., 0, :]
    return np.arctan2(
        erfa.pdp(equinox, intermediate[..., 1, :]),
        erfa.pdp(equinox, intermediate[..., 0, :]),
    )


def cio_locator(intermediate: Array) -> Array:
    """Return s, which with the pole's X and Y makes up the intermediate matrix."""
    return -erfa.ufunc.eors(intermediate, 0.0)


def terrestrial_matrix(
    intermediate: Array, tt: JulianDate, ut1: JulianDate, pole: tuple[Array, Array]
) -> Array:
    """Add the Earth's rotation and the polar motion to the intermediate matrix."""
    wobble = erfa.ufunc.pom00(*pole, erfa.ufunc.sp00(*tt))
    return erfa.ufunc.c2tcio(intermediate, erfa.ufunc.era00(*ut1), wobble)
