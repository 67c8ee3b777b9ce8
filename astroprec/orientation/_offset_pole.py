"""Axes of date at an observed or stated pole: a model's, turned by a small angle.

The offsets of the pole come from a daily table or from the user, so they are neither
smooth nor fixed. Keeping them apart lets the model, which costs far more, be
interpolated and cached. The angles are below 5e-7 radians, so their squares are left
out.
"""

from collections.abc import Mapping
from typing import NamedTuple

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
    # The offsets change a matrix, and their rate changes its rate.
    amounts = [each for each in (offsets.value, offsets.rate) if each is not None]

    def turn_chunk(take: Take) -> list[Array]:
        # After the rows come: value or rate, the kind of axes, and the matrix.
        stack = stack_of(take) if moving else stack_of(take)[..., np.newaxis, :, :, :]
        smooth = {kind: stack[..., 0, i, :, :] for i, kind in enumerate(needed)}
        shape = np.broadcast_shapes(stack.shape[:-4], take(offsets.value).shape)

        results = []
        for kind in axes:
            pair = stack[..., needed.index(kind), :, :]
            pair = np.broadcast_to(pair, shape + pair.shape[-3:]).copy(order="K")
            for order, dX_dY in enumerate(amounts):
                turn = _turn(kind, smooth, take(dX_dY), offsets.moves_locator)
                _add_turn(pair[..., order, :, :], turn, smooth[kind])
            results.append(pair if moving else pair[..., 0, :, :])
        return results

    shape = np.broadcast(*tt, offsets.value).shape
    return map_chunks(turn_chunk, shape, [(2, 3, 3) if moving else (3, 3)] * len(axes))


def _add_turn(total: Array, turn: Vector, matrix: Array) -> None:
    """Add to ``total`` the change that a small rotation makes in ``matrix``."""
    # The rows of a matrix are its axes, as ICRS vectors.
    for row in range(3):
        axis = Vector(*(matrix[..., row, column] for column in range(3)))
        for column, change in enumerate(turn.cross(axis)):
            total[..., row, column] += change


def _axes_needed_for(axes: tuple[Axes, ...]) -> tuple[Axes, ...]:
    """Add the axes whose poles are needed to turn ``axes``."""
    if axes == (Axes.INTERMEDIATE,):
        return axes
    return tuple(dict.fromkeys((*axes, Axes.EQUATOR, Axes.ECLIPTIC)))


def _turn(
    kind: Axes, axes: Mapping[Axes, Array], dX_dY: Array, moves_locator: bool
) -> Vector:
    """Return the rotation vector of the axes ``kind``, in the ICRS."""
    if kind is Axes.INTERMEDIATE:
        return _turn_of_intermediate(axes[kind][..., 2, :], dX_dY, moves_locator)
    ecliptic_pole = axes[Axes.ECLIPTIC][..., 2, :]
    change = NutationChange.of(axes[Axes.EQUATOR][..., 2, :], ecliptic_pole, dX_dY)
    # The equinox slides along the ecliptic, and the equator tilts about the equinox.
    slide = -change.delta_psi[..., np.newaxis] * ecliptic_pole
    if kind is Axes.ECLIPTIC:
        return Vector.of(slide)
    return Vector.of(slide - change.delta_epsilon[..., np.newaxis] * change.equinox)


def _turn_of_intermediate(pole: Array, dX_dY: Array, moves_locator: bool) -> Vector:
    """Return the rotation that moves the pole, and leaves the CIO where ERFA has it."""
    up = Vector.of(pole)
    (X, Y, Z), dX, dY = up, dX_dY.real, dX_dY.imag
    # The CIO locator s is a series minus XY/2. The axes turn about the pole by as much
    # as its change falls short of that for a CIO that does not rotate.
    twist = -(X * dY - Y * dX) / (1 + Z)
    if moves_locator:
        twist = twist + (X * dY + Y * dX) / 2
    tilt = up.cross(Vector.of(pole_step(pole, dX_dY)))
    return tilt + up * twist
