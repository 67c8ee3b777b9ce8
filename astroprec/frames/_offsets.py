"""Sky offsets about an origin in one of our frames.

Astropy's offset frames rotate a coordinate's numbers without looking at the
attributes of their origin. If the coordinate has another equinox or model than the
origin, that gives a wrong position. Our edges first convert it to the origin's frame.
"""

from typing import Any

from astropy.coordinates import (
    BaseCoordinateFrame,
    DynamicMatrixTransform,
    SkyCoord,
    frame_transform_graph,
)


def _convert(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    return frame_transform_graph.get_transform(type(coord), type(frame))(coord, frame)


class _ToOffsets(DynamicMatrixTransform):
    """Converts to the frame of the origin, then applies astropy's rotation."""

    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        return super().__call__(_convert(coord, frame.origin), frame)


class _FromOffsets(DynamicMatrixTransform):
    """Undoes astropy's rotation, then converts from the frame of the origin."""

    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        about_origin = super().__call__(coord, coord.origin.replicate_without_data())
        return _convert(about_origin, frame)


def follow_origin(offset_class: type, arguments: dict[str, Any]) -> None:
    """Give a new offset frame the attributes of its origin, and our edges.

    ``arguments`` are the keywords for the new frame, and are changed in place.
    """
    # Astropy derives the class from SkyOffsetFrame and from one of our frames.
    parent: Any = offset_class.__bases__[-1]
    origin: Any = arguments.get("origin")
    if isinstance(origin, SkyCoord):
        origin = origin.frame
    if isinstance(origin, parent):
        for name in origin.frame_attributes:
            arguments[name] = getattr(origin, name)

    # Astropy makes the class and its edges on first use, so we replace them only now.
    for edge_class, ends in (
        (_ToOffsets, (parent, offset_class)),
        (_FromOffsets, (offset_class, parent)),
    ):
        (edge,) = frame_transform_graph.get_transform(*ends).transforms
        if not isinstance(edge, edge_class):
            edge_class(edge.matrix_func, *ends, register_graph=frame_transform_graph)
