"""The matrices from the ICRS to the axes of date."""

from enum import Enum, auto

import erfa
import numpy as np

from .._core import Array, JulianDate
from ..evaluation import evaluate
from ..nutation import NO_NUTATION, Nutation, nutation_angles
from ..precession import Precession, mean_axes
from ._cio import equation_of_origins


class Axes(Enum):
    """A set of axes of date. They are mean axes if there is no nutation."""

    EQUATOR = auto()
    ECLIPTIC = auto()
    INTERMEDIATE = auto()


def matrices_of_date(
    tt: JulianDate, precession: Precession, nutation: Nutation, *axes: Axes
) -> list[Array]:
    """Return one matrix for each of ``axes``. They may be read-only."""
    stack = evaluate(_stack_matrices, tt, precession, nutation, axes)
    return [stack[..., index, :, :] for index in range(len(axes))]


def _stack_matrices(
    jd1: Array,
    jd2: Array,
    precession: Precession,
    nutation: Nutation,
    axes: tuple[Axes, ...],
) -> Array:
    mean, obliquity = mean_axes(jd1, jd2, precession)
    delta_psi, delta_epsilon = nutation_angles(jd1, jd2, nutation).T
    true = mean
    if nutation is not NO_NUTATION:
        true = erfa.rxr(erfa.numat(obliquity, delta_psi, delta_epsilon), mean)

    def matrix(kind: Axes) -> Array:
        if kind is Axes.EQUATOR:
            return true
        if kind is Axes.ECLIPTIC:
            return erfa.rx(obliquity + delta_epsilon, true)
        origins = equation_of_origins(
            jd1, jd2, precession, nutation, mean, true, delta_psi * np.cos(obliquity)
        )
        return erfa.rz(-origins, true)

    return np.stack([matrix(kind) for kind in axes], axis=1)


def origins_between(true: Array, intermediate: Array) -> Array:
    """Return the equation of the origins: the equinox's angle east of the CIO."""
    equinox = true[..., 0, :]
    return np.arctan2(
        erfa.pdp(equinox, intermediate[..., 1, :]),
        erfa.pdp(equinox, intermediate[..., 0, :]),
    )


def terrestrial_matrix(
    intermediate: Array, tt: JulianDate, ut1: JulianDate, pole: tuple[Array, Array]
) -> Array:
    """Add the Earth's rotation and the polar motion to the intermediate matrix."""
    return erfa.c2tcio(
        intermediate, erfa.era00(*ut1), erfa.pom00(*pole, erfa.sp00(*tt))
    )
