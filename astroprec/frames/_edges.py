"""Our edges in astropy's transform graph.

Each of our frames is joined to the ICRS, and to itself. No path between two of
astropy's frames runs through ours. No path between two of ours runs through astropy's
code, which fails in the far past.
"""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    ICRS,
    BaseCoordinateFrame,
    DynamicMatrixTransform,
    FunctionTransform,
    frame_transform_graph,
)
from astropy.utils.exceptions import AstropyUserWarning
from astropy.utils.masked import Masked

from .._core import Components, realized, stored_ut1_minus_utc, values_or_nan
from ..astrometry import observe, reduce, rotate
from ..evaluation import fork_safe_lock
from ..timescales import warn_once
from ._attributes import GEOCENTRE, J2000
from ._barycentric import BarycentricFrame
from ._base import BEFORE_USE
from ._listing import FRAMES
from ._neighbours import join_neighbours
from ._observer import LocalFrame, ObserverFrame, viewpoint_of
from ._rotation import rotation_between

# Within this distance in au, the observer's place shifts a body by about an arcsecond.
_PARALLAX_MATTERS = 10

# The frames whose edges to ours exist already, and the lock that guards the set
_joined_frames: set[type] = {ICRS, *FRAMES}
_JOINING = fork_safe_lock()


def is_unchanged(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> bool:
    """Tell whether ``coord`` is in ``frame`` already, so that nothing need be done."""
    if type(coord) is not type(frame) or not coord.is_equivalent_frame(frame):
        return False
    # Frames count as equivalent even if they differ in their masks...
    for name in frame.frame_attributes:
        for value in (getattr(coord, name), getattr(frame, name)):
            if isinstance(value, Masked) or getattr(value, "masked", False):
                return False
    # ...or in a UT1 - UTC that was set on their times.
    source_offset = stored_ut1_minus_utc(getattr(coord, "obstime", None))
    target_offset = stored_ut1_minus_utc(getattr(frame, "obstime", None))
    return bool(np.array_equal(source_offset, target_offset))


class _Rotation(DynamicMatrixTransform):
    """An edge between barycentric frames.

    Astropy's own matrix edge goes through Cartesian vectors, and so would lose the
    direction of a star whose distance is NaN.
    """

    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        if is_unchanged(coord, frame):
            return frame.realize_frame(coord.data)
        matrix, mask = rotation_between(coord, frame)
        return realized(frame, rotate(coord.data, matrix, mask))


def _matrix(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    matrix, _mask = rotation_between(coord, frame)
    return matrix


def oversight_warning(frame: BaseCoordinateFrame, data: Any) -> str | None:
    """Return a warning if the user has evidently forgotten a time or a place."""
    if isinstance(frame, LocalFrame) and frame.obstime is J2000:
        return (
            f"{type(frame).__name__} has no obstime, so this is the sky of 1 January "
            "2000 at 11:59 UT. Give it obstime=, or obstime='J2000' if you mean that."
        )
    if (
        "location" in frame.frame_attributes
        and frame.location is GEOCENTRE
        and frame.obstime.location is not None
    ):
        distance = values_or_nan(Components.of(data).physical().distance, u.au)
        if (distance < _PARALLAX_MATTERS).any():
            return (
                f"{type(frame).__name__} takes no location from its obstime, so this "
                "is the view from the geocentre. Give it location=obstime.location."
            )
    return None


def _change_observer(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    """Transform by way of the ICRS, where one end or both are observer frames."""
    if is_unchanged(coord, frame):
        return frame.realize_frame(coord.data)
    source = viewpoint_of(coord) if isinstance(coord, ObserverFrame) else None
    target = viewpoint_of(frame) if isinstance(frame, ObserverFrame) else None
    # One warning serves both ends.
    viewpoints = [each for each in (source, target) if each is not None]
    warn_once(text for each in viewpoints for text in each.validity_warnings)

    data = coord.data
    if source is not None:
        data = reduce(data, source, coord.shape)
    if target is not None:
        data = observe(data, target, frame.shape)
    oversights = oversight_warning(coord, coord.data), oversight_warning(frame, data)
    warn_once(oversights, AstropyUserWarning)
    return realized(frame, data)


def register() -> None:
    """Add our frames to astropy's graph."""
    for frame in FRAMES:
        for ends in ((ICRS, frame), (frame, ICRS), (frame, frame)):
            if issubclass(frame, BarycentricFrame):
                edge = _Rotation(_matrix, *ends)
            else:
                edge = FunctionTransform(_change_observer, *ends)
            edge.register(frame_transform_graph)
    BEFORE_USE.append(_join_new_frames)


def _join_new_frames() -> None:
    """Join our frames to those that have entered the graph since the last call."""
    with _JOINING:
        if new_frames := frame_transform_graph.frame_set - _joined_frames:
            _joined_frames.update(new_frames)
            join_neighbours(sorted(new_frames, key=str), FRAMES)
