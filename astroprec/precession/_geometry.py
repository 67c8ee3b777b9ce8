"""From the two poles to the mean equator and equinox of date."""

import erfa
import numpy as np

from .._core import Array

# From the ICRS to the mean equator and equinox of J2000.
FRAME_BIAS: Array = erfa.bp06(erfa.DJ00, 0.0)[0]
OBLIQUITY_J2000 = float(erfa.obl06(erfa.DJ00, 0.0))
# From the ICRS to the ecliptic and equinox of J2000.
ECLIPTIC_J2000: Array = erfa.rx(OBLIQUITY_J2000, FRAME_BIAS)


def pole_from_xy(x: Array, y: Array) -> Array:
    """Return the unit vector that has these x and y, and a positive z."""
    # Far outside a model's years, its x and y can lie outside the unit circle.
    z = np.sqrt(np.maximum(1 - x * x - y * y, 0))
    _, pole = erfa.pn(np.stack([x, y, z], axis=-1))
    return pole


def axes_from_poles(equator: Array, ecliptic: Array) -> tuple[Array, Array]:
    """Return the matrix to the equator and equinox, and the obliquity."""
    # The equinox is perpendicular to both poles.
    sin_obliquity, equinox = erfa.ufunc.pn(erfa.ufunc.pxp(equator, ecliptic))
    cos_obliquity = erfa.ufunc.pdp(equator, ecliptic)
    # The rows of the matrix are the x, y and z axes of date.
    matrix = np.empty((*equator.shape, 3))
    matrix[..., 0, :] = equinox
    erfa.ufunc.pxp(equator, equinox, out=matrix[..., 1, :])
    matrix[..., 2, :] = equator
    return matrix, np.arctan2(sin_obliquity, cos_obliquity)


def poles_from_axes(matrix: Array, obliquity: Array) -> tuple[Array, Array]:
    """Return the poles of the equator and the ecliptic: undo `axes_from_poles`."""
    return matrix[..., 2, :], erfa.rx(obliquity, matrix)[..., 2, :]
