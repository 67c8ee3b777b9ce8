"""The table that says which way a transform goes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from astropy.coordinates import (
    BaseCoordinateFrame,
    CartesianRepresentation,
    UnitSphericalRepresentation,
)
from astropy.utils.masked import Masked

from ..._core import Array, Components, realized, stored_ut1_minus_utc
from ...timescales import warn_once
from ._by_geometry import by_geometry
from ._by_icrs import by_icrs, by_the_ground
from ._by_rotation import by_rotation
from ._ends import End
from ._kinds import Origin
from ._rows import ground_rows, rotatable_rows, satellite_rows
from ._warnings import warn_of_oversights

# Takes the data from the source to the target
Way = Callable[[Any, End, End], Any]


class Route(NamedTuple):
    """A way, and the test that picks the rows for which it is right."""

    way: Way
    rows: Callable[[Any, End, End], Array] | None = None  # None for all the rest


BARYCENTRE, GEOCENTRE, SITE = Origin.BARYCENTRE, Origin.GEOCENTRE, Origin.SITE
_WITH_A_SITE = [
    Route(by_geometry, satellite_rows),
    Route(by_the_ground, ground_rows),
    Route(by_icrs),
]
# By the origins of the two frames, in either order. A row takes the first route that
# picks it, so it goes the same way in any array as it does alone.
ROUTES = {
    (BARYCENTRE, BARYCENTRE): [Route(by_rotation)],
    (BARYCENTRE, GEOCENTRE): [Route(by_icrs)],
    (BARYCENTRE, SITE): [Route(by_icrs)],
    (GEOCENTRE, GEOCENTRE): [
        Route(by_geometry, rotatable_rows),
        Route(by_geometry, satellite_rows),
        Route(by_icrs),
    ],
    (GEOCENTRE, SITE): _WITH_A_SITE,
    (SITE, SITE): _WITH_A_SITE,
}


def transform(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    """Transform between two frames of known kinds, of which one or both are ours."""
    if _is_unchanged(coord, frame):
        return _in_frame(frame, coord.data.copy())
    source, target = End(coord), End(frame)
    # One warning serves both ends.
    ours = [end for end in (source, target) if end.is_ours]
    warn_once(
        text for end in ours for text in end.instants.validity_warnings(*end.models)
    )

    origins = source.origin, target.origin
    routes = ROUTES[origins] if origins in ROUTES else ROUTES[origins[::-1]]
    data = _follow(routes, coord.data, source, target)
    warn_of_oversights(source, target, data)
    return _in_frame(frame, data)


def _follow(routes: list[Route], data: Any, source: End, target: End) -> Any:
    """Send the rows that the first route picks by it, and the rest by the others."""
    route, *others = routes
    rows = np.True_ if route.rows is None else route.rows(data, source, target)
    if rows.all():
        return route.way(data, source, target)
    rest = _follow(others, data, source, target)
    return _merged(rows, route.way(data, source, target), rest) if rows.any() else rest


def _merged(rows: Any, picked: Any, rest: Any) -> Any:
    """Return the data ``picked`` in ``rows``, and ``rest`` elsewhere."""
    first, second = Components.of(picked).physical(), Components.of(rest).physical()
    parts: dict[str, Any] = dict.fromkeys(vars(first))
    for name in parts:
        one, other = getattr(first, name), getattr(second, name)
        if one is not None and other is not None:
            parts[name] = np.where(rows, one, other)
    return replace(first, **parts).representation()


def _is_unchanged(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> bool:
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


def _in_frame(frame: BaseCoordinateFrame, data: Any) -> Any:
    """Return ``frame`` with new ``data``, shown in a form that can hold them."""
    result = realized(frame, data)
    # A radial velocity without a distance has no Cartesian form.
    if (
        isinstance(data, UnitSphericalRepresentation)
        and hasattr(data.differentials.get("s"), "d_distance")
        and frame.default_representation is CartesianRepresentation
    ):
        result.set_representation_cls("spherical", "sphericalcoslat")
    return result
