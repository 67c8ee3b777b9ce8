"""Our edges in astropy's transform graph.

Each frame hangs off the ICRS. No path between astropy's frames runs through ours, and
no path between ours runs through astropy code that fails in the far past.
"""

import threading
from functools import partial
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

from .._core import Components, known, realized, stored_ut1_minus_utc
from ..astrometry import observe, reduce
from ..timescales import warn_once
from ._attributes import GEOCENTRE, J2000
from ._barycentric import BarycentricFrame
from ._base import BEFORE_USE
from ._listing import FRAMES
from ._neighbours import join_neighbours
from ._observer import LocalFrame, ObserverFrame, viewpoint_of
from ._rotation import rotate, rotation_between


def _is_unchanged(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> bool:
    if type(coord) is not type(frame) or not coord.is_equivalent_frame(frame):
        return False
    # Equality passes over masked rows, and over a UT1 - UTC that was set on a time.
    values = [
        getattr(end, name) for end in (coord, frame) for name in frame.frame_attributes
    ]
    if any(isinstance(v, Masked) or getattr(v, "masked", False) for v in values):
        return False
    stated = (
        stored_ut1_minus_utc(getattr(end, "obstime", None)) for end in (coord, frame)
    )
    return bool(np.array_equal(*stated))


class _Rotation(DynamicMatrixTransform):
    """A matrix edge that keeps a direction whose distance is unknown."""

    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        if _is_unchanged(coord, frame):
            return frame.realize_frame(coord.data)
        return realized(frame, rotate(coord.data, *rotation_between(coord, frame)))


def _matrix(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    return rotation_between(coord, frame)[0]


def _oversight(frame: BaseCoordinateFrame, data: Any) -> str | None:
    """Name an attribute that was left out, where another was evidently meant."""
    if isinstance(frame, LocalFrame) and frame.obstime is J2000:
        return (
            f"{type(frame).__name__} has no obstime, so this is the sky of 1 January "
            "2000 at 11:59 UT. Give it obstime=, or obstime='J2000' if you mean that."
        )
    if (
        getattr(frame, "location", None) is GEOCENTRE
        and frame.obstime.location is not None
        and (known(Components.of(data).physical().distance, u.au) < 10).any()
    ):
        return (
            f"{type(frame).__name__} takes no location from its obstime, so this is "
            "the view from the geocentre. Give it location=obstime.location."
        )
    return None


def _change_observer(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    if _is_unchanged(coord, frame):
        return frame.realize_frame(coord.data)
    steps = [
        (step, viewpoint_of(end), end.shape)
        for step, end in ((reduce, coord), (observe, frame))
        if isinstance(end, ObserverFrame)
    ]
    warn_once(text for _, viewpoint, _ in steps for text in viewpoint.complaints)
    data = coord.data
    for step, viewpoint, shape in steps:
        data = step(data, viewpoint, shape)
    warn_once(
        [_oversight(coord, coord.data), _oversight(frame, data)], AstropyUserWarning
    )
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
    BEFORE_USE.append(partial(_join_new_frames, {ICRS, *FRAMES}, threading.RLock()))


def _join_new_frames(seen: set[type], lock: Any) -> None:
    with lock:
        if new := frame_transform_graph.frame_set - seen:
            seen.update(new)
            join_neighbours(sorted(new, key=str), FRAMES)
