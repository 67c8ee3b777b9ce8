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
from ..nutation import NO_NUTATION
from ..orientation import matrices_of_date
from ..timescales import Instants, warn_once
from ._barycentric import BarycentricFrame
from ._base import axes_of

_BLANK_DIRECTION = coords.UnitSphericalRepresentation(0 * u.rad, 0 * u.rad)


def rotation_between(
    source: coords.BaseCoordinateFrame, target: coords.BaseCoordinateFrame
) -> tuple[Array, Array | None]:
    """Return the matrix between two frames, and the mask of their equinoxes."""
    matrices, masks, complaints = [], [], []
    for frame in (source, target):
        if isinstance(frame, BarycentricFrame):
            dates = Instants(frame.equinox, "equinox")
            nutation = (
                frame.nutation if "nutation" in frame.frame_attributes else NO_NUTATION
            )
            models: Any = frame.precession, nutation
            matrices += matrices_of_date(dates.tt, *models, axes_of(frame))
            masks.append(dates.mask)
            complaints += dates.complaints(*models)
    warn_once(complaints)
    if isinstance(source, BarycentricFrame):
        matrices[0] = matrices[0].swapaxes(-1, -2)
    matrix = matrices[0] if len(matrices) == 1 else matrices[1] @ matrices[0]
    return matrix, union(masks)


def rotate(data: coords.BaseRepresentation, matrix: Array, mask: Array | None) -> Any:
    """Return ``data`` in the rotated axes, with the components that it has."""
    shape = np.broadcast_shapes(data.shape, matrix.shape[:-2])
    if not is_spherical(data):
        data = np.broadcast_to(data, shape, subok=True)
        matrix = with_mask(matrix, mask, 2)
        with np.errstate(invalid="ignore"):
            return data.transform(matrix)

    if shape == () and mask is None and _is_bare_direction(data):
        return _rotate_one_direction(data, matrix)

    components = Components.of(data)
    angles = components.angles()

    def rotate_chunk(take: Take) -> list[Array]:
        lon, lat, *motion = map(take, angles)
        vectors = [erfa.ufunc.s2c(lon, lat)]
        if motion:
            vectors.append(tangent_vector(lon, lat, *motion))
        return spherical_angles(*(erfa.ufunc.rxp(take(matrix, 2), v) for v in vectors))

    rotated = map_chunks(rotate_chunk, shape, [()] * len(angles))
    return components.moved(rotated, mask).representation()


def _is_bare_direction(data: coords.BaseRepresentation) -> bool:
    return type(data) is coords.UnitSphericalRepresentation and not (
        data.differentials or data.masked
    )


def _rotate_one_direction(data: coords.BaseRepresentation, matrix: Array) -> Any:
    """Fill in a copy, as making a new representation costs more than all the rest."""
    with np.errstate(invalid="ignore"):
        direction = erfa.ufunc.s2c(plain(data.lon, u.rad), plain(data.lat, u.rad))
        lon, lat = spherical_angles(erfa.ufunc.rxp(matrix, direction))
    rotated = _BLANK_DIRECTION.copy()
    rotated.lon.view(np.ndarray)[...] = lon % erfa.D2PI
    rotated.lat.view(np.ndarray)[...] = lat
    return rotated
