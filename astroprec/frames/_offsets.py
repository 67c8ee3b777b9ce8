"""Sky offsets about an origin in one of our frames.

Astropy's offset frames rotate a coordinate's numbers without looking at the
attributes of their origin. With another equinox or model, that is a wrong position.
"""

from typing import Any

from astropy.coordinates import (
    BaseCoordinateFrame,
    DynamicMatrixTransform,
    frame_transform_graph,
)


def _convert(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    return frame_transform_graph.get_transform(type(coord), type(frame))(coord, frame)


class _ToOffsets(DynamicMatrixTransform):
    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        return super().__call__(_convert(coord, frame.origin), frame)


class _FromOffsets(DynamicMatrixTransform):
    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        about_origin = super().__call__(coord, coord.origin.replicate_without_data())
        return _convert(about_origin, frame)


def follow_origin(offset_class: type, arguments: dict[str, Any]) -> None:
    """Tie a new offset frame, made with ``arguments``, to its origin's frame."""
    parent: Any = offset_class.__bases__[-1]
    origin = getattr(arguments.get("origin"), "frame", arguments.get("origin"))
    if isinstance(origin, parent):
        for name in origin.frame_attributes:
            arguments[name] = getattr(origin, name)

    # Astropy makes the class and its edges on first use, so they are mended then.
    for edge_class, ends in (
        (_ToOffsets, (parent, offset_class)),
        (_FromOffsets, (offset_class, parent)),
    ):
        (edge,) = frame_transform_graph.get_transform(*ends).transforms
        if not isinstance(edge, edge_class):
            edge_class(edge.matrix_func, *ends, register_graph=frame_transform_graph)
