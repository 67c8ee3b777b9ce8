"""Positions and velocities, rotated into axes that are themselves turning.

If a matrix M takes a position r to M r, it takes a velocity v to M v + (dM/dt) r.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import (
    BaseRepresentation,
    CartesianDifferential,
    CartesianRepresentation,
)

from .._core import (
    Array,
    Components,
    Shape,
    is_spherical,
    mask_of,
    plain,
    spherical_angles,
    tangent_vector,
    union,
    with_mask,
)
from ..evaluation import Take, map_chunks
from ..orientation import Axes, Models, Spin, matrices_of_date
from ..timescales import Instants


class Matrices(NamedTuple):
    """A rotation for each row of a chunk."""

    matrix: Array
    rate: Array | None  # the change in a day; None if no velocity needs it


# Gives the matrices for one chunk of rows
Rotation = Callable[[Take], Matrices]


def to_axes_of_date(
    instants: Instants, models: Models, axes: Axes, moving: bool
) -> Rotation:
    """Return the rotation from the GCRS by precession and nutation."""
    (matrices,) = matrices_of_date(
        instants.tt, *models, axes, moving=moving, stated=instants.stated
    )

    def rotation(take: Take) -> Matrices:
        if not moving:
            return Matrices(take(matrices, 2), None)
        both = take(matrices, 3)
        return Matrices(both[..., 0, :, :], both[..., 1, :, :])

    return rotation


def to_the_ground(instants: Instants, models: Models, moving: bool) -> Rotation:
    """Return the rotation from intermediate axes by spin and polar motion."""
    spin = Spin(instants, models[0], moving)

    def rotation(take: Take) -> Matrices:
        matrix = spin.matrix(np.eye(3), take)
        return Matrices(matrix, spin.rate(matrix, take) if moving else None)

    return rotation


def inverse_of(rotations: Sequence[Rotation]) -> list[Rotation]:
    """Return the rotations that undo ``rotations``."""

    def transposed(rotation: Rotation) -> Rotation:
        def inverse(take: Take) -> Matrices:
            matrix, rate = rotation(take)
            if rate is not None:
                rate = rate.swapaxes(-1, -2)
            return Matrices(matrix.swapaxes(-1, -2), rate)

        return inverse

    return [transposed(rotation) for rotation in reversed(rotations)]


def rotate_state(
    data: BaseRepresentation,
    rotations: Sequence[Rotation],
    frame_shape: Shape,
    mask: Array | None,
) -> Any:
    """Apply ``rotations`` in turn, and mask the rows in ``mask``."""
    shape = np.broadcast_shapes(data.shape, frame_shape)
    if is_spherical(data):
        return _rotate_spherical(data, rotations, shape, mask)
    return _rotate_cartesian(data, rotations, shape, mask)


def _rotate_vectors(
    rotations: Sequence[Rotation],
    take: Take,
    position: Array,
    velocity: Array | None = None,
) -> list[Array]:
    """Return the rotated position, and the velocity, a day, if there is one."""
    for rotation in rotations:
        matrix, rate = rotation(take)
        if velocity is not None:
            velocity = erfa.ufunc.rxp(matrix, velocity) + erfa.ufunc.rxp(rate, position)
        position = erfa.ufunc.rxp(matrix, position)
    return [position] if velocity is None else [position, velocity]


def _rotate_spherical(
    data: BaseRepresentation,
    rotations: Sequence[Rotation],
    shape: Shape,
    mask: Array | None,
) -> Any:
    """Rotate the direction alone, so that an unknown distance cannot spoil it."""
    components = Components.of(data)
    angles = components.angles()

    def rotate_chunk(take: Take) -> list[Array]:
        lon, lat, *motion = map(take, angles)
        rate = tangent_vector(lon, lat, *motion) if motion else None
        direction = erfa.ufunc.s2c(lon, lat)
        return spherical_angles(*_rotate_vectors(rotations, take, direction, rate))

    rotated = map_chunks(rotate_chunk, shape, [()] * len(angles))
    return components.moved(rotated, mask).representation()


def _rotate_cartesian(
    data: BaseRepresentation,
    rotations: Sequence[Rotation],
    shape: Shape,
    mask: Array | None,
) -> CartesianRepresentation:
    moving = "s" in data.differentials
    data = data.represent_as(
        CartesianRepresentation, CartesianDifferential if moving else None
    )
    unit = data.x.unit
    position = data.x, data.y, data.z
    numbers = [[plain(part, unit) for part in position]]
    if moving:
        rates = data.differentials["s"]
        velocity = rates.d_x, rates.d_y, rates.d_z
        numbers.append([plain(part, unit / u.day) for part in velocity])

    def rotate_chunk(take: Take) -> list[Array]:
        vectors = [
            np.stack(np.broadcast_arrays(*map(take, xyz)), axis=-1) for xyz in numbers
        ]
        return _rotate_vectors(rotations, take, *vectors)

    rotated = map_chunks(rotate_chunk, shape, [(3,)] * len(numbers))
    mask = union([mask, mask_of(*position)])
    xyz = with_mask(rotated[0] << unit, mask, 1)
    result = CartesianRepresentation(xyz, xyz_axis=-1, copy=False)
    if not moving:
        return result
    d_xyz = (rotated[1] << unit / u.day).to(rates.d_x.unit)
    d_xyz = with_mask(d_xyz, union([mask, mask_of(*velocity)]), 1)
    # In a dict, because astropy would drop a bare differential that has no rows.
    velocities = {"s": CartesianDifferential(d_xyz, xyz_axis=-1, copy=False)}
    return result.with_differentials(velocities)
