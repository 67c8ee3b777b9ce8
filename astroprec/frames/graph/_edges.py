"""Our edges in astropy's transform graph.

Each of our frames is joined to the ICRS and to itself, and so astropy can find a path
between it and any other frame. A pair gets an edge of its own only where that path
would be wrong. No path between two frames of others runs through ours.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from astropy.coordinates import (
    ICRS,
    BaseCoordinateFrame,
    CartesianRepresentation,
    DynamicMatrixTransform,
    FunctionTransform,
    SkyOffsetFrame,
)
from astropy.coordinates import frame_transform_graph as graph

from ..._core import Array
from ...astrometry import only_rotates
from ...evaluation import fork_safe_lock
from ...orientation import Axes
from ._kinds import ASTROPY_KINDS, OUR_KINDS, Kind, Mount, Origin, kind_of
from ._other_frames import by_offset_origin, enter_at, leave_at
from ._routes import transform

Transform = Callable[[BaseCoordinateFrame, BaseCoordinateFrame], Any]
FrameClass = TypeVar("FrameClass", bound=type)

# Each step of a path costs 1. An edge costs this much less than the path by the ICRS:
# too little for it to become a short cut between two frames of others.
_SHORT_CUT = 0.1

_JOINING = fork_safe_lock()
_examined_pairs: set[tuple[type, type]] = set()
# Astropy makes this dict anew whenever the graph changes.
_attributes_when_joined: Any = None


def in_graph(
    origin: Origin, mount: Mount, axes: Axes, twin: type = ICRS
) -> Callable[[FrameClass], FrameClass]:
    """Return a class decorator that declares a frame's `Kind`, and joins it."""

    def add(frame: FrameClass) -> FrameClass:
        OUR_KINDS[frame] = Kind(origin, mount, axes, twin)
        is_rotation = origin is Origin.BARYCENTRE
        for source, target in ((ICRS, frame), (frame, ICRS), (frame, frame)):
            _edge(transform, source, target, 1, is_rotation).register(graph)
        return frame

    return add


def join_new_frames() -> None:
    """Add the edges that are needed for whatever has entered the graph.

    Astropy makes offset frames on demand, and other packages add frames at any time.
    """
    global _attributes_when_joined
    if graph.frame_attributes is _attributes_when_joined:
        return
    with _JOINING:
        # Astropy's graph has no lock, so another thread may add a frame meanwhile.
        while True:
            try:
                attributes, pairs = graph.frame_attributes, _new_pairs()
                _join(pairs)
            except RuntimeError as error:
                if "during iteration" not in str(error):
                    raise
                continue
            if not pairs:
                _attributes_when_joined = attributes
                return


def _join(pairs: list[tuple[type, type]]) -> None:
    # All edges are made before any is added, because each changes the shortest paths.
    for edge in [_edge_for(*pair) for pair in pairs]:
        if edge is not None:
            edge.register(graph)
    _examined_pairs.update(pairs)


def _new_pairs() -> list[tuple[type, type]]:
    """Return the sources and targets, of which one or both are ours, yet to examine."""
    frames = sorted(graph.frame_set, key=str)
    ours = [frame for frame in frames if _origin_class(frame) in OUR_KINDS]
    pairs = [(own, other) for own in ours for other in frames if other is not own]
    pairs += [(other, own) for own, other in pairs if other not in ours]
    # A pair that has no path yet may get one later.
    return [
        pair
        for pair in pairs
        if pair not in _examined_pairs and np.isfinite(_cost_by_icrs(*pair))
    ]


def _edge_for(source: type, target: type) -> Any:
    """Return the edge that a pair needs, or None."""
    if _origin_class(source) is _origin_class(target):
        # This replaces astropy's edge between an offset frame and its origin's frame.
        return _RotationEdge(by_offset_origin, source, target)
    function = _function_for(source, target)
    if function is None:
        return None
    cost = _cost_by_icrs(source, target) - _SHORT_CUT
    if function is not transform:
        # It must also beat a path that takes one of the short cuts between known kinds.
        cost -= _SHORT_CUT
    is_rotation = _only_rotates(source) and _only_rotates(target)
    return _edge(function, source, target, cost, is_rotation)


def _function_for(source: type, target: type) -> Transform | None:
    """Return the transform for a pair, or None if astropy's own path is right."""
    if _path(source, target) == [source, target]:
        # The two are joined already, perhaps by the user.
        return None
    if _is_offset(source) or _is_offset(target):
        is_needed = _misleads_offset(source, target) or _misleads_offset(target, source)
        return by_offset_origin if is_needed else None

    is_outward = source in OUR_KINDS
    ours, other = (source, target) if is_outward else (target, source)
    if other in OUR_KINDS or other in ASTROPY_KINDS:
        return transform if _is_routed_apart(ours, other) else None

    # The other frame enters where astropy would bring it in to reach our twin.
    twin = OUR_KINDS[ours].twin
    path = (_path(other, twin) or _path(twin, other)[::-1]) + _path(twin, ICRS)
    gate = next(frame for frame in path if frame in ASTROPY_KINDS | OUR_KINDS)
    if ours in path or not _share_attributes(path[1], ours):
        return None
    return partial(leave_at if is_outward else enter_at, gate)


def _is_routed_apart(ours: type, other: type) -> bool:
    """Tell whether `transform` may do more than two steps by the ICRS would."""
    if kind_of(other).origin is Origin.BARYCENTRE:
        return False
    if OUR_KINDS[ours].origin is not Origin.BARYCENTRE:
        return True
    # Near bodies must follow the Earth between astropy's last frame and the ICRS.
    return other in ASTROPY_KINDS and _path(other, ICRS) == [other, ICRS]


def _misleads_offset(offset: type, other: type) -> bool:
    """Tell whether astropy could give the origin's frame attributes that are wrong."""
    if not _is_offset(offset):
        return False
    origin: Any = _origin_class(offset)
    # An offset frame about one of ours has the attributes of its origin. About another,
    # it has the defaults.
    if origin in OUR_KINDS:
        return _share_attributes(origin, other)
    return bool(origin.frame_attributes)


def _is_offset(frame: type) -> bool:
    return issubclass(frame, SkyOffsetFrame)


def _origin_class(frame: type) -> type:
    """Return the class of an offset frame's origin; for another frame, its own."""
    # Astropy derives the class from SkyOffsetFrame and from that one.
    return frame.__bases__[-1] if _is_offset(frame) else frame


def _share_attributes(one: Any, other: Any) -> bool:
    return not one.frame_attributes.keys().isdisjoint(other.frame_attributes)


def _path(source: type, target: type) -> list[type]:
    return graph.find_shortest_path(source, target)[0] or []


def _cost_by_icrs(source: type, target: type) -> float:
    steps = (source, ICRS), (ICRS, target)
    return sum(graph.find_shortest_path(*ends)[1] for ends in steps)


def _only_rotates(frame: type) -> bool:
    return bool(_path(frame, ICRS)) and only_rotates(frame)


def _edge(
    function: Transform, source: type, target: type, cost: float, is_rotation: bool
) -> Any:
    edge_class = _RotationEdge if is_rotation else FunctionTransform
    return edge_class(function, source, target, cost)


class _RotationEdge(DynamicMatrixTransform):
    """An edge between frames with one origin. For any other, ``separation`` warns.

    It calls our function, because astropy's own would go through Cartesian vectors,
    and so lose the direction of a star whose distance is NaN.
    """

    def __init__(self, function: Transform, *args: Any) -> None:
        self._function = function
        super().__init__(self._matrix, *args)

    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        return self._function(coord, frame)

    def _matrix(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Array:
        """Return the matrix, by transforming the three unit vectors."""
        # They lie along a new first axis, ahead of those of the frames.
        ndim = len(np.broadcast_shapes(coord.shape, frame.shape))
        axes = CartesianRepresentation(np.eye(3).reshape(3, 3, *[1] * ndim))
        turned = self(coord.realize_frame(axes), frame).cartesian.xyz.value
        return np.moveaxis(turned, (0, 1), (-2, -1))
