"""Axes of date at an observed or stated pole: a model's, turned by a small angle.

The offsets of the pole come from a daily table or from the user, so they are neither
smooth nor fixed. Keeping them apart lets the model, which costs far more, be
interpolated and cached. The angles are below 5e-7 radians, so their squares are left
out.
"""

from collections.abc import Mapping
from typing import NamedTuple

import erfa
import numpy as np

from .._core import Array, JulianDate, Vector
from ..evaluation import Take, map_chunks
from ..nutation import Nutation, NutationChange, pole_step
from ..precession import Precession
from ._axes import Axes, smooth_matrices_by_chunk


class Offsets(NamedTuple):
    """dX + i dY in radians, for each row."""

    value: Array
    rate: Array | None  # the change in a day; None if no velocity needs it
    # The IERS finds the CIO locator from the moved pole. SOFA's examples, which stated
    # offsets follow, keep that of the model. They differ by under a microarcsecond.
    moves_locator: bool


def at_offset_pole(
    tt: JulianDate,
    precession: Precession,
    nutation: Nutation,
    axes: tuple[Axes, ...],
    offsets: Offsets,
) -> list[Array]:
    """Return the models' matrix for each of ``axes``, turned to the new pole.

    If the offsets have a rate, each matrix is paired with its change in a day.
    """
    moving, needed = offsets.rate is not None, _axes_needed_for(axes)
    stack_of = smooth_matrices_by_chunk(tt, precession, nutation, needed, moving)

    def turn_chunk(take: Take) -> list[Array]:
        stack = stack_of(take)
        smooth = {kind: stack[..., index, :, :] for index, kind in enumerate(needed)}
        now = (
            {kind: x[..., 0, :, :] for kind, x in smooth.items()} if moving else smooth
        )

        def change(kind: Axes, dX_dY: Array) -> Array:
            turn = _turn(kind, now, take(dX_dY), offsets.moves_locator)
            # The rows of a matrix are its axes, as ICRS vectors.
            return erfa.ufunc.pxp(turn[..., np.newaxis, :], now[kind])

        def turned(kind: Axes) -> Array:
            if offsets.rate is None:
                return smooth[kind] + change(kind, offsets.value)
            both = change(kind, offsets.value), change(kind, offsets.rate)
            return smooth[kind] + np.stack(np.broadcast_arrays(*both), axis=-3)

        return [turned(kind) for kind in axes]

    shape = np.broadcast(*tt, offsets.value).shape
    return map_chunks(turn_chunk, shape, [(2, 3, 3) if moving else (3, 3)] * len(axes))


def _axes_needed_for(axes: tuple[Axes, ...]) -> tuple[Axes, ...]:
    """Add the axes whose poles are needed to turn ``axes``."""
    if axes == (Axes.INTERMEDIATE,):
        return axes
    return tuple(dict.fromkeys((*axes, Axes.EQUATOR, Axes.ECLIPTIC)))


def _turn(
    kind: Axes, axes: Mapping[Axes, Array], dX_dY: Array, moves_locator: bool
) -> Array:
    """Return the rotation vector of the axes ``kind``, in the ICRS."""
    if kind is Axes.INTERMEDIATE:
        return _turn_of_intermediate(axes[kind][..., 2, :], dX_dY, moves_locator)
    ecliptic_pole = axes[Axes.ECLIPTIC][..., 2, :]
    change = NutationChange.of(axes[Axes.EQUATOR][..., 2, :], ecliptic_pole, dX_dY)
    # The equinox slides along the ecliptic, and the equator tilts about the equinox.
    slide = -change.delta_psi[..., np.newaxis] * ecliptic_pole
    if kind is Axes.ECLIPTIC:
        return slide
    return slide - change.delta_epsilon[..., np.newaxis] * change.equinox


def _turn_of_intermediate(pole: Array, dX_dY: Array, moves_locator: bool) -> Array:
    """Return the rotation that moves the pole, and leaves the CIO where ERFA has it."""
    up = Vector.of(pole)
    (X, Y, Z), dX, dY = up, dX_dY.real, dX_dY.imag
    # The CIO locator s is a series minus XY/2. The axes turn about the pole by as much
    # as its change falls short of that for a CIO that does not rotate.
    twist = -(X * dY - Y * dX) / (1 + Z)
    if moves_locator:
        twist = twist + (X * dY + Y * dX) / 2
    tilt = up.cross(Vector.of(pole_step(pole, dX_dY)))
    return (tilt + twist * up).stacked()
