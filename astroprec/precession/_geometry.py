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
    """Complete the unit vector of a northern pole."""
    # Far outside its years, a series can leave the unit circle.
    z = np.sqrt(np.maximum(1 - x * x - y * y, 0))
    return erfa.pn(np.stack([x, y, z], axis=-1))[1]


def axes_from_poles(equator: Array, ecliptic: Array) -> tuple[Array, Array]:
    """Return the matrix to the equator and equinox, and the obliquity."""
    matrix = np.empty((*equator.shape, 3))
    sin_obliquity, matrix[..., 0, :] = erfa.ufunc.pn(erfa.ufunc.pxp(equator, ecliptic))
    erfa.ufunc.pxp(equator, matrix[..., 0, :], out=matrix[..., 1, :])
    matrix[..., 2, :] = equator
    return matrix, np.arctan2(sin_obliquity, erfa.ufunc.pdp(equator, ecliptic))


def poles_from_axes(matrix: Array, obliquity: Array) -> tuple[Array, Array]:
    """Undo `axes_from_poles`."""
    return matrix[..., 2, :], erfa.rx(obliquity, matrix)[..., 2, :]
