"""The transforms among the ICRS and the barycentric frames."""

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
    union,
    with_mask,
)
from ..evaluation import Take, map_chunks
from ..nutation import NO_NUTATION, Nutation
from ..orientation import matrices_of_date
from ..precession import Precession
from ..timescales import Instants, warn_once
from ._barycentric import BarycentricFrame
from ._base import axes_of


def rotation_between(
    source: coords.BaseCoordinateFrame, target: coords.BaseCoordinateFrame
) -> tuple[Array, Array | None]:
    """Return the matrix between two frames, and the mask of their equinoxes.

    One of the frames may be the ICRS.
    """
    matrices, masks, validity_warnings = [], [], []
    for frame in (source, target):
        if not isinstance(frame, BarycentricFrame):
            continue
        dates = Instants(frame.equinox, "equinox")
        models = _models_of(frame)
        matrices += matrices_of_date(dates.tt, *models, axes_of(frame))
        masks.append(dates.mask)
        validity_warnings += dates.validity_warnings(*models)
    warn_once(validity_warnings)

    # Each matrix leads away from the ICRS, so the source's must be transposed.
    if isinstance(source, BarycentricFrame):
        matrices[0] = matrices[0].swapaxes(-1, -2)
    if len(matrices) == 1:
        return matrices[0], union(masks)
    return matrices[1] @ matrices[0], union(masks)


def _models_of(frame: BarycentricFrame) -> tuple[Precession, Nutation]:
    if "nutation" in frame.frame_attributes:
        return frame.precession, frame.nutation
    return frame.precession, NO_NUTATION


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
