"""Turning coordinates to other axes."""

from typing import Any

import numpy as np
from astropy.coordinates import BaseRepresentation

from .._core import (
    Array,
    Components,
    Matrix,
    Vector,
    is_spherical,
    joint_shape,
    to_angles,
    to_vectors,
    with_mask,
)
from ..evaluation import Take, map_chunks, once_if_repeated


def rotate(data: BaseRepresentation, matrix: Array, mask: Array | None) -> Any:
    """Return ``data`` in the rotated axes, with the components that it has."""
    shape = joint_shape(data.shape, matrix.shape[:-2])
    if not is_spherical(data):
        data = np.broadcast_to(data, shape, subok=True)
        with np.errstate(invalid="ignore"):
            return data.transform(with_mask(matrix, mask, core_ndim=2))

    components = Components.of(data)
    angles = components.angles()

    def find_vectors(take: Take) -> tuple[Vector, Vector | None]:
        return to_vectors([take(angle) for angle in angles])

    def find_axes(take: Take) -> Matrix:
        return Matrix.of(take(matrix, 2))

    vectors_of = once_if_repeated(find_vectors, np.broadcast(*angles).shape, shape)
    axes_of = once_if_repeated(find_axes, matrix.shape[:-2], shape)

    def rotate_chunk(take: Take) -> list[Array]:
        axes, (direction, rate) = axes_of(take), vectors_of(take)
        if rate is not None:
            rate = axes.apply(rate)
        return to_angles(axes.apply(direction), rate)

    rotated = map_chunks(rotate_chunk, shape, [()] * len(angles))
    return components.moved(rotated, mask).representation()
