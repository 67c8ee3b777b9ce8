"""Turning coordinates to other axes."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy import coordinates as coords

from .._core import (
    Array,
    Components,
    is_spherical,
    plain,
    spherical_angles,
    tangent_vector,
    with_mask,
)
from ..evaluation import Take, map_chunks


def rotate(data: coords.BaseRepresentation, matrix: Array, mask: Array | None) -> Any:
    """Return ``data`` in the rotated axes, with the components that it has."""
    shape = np.broadcast_shapes(data.shape, matrix.shape[:-2])
    if not is_spherical(data):
        data = np.broadcast_to(data, shape, subok=True)
        with np.errstate(invalid="ignore"):
            return data.transform(with_mask(matrix, mask, core_ndim=2))

    # For one star, the general way below would take several times as long.
    if shape == () and mask is None and Components.is_one_direction(data):
        with np.errstate(invalid="ignore"):
            direction = erfa.ufunc.s2c(plain(data.lon, u.rad), plain(data.lat, u.rad))
            lon, lat = spherical_angles(erfa.ufunc.rxp(matrix, direction))
        return Components.one_direction(lon, lat)

    components = Components.of(data)
    angles = components.angles()

    def rotate_chunk(take: Take) -> list[Array]:
        lon, lat, *proper_motion = map(take, angles)
        rotation = take(matrix, 2)
        direction = erfa.ufunc.rxp(rotation, erfa.ufunc.s2c(lon, lat))
        if not proper_motion:
            return spherical_angles(direction)
        rate = erfa.ufunc.rxp(rotation, tangent_vector(lon, lat, *proper_motion))
        return spherical_angles(direction, rate)

    rotated = map_chunks(rotate_chunk, shape, [()] * len(angles))
    return components.moved(rotated, mask).representation()
