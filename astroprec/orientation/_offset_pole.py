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

from .._core import Array
from ..evaluation import Take, map_chunks
from ..nutation import NutationChange, pole_step
from ._axes import Axes


class Offsets(NamedTuple):
    """dX + i dY in radians, for each row."""

    value: Array
    rate: Array | None  # the change in a day; None if no velocity needs it
    # The IERS finds the CIO locator from the moved pole. SOFA's examples, which stated
    # offsets follow, keep that of the model. They differ by under a microarcsecond.
    moves_locator: bool


def axes_needed_for(axes: tuple[Axes, ...]) -> tuple[Axes, ...]:
    """Add the axes whose poles `at_offset_pole` needs to turn ``axes``."""
    if axes == (Axes.INTERMEDIATE,):
        return axes
    return tuple(dict.fromkeys((*axes, Axes.EQUATOR, Axes.ECLIPTIC)))


def at_offset_pole(
    kind: Axes, matrices: Mapping[Axes, Array], offsets: Offsets
) -> Array:
    """Return the matrix of the axes ``kind``, turned to the new pole.

    If the offsets have a rate, each matrix is paired with its change in a day.
    """
    moving = offsets.rate is not None
    core_shape = (2, 3, 3) if moving else (3, 3)

    def turn_chunk(take: Take) -> list[Array]:
        chunk = {key: take(each, len(core_shape)) for key, each in matrices.items()}
        axes = {key: x[..., 0, :, :] for key, x in chunk.items()} if moving else chunk

        def change(dX_dY: Array) -> Array:
            turn = _turn(kind, axes, take(dX_dY), offsets.moves_locator)
            # The rows of a matrix are its axes, as ICRS vectors.
            return erfa.ufunc.pxp(turn[..., np.newaxis, :], axes[kind])

        if offsets.rate is None:
            return [chunk[kind] + change(offsets.value)]
        both = np.broadcast_arrays(change(offsets.value), change(offsets.rate))
        return [chunk[kind] + np.stack(both, axis=-3)]

    dates_shape = matrices[kind].shape[: -len(core_shape)]
    shape = np.broadcast_shapes(dates_shape, offsets.value.shape)
    return map_chunks(turn_chunk, shape, [core_shape])[0]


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
    X, Y, Z = pole[..., 0], pole[..., 1], pole[..., 2]
    dX, dY = dX_dY.real, dX_dY.imag
    # The CIO locator s is a series minus XY/2. The axes turn about the pole by as much
    # as its change falls short of that for a CIO that does not rotate.
    twist = -(X * dY - Y * dX) / (1 + Z)
    if moves_locator:
        twist = twist + (X * dY + Y * dX) / 2
    tilt = erfa.ufunc.pxp(pole, pole_step(pole, dX_dY))
    return tilt + twist[..., np.newaxis] * pole
