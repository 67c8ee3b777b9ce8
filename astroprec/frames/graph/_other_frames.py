"""Transforms with a frame whose origin and axes we do not know.

It is converted to a frame that we do know, with its own attributes. Astropy would give
our equinox and obstime to every frame on the way. Some of those fail for a far date,
and others give a different result.
"""

from typing import Any

import astropy.units as u
import erfa
from astropy.coordinates import ICRS, BaseCoordinateFrame, SkyOffsetFrame

from ..._core import Array, Components, mask_of, plain, realized
from ...astrometry import rotate
from .._astropy_earth import to_astropy_earth, to_our_earth
from ._ends import convert
from ._kinds import Origin, kind_of
from ._routes import transform


def enter_at(gate: type, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    """Let astropy take ``coord`` to the class ``gate``, and go on to our frame."""
    entered = convert(coord, _gate_frame(gate, coord, frame))
    if gate is ICRS:
        time = getattr(coord, "obstime", None)
        entered = realized(entered, to_our_earth(entered.data, time, planets=False))
    return transform(entered, frame)


def leave_at(gate: type, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    """Go from our frame to the class ``gate``, and let astropy go on to ``frame``."""
    left = transform(coord, _gate_frame(gate, frame, coord))
    if gate is ICRS:
        time = getattr(frame, "obstime", None)
        left = realized(left, to_astropy_earth(left.data, time, planets=False))
    return convert(left, frame)


def _gate_frame(
    gate: Any, theirs: BaseCoordinateFrame, ours: BaseCoordinateFrame
) -> BaseCoordinateFrame:
    """Make a frame with their attributes, and with ours for those that they lack."""
    attributes = {}
    for name in gate.frame_attributes:
        value = getattr(theirs, name, None)
        # A frame without a location is at the geocentre, if its gate can be.
        is_geocentric = name == "location" and kind_of(gate).origin is Origin.GEOCENTRE
        if value is None and not is_geocentric:
            value = getattr(ours, name, None)
        if value is not None:
            attributes[name] = value
    return gate(**attributes)


def by_offset_origin(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    """Transform from or to an offset frame, through the frame of its origin.

    Astropy's own edges ignore the origin's attributes, such as its time and its place.
    """
    if isinstance(coord, SkyOffsetFrame):
        matrix, mask = _offset_axes(coord)
        data = rotate(coord.data, matrix.swapaxes(-1, -2), mask)
        return convert(coord.origin.replicate_without_data().realize_frame(data), frame)
    about_origin = convert(coord, frame.origin.replicate_without_data())
    return frame.realize_frame(rotate(about_origin.data, *_offset_axes(frame)))


def _offset_axes(frame: SkyOffsetFrame) -> tuple[Array, Array | None]:
    """Return the matrix from the axes of the origin's frame, and its mask."""
    origin = Components.of(frame.origin.data.without_differentials())
    lon, lat = origin.angles()
    matrix = erfa.ufunc.ry(-lat, erfa.ufunc.rz(lon, erfa.ufunc.ir()))
    matrix = erfa.ufunc.rx(-plain(frame.rotation, u.rad), matrix)
    return matrix, mask_of(origin.lon, origin.lat, frame.rotation)
