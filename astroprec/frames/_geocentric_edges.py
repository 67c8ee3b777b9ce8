"""The edges of `Terrestrial`, and the short cuts between geocentric frames.

At one time, frames at the centre of the Earth differ only in their axes, so a state is
only rotated. By way of the barycentre, a satellite would lose 30 µm and 1 mm/s.
"""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import astropy.units as u
import numpy as np
from astropy import coordinates as coords
from astropy.coordinates import (
    GCRS,
    ICRS,
    BaseCoordinateFrame,
    FunctionTransform,
    frame_transform_graph,
)
from astropy.coordinates.erfa_astrom import erfa_astrom
from astropy.utils.exceptions import AstropyUserWarning

from .._core import Components, realized, union, values_or_nan
from ..astrometry import Site, Viewpoint, observe, reduce
from ..orientation import Axes
from ..rotation import astropy_agrees
from ..timescales import Instants, warn_once
from ._astropy_earth import lag_warning
from ._base import axes_of
from ._edges import is_unchanged, oversight_warning
from ._neighbours import SHORT_CUT, SUN_FAMILY_AU, by_way_of_icrs
from ._observer import (
    ApparentEcliptic,
    ApparentEquatorial,
    CelestialIntermediate,
    ObserverFrame,
    instants_of,
    models_of,
)
from ._provider import ModelAstrom
from ._terrestrial import Terrestrial
from ._turning_axes import (
    Rotation,
    inverse_of,
    rotate_state,
    to_axes_of_date,
    to_the_ground,
)

Transform = Callable[[BaseCoordinateFrame, BaseCoordinateFrame], Any]

_OURS = (ApparentEcliptic, ApparentEquatorial, CelestialIntermediate, Terrestrial)
# Astropy turns each of these to the GCRS without leaving the centre of the Earth.
_BESIDE_GCRS = (
    coords.CIRS,
    coords.ITRS,
    coords.PrecessedGeocentric,
    coords.TEME,
    coords.TETE,
)
# No planet comes nearer than this.
_NEAREST_PLANET_AU = 0.2
# Rounding in a change of time scale is below this nanosecond.
_SAME_TIME_DAYS = 1e-14


def _in_frame(frame: BaseCoordinateFrame, data: Any) -> Any:
    """Return ``frame`` with new ``data``, shown in a form that can hold them."""
    has_distance = not isinstance(data, coords.UnitSphericalRepresentation)
    has_radial_velocity = hasattr(data.differentials.get("s"), "d_distance")
    result = realized(frame, data)
    if isinstance(frame, Terrestrial) and has_radial_velocity and not has_distance:
        # A radial velocity without a distance has no Cartesian form.
        result.set_representation_cls("spherical", "sphericalcoslat")
    return result


def _viewpoint_of(frame: Terrestrial, instants: Instants) -> Viewpoint:
    """Return the frame's observer, with axes that do not yet turn with the Earth."""
    models = models_of(frame, instants)
    viewpoint = Viewpoint(instants, models, frame.location, Axes.INTERMEDIATE)
    warn_once(viewpoint.validity_warnings)
    return viewpoint


def _icrs_to_terrestrial(coord: ICRS, frame: Terrestrial) -> Any:
    instants = instants_of(frame)
    seen = observe(coord.data, _viewpoint_of(frame, instants), frame.shape)
    spin = to_the_ground(
        instants, models_of(frame, instants), moving=bool(seen.differentials)
    )
    return _in_frame(frame, rotate_state(seen, [spin], frame.shape, instants.mask))


def _terrestrial_to_icrs(coord: Terrestrial, frame: ICRS) -> Any:
    instants = instants_of(coord)
    viewpoint = _viewpoint_of(coord, instants)
    spin = to_the_ground(
        instants, models_of(coord, instants), moving=bool(coord.data.differentials)
    )
    seen = rotate_state(coord.data, inverse_of([spin]), coord.shape, instants.mask)
    return realized(frame, reduce(seen, viewpoint, coord.shape))


def _is_at_geocentre(frame: BaseCoordinateFrame) -> bool:
    if hasattr(frame, "obsgeoloc"):
        return not (frame.obsgeoloc.xyz.value.any() or frame.obsgeovel.xyz.value.any())
    # TEME has no location, and is always at the centre.
    return not Site.of(getattr(frame, "location", None)).position.any()


def _are_simultaneous(first: BaseCoordinateFrame, second: BaseCoordinateFrame) -> bool:
    """Tell whether two frames have the same clock readings, or else the same TT."""
    times = first.obstime, second.obstime
    is_comparable = times[0].scale == times[1].scale and not any(
        t.masked for t in times
    )
    if is_comparable and np.all(times[0] == times[1]):
        return True
    one, other = instants_of(first).tt, instants_of(second).tt
    is_close = np.abs((one[0] - other[0]) + (one[1] - other[1])) < _SAME_TIME_DAYS
    both_missing = np.isnan(one[0] + one[1]) & np.isnan(other[0] + other[1])
    return bool(np.all(is_close | both_missing))


def _only_axes_differ(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> bool:
    at_centre = _is_at_geocentre(coord) and _is_at_geocentre(frame)
    return at_centre and _are_simultaneous(coord, frame)


def _rotations_from_gcrs(
    frame: ObserverFrame, instants: Instants, moving: bool
) -> list[Rotation]:
    models = models_of(frame, instants)
    rotations = [to_axes_of_date(instants, models, axes_of(frame), moving)]
    if isinstance(frame, Terrestrial):
        rotations.append(to_the_ground(instants, models, moving))
    return rotations


def _rotate(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    """Rotate between two frames, each of which is the GCRS or one of ours."""
    ours = [end for end in (coord, frame) if isinstance(end, ObserverFrame)]
    moving = bool(coord.data.differentials)
    rotations, masks, out_of_years = [], [], []
    for end in ours:
        instants = instants_of(end)
        from_gcrs = _rotations_from_gcrs(end, instants, moving)
        rotations += from_gcrs if end is frame else inverse_of(from_gcrs)
        masks.append(instants.mask)
        out_of_years += instants.validity_warnings(*models_of(end, instants))
    warn_once(out_of_years)

    # Terrestrial is meant to be geocentric even if its obstime has a location.
    apparent = [end for end in ours if not isinstance(end, Terrestrial)]
    oversights = [oversight_warning(end, coord.data) for end in apparent]
    warn_once(oversights, AstropyUserWarning)

    shape = np.broadcast_shapes(coord.shape, frame.shape)
    return _in_frame(frame, rotate_state(coord.data, rotations, shape, union(masks)))


def _between_ours(usual: Transform, coord: ObserverFrame, frame: ObserverFrame) -> Any:
    if is_unchanged(coord, frame):
        return _in_frame(frame, coord.data.copy())
    if _only_axes_differ(coord, frame):
        return _rotate(coord, frame)
    return usual(coord, frame)


def _can_rotate_with_astropy(
    theirs: BaseCoordinateFrame, ours: BaseCoordinateFrame
) -> bool:
    # ModelAstrom gives its models to astropy's frames only on their way to the ICRS.
    if not isinstance(theirs, GCRS) and isinstance(erfa_astrom.get(), ModelAstrom):
        return False
    return _only_axes_differ(theirs, ours)


def _to_astropy(coord: ObserverFrame, frame: BaseCoordinateFrame) -> Any:
    if not _can_rotate_with_astropy(frame, coord):
        return by_way_of_icrs(coord, frame)
    if isinstance(frame, GCRS):
        return _rotate(coord, frame)
    return _rotate(coord, GCRS(obstime=frame.obstime)).transform_to(frame)


def _from_astropy(coord: BaseCoordinateFrame, frame: ObserverFrame) -> Any:
    if not _can_rotate_with_astropy(coord, frame):
        return by_way_of_icrs(coord, frame)

    # A position without a velocity may come from astropy's get_body. Outside the IERS
    # tables, that can have another TT and another orbit of the Earth than we have.
    instants = instants_of(coord)
    if not coord.data.differentials and not astropy_agrees(coord.obstime.jd1):
        distance = values_or_nan(Components.of(coord.data).physical().distance, u.au)
        if ((distance > _NEAREST_PLANET_AU) & (distance < SUN_FAMILY_AU)).any():
            # Look at the Sun and the planets from the true Earth.
            return by_way_of_icrs(coord, frame)
        moon = np.where(distance < _NEAREST_PLANET_AU, distance, np.nan)
        warn_once([lag_warning(instants, from_sun=np.ones(()), from_earth=moon)])

    if not isinstance(coord, GCRS):
        coord = coord.transform_to(GCRS(obstime=coord.obstime))
    return _rotate(coord, frame)


def _through_icrs(coord: ObserverFrame, frame: ObserverFrame) -> Any:
    return coord.transform_to(ICRS()).transform_to(frame)


def register() -> None:
    """Add these edges to astropy's graph, after those of ``_edges``."""
    graph = frame_transform_graph
    # These replace the edges that all observer frames get, which lack the Earth's spin.
    FunctionTransform(_icrs_to_terrestrial, ICRS, Terrestrial, register_graph=graph)
    FunctionTransform(_terrestrial_to_icrs, Terrestrial, ICRS, register_graph=graph)
    FunctionTransform(_through_icrs, Terrestrial, Terrestrial, register_graph=graph)

    edges: dict[tuple[type, type], Transform] = {}
    for source, target in product(_OURS, _OURS):
        usual = graph.get_transform(source, target)
        edges[source, target] = partial(_between_ours, usual)
    for theirs, ours in product((GCRS, *_BESIDE_GCRS), _OURS):
        edges[theirs, ours] = _from_astropy
        edges[ours, theirs] = _to_astropy

    # All costs are read first, because each new edge changes the shortest paths.
    costs = {ends: graph.find_shortest_path(*ends)[1] for ends in edges}
    for ends, function in edges.items():
        FunctionTransform(function, *ends, costs[ends] - SHORT_CUT, graph)
