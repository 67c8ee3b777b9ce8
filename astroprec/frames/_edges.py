"""Our edges in astropy's transform graph.

Each frame is joined to the ICRS and to itself, and to nothing else. So no path
between astropy's frames can run through ours, and no path between ours runs through
astropy code that fails in the far past.
"""

from typing import Any

from astropy.coordinates import (
    ICRS,
    BaseCoordinateFrame,
    DynamicMatrixTransform,
    FunctionTransform,
    frame_transform_graph,
)

from ..astrometry import observe, reduce
from ..timescales import warn_once
from ._barycentric import BarycentricFrame
from ._listing import FRAMES
from ._observer import ObserverFrame, viewpoint_of
from ._rotation import rotate, rotation_between


def _is_unchanged(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> bool:
    return type(coord) is type(frame) and coord.is_equivalent_frame(frame)


class _Rotation(DynamicMatrixTransform):
    """A matrix edge that keeps a direction whose distance is unknown."""

    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        if _is_unchanged(coord, frame):
            return frame.realize_frame(coord.data)
        return frame.realize_frame(rotate(coord.data, *rotation_between(coord, frame)))


def _matrix(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    return rotation_between(coord, frame)[0]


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
    return frame.realize_frame(data)


def register() -> None:
    """Add our frames to astropy's graph."""
    for frame in FRAMES:
        for ends in ((ICRS, frame), (frame, ICRS), (frame, frame)):
            if issubclass(frame, BarycentricFrame):
                edge = _Rotation(_matrix, *ends)
            else:
                edge = FunctionTransform(_change_observer, *ends)
            edge.register(frame_transform_graph)
