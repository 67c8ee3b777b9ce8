"""Proper motions in FK4, whose axes turn against the inertial ones.

Astropy allows for that turning in positions, by their epoch, but not in proper motions.
"""

from functools import partial
from typing import Any

import erfa
import numpy as np
from astropy.coordinates import ICRS, BaseCoordinateFrame, CartesianRepresentation

from .._core import Array, Components, spherical_angles, tangent_vector
from ._light_path import carry

_TROPICAL_YEARS_IN_JULIAN = erfa.DJY / erfa.DTY


def icrs_from_fk4(frame: BaseCoordinateFrame) -> Any:
    """Return the data of an FK4 coordinate in the ICRS, with its inertial motion."""
    star, direction, rate = _vectors(frame.data)
    direction, turned = carry(partial(_turn, frame, ICRS()), direction, rate)
    # FK4's proper motions are per tropical year, but astropy's unit is the Julian year.
    rate = np.asarray(turned) * _TROPICAL_YEARS_IN_JULIAN + _spin(direction)
    return star.moved(spherical_angles(direction, rate), None).representation()


def fk4_from_icrs(data: Any, frame: BaseCoordinateFrame) -> BaseCoordinateFrame:
    """Undo `icrs_from_fk4`, for the equinox and epoch of ``frame``."""
    star, direction, rate = _vectors(data)
    rate = (rate - _spin(direction)) / _TROPICAL_YEARS_IN_JULIAN
    angles = spherical_angles(*carry(partial(_turn, ICRS(), frame), direction, rate))
    return frame.realize_frame(star.moved(angles, None).representation())


def _vectors(data: Any) -> tuple[Components, Array, Array]:
    """Return the components, the unit vectors, and their rates in radians a day."""
    star = Components.of(data).physical()
    angles = [np.broadcast_to(angle, data.shape) for angle in star.angles()]
    return star, erfa.ufunc.s2c(*angles[:2]), tangent_vector(*angles)


def _turn(
    source: BaseCoordinateFrame, target: BaseCoordinateFrame, direction: Array
) -> Array:
    """Transform unit vectors by astropy's own edges."""
    coord = source.realize_frame(CartesianRepresentation(direction, xyz_axis=-1))
    return coord.transform_to(target).cartesian.get_xyz(-1).value


def _spin(direction: Array) -> Array:
    """Return the inertial motion, in radians a day, of a star that is fixed in FK4."""
    with np.errstate(invalid="ignore"):
        # Find the star in FK4, give it no motion there, and bring it back.
        in_fk4 = erfa.ufunc.fk54z(*erfa.ufunc.c2s(direction), 1950.0)[:2]
        in_fk5 = erfa.ufunc.fk425(*in_fk4, 0.0, 0.0, 0.0, 0.0)[:4]
        # Without a parallax, ERFA would put the star so far that it outran light.
        ra, dec, ra_rate, dec_rate, _, _ = erfa.ufunc.fk52h(*in_fk5, 1.0, 0.0)
        return tangent_vector(ra, dec, ra_rate * np.cos(dec), dec_rate) / erfa.DJY
