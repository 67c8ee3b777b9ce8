"""The matrices from the ICRS to the axes of date."""

from collections.abc import Hashable
from enum import Enum, auto

import erfa
import numpy as np

from .._core import Array, JulianDate
from ..evaluation import and_rate, evaluate
from ..nutation import (
    NO_NUTATION,
    Nutation,
    ObservedNutation,
    check_pair,
    get_nutation,
    nutation_angles,
)
from ..precession import Precession
from ._cio import AxesOfDate, equation_of_origins
from ._observed_pole import (
    at_observed_pole,
    turn_of_ecliptic,
    turn_of_equator,
    turn_of_intermediate,
)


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
    if isinstance(nutation, ObservedNutation):
        return _observed_matrices(tt, precession, nutation, axes, moving)
    function = _moving_matrices if moving else _stack_matrices
    stack = evaluate(function, tt, nutation, precession, axes)
    return [stack[..., index, :, :] for index in range(len(axes))]


def _observed_matrices(
    tt: JulianDate,
    precession: Precession,
    nutation: ObservedNutation,
    axes: tuple[Axes, ...],
    moving: bool,
) -> list[Array]:
    """Return IAU 2006's matrices, turned to the observed pole."""
    turns = {
        Axes.EQUATOR: turn_of_equator,
        Axes.ECLIPTIC: turn_of_ecliptic,
        Axes.INTERMEDIATE: turn_of_intermediate,
    }
    # Each turn needs the true pole, which the ecliptic's matrix does not hold.
    with_pole = Axes.INTERMEDIATE if Axes.INTERMEDIATE in axes else Axes.EQUATOR
    kinds = axes if with_pole in axes else (*axes, with_pole)
    iau_2006 = get_nutation("IAU2006")
    matrices = matrices_of_date(tt, precession, iau_2006, *kinds, moving=moving)
    smooth = dict(zip(kinds, matrices, strict=True))
    equator = smooth[with_pole]
    return [
        at_observed_pole(smooth[kind], equator, turns[kind], tt, nutation, moving)
        for kind in axes
    ]


def _moving_matrices(jd1: Array, jd2: Array, *args: Hashable) -> Array:
    return and_rate(jd1, jd2, _stack_matrices, *args)


def _stack_matrices(
    jd1: Array,
    jd2: Array,
    nutation: Nutation,
    precession: Precession,
    axes: tuple[Axes, ...],
) -> Array:
    """Return the matrices for each date, along the third axis from the end."""
    angles = None if nutation is NO_NUTATION else nutation_angles(jd1, jd2, nutation)
    found = AxesOfDate.of(jd1, jd2, precession, angles)

    def matrix(kind: Axes) -> Array:
        if kind is Axes.EQUATOR:
            return found.true
        if kind is Axes.ECLIPTIC:
            true_obliquity = found.obliquity
            if angles is not None:
                true_obliquity = true_obliquity + angles[..., 1]
            return erfa.ufunc.rx(true_obliquity, found.true)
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
