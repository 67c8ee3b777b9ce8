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
    shifted,
    spherical_angles,
    tangent_vector,
    union,
    with_mask,
)
from ..astrometry import EARTH_SPIN
from ..evaluation import Take, map_chunks
from ..nutation import Nutation
from ..orientation import Axes, matrices_of_date, terrestrial_matrix
from ..precession import Precession
from ..timescales import Instants, polar_motion

# The derivative of a rotation of the axes about z, at an angle of zero
_ABOUT_Z = np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 0]])


class Matrices(NamedTuple):
    """A rotation for each row of a chunk."""

    matrix: Array
    rate: Array | None  # the change in a day; None if no velocity needs it


# Gives the matrices for one chunk of rows
Rotation = Callable[[Take], Matrices]


def to_axes_of_date(
    instants: Instants, models: tuple[Precession, Nutation], axes: Axes, moving: bool
) -> Rotation:
    """Return the rotation from the GCRS by precession and nutation."""
    (matrices,) = matrices_of_date(instants.tt, *models, axes, moving=moving)

    def rotation(take: Take) -> Matrices:
        if not moving:
            return Matrices(take(matrices, 2), None)
        both = take(matrices, 3)
        return Matrices(both[..., 0, :, :], both[..., 1, :, :])

    return rotation


def to_the_ground(instants: Instants, moving: bool) -> Rotation:
    """Return the rotation from intermediate axes by spin and polar motion."""
    tt, ut1, pole = instants.tt, instants.ut1, polar_motion(instants.tt)
    if moving:
        # The length of the day changes the speed of the ground by some 5 µm/s.
        spin = np.asarray(EARTH_SPIN * (1 - instants.delta_t_rate))
        later, earlier = (polar_motion(shifted(tt, step)) for step in (60, -60))
        x_rate = np.asarray((later[0] - earlier[0]) / 120 * erfa.DAYSEC)
        y_rate = np.asarray((later[1] - earlier[1]) / 120 * erfa.DAYSEC)

    def rotation(take: Take) -> Matrices:
        chunk = [(take(first), take(second)) for first, second in (tt, ut1, pole)]
        matrix = terrestrial_matrix(np.eye(3), *chunk)
        if not moving:
            return Matrices(matrix, None)
        # The spin is about the intermediate z axis, and so comes before the matrix.
        spinning = take(spin)[..., np.newaxis, np.newaxis] * (matrix @ _ABOUT_Z)
        wobbling = _polar_motion_rate(take(x_rate), take(y_rate)) @ matrix
        return Matrices(matrix, spinning + wobbling)

    return rotation


def _polar_motion_rate(x_rate: Array, y_rate: Array) -> Array:
    """Return the derivative of ``erfa.pom00``, for small angles."""
    rate = np.zeros((*x_rate.shape, 3, 3))
    rate[..., 0, 2], rate[..., 2, 0] = x_rate, -x_rate
    rate[..., 1, 2], rate[..., 2, 1] = -y_rate, y_rate
    return rate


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
