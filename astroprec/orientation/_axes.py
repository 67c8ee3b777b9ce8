"""The matrices from the ICRS to the axes of date, as the models alone give them."""

from collections.abc import Callable, Hashable
from enum import Enum, auto

import erfa
import numpy as np

from .._core import Array, JulianDate
from ..evaluation import Take, and_rate, evaluate, evaluate_by_chunk
from ..nutation import NO_NUTATION, Nutation, nutation_angles
from ..precession import Precession
from ._cio import AxesOfDate, equation_of_origins


class Axes(Enum):
    """A set of axes of date. They are mean axes if there is no nutation."""

    EQUATOR = auto()  # the equator and the equinox
    ECLIPTIC = auto()  # the ecliptic and the equinox
    INTERMEDIATE = auto()  # the equator and the celestial intermediate origin


def smooth_matrices(
    tt: JulianDate,
    precession: Precession,
    nutation: Nutation,
    axes: tuple[Axes, ...],
    moving: bool,
) -> list[Array]:
    """Return one matrix for each of ``axes``, for a nutation that follows no table."""
    function = _moving_matrices if moving else _stack_matrices
    stack = evaluate(function, tt, nutation, precession, axes, may_keep=True)
    return [stack[..., index, :, :] for index in range(len(axes))]


def smooth_matrices_by_chunk(
    tt: JulianDate,
    precession: Precession,
    nutation: Nutation,
    axes: tuple[Axes, ...],
    moving: bool,
) -> Callable[[Take], Array]:
    """Do the same for each chunk, with ``axes`` along the third axis from the end."""
    function = _moving_matrices if moving else _stack_matrices
    return evaluate_by_chunk(function, tt, nutation, precession, axes)


def _moving_matrices(jd1: Array, jd2: Array, *args: Hashable) -> Array:
    return and_rate(jd1, jd2, _stack_matrices, *args)


def _stack_matrices(
    jd1: Array,
    jd2: Array,
    nutation: Nutation,
    precession: Precession,
    axes: tuple[Axes, ...],
) -> Array:
    angles = _angles_of(nutation, jd1, jd2)
    return matrices_from_angles(jd1, jd2, precession, angles, axes)


def true_matrix_and_origins(
    jd1: Array, jd2: Array, nutation: Nutation, precession: Precession
) -> tuple[Array, Array]:
    """Compute the matrix to the true equator, and the equation of the origins."""
    angles = _angles_of(nutation, jd1, jd2)
    found = AxesOfDate.of(jd1, jd2, precession, angles)
    return found.true, equation_of_origins(jd1, jd2, precession, found, angles)


def _angles_of(nutation: Nutation, jd1: Array, jd2: Array) -> Array | None:
    return None if nutation is NO_NUTATION else nutation_angles(jd1, jd2, nutation)


def matrices_from_angles(
    jd1: Array,
    jd2: Array,
    precession: Precession,
    angles: Array | None,
    axes: tuple[Axes, ...],
) -> Array:
    """Return the matrices for each date, along the third axis from the end.

    ``angles`` holds the two angles of nutation for each date, or is None.
    """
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
