"""Edges between our frames and astropy's, which go by way of the ICRS.

Astropy would find that way by itself, but with two faults:

* It gives our equinox and obstime to every frame on the way. Some of those frames fail
  for a far date, and others give a different result.
* It leaves a near body, such as the Moon, beside its own Earth. Outside the IERS tables
  our Earth is elsewhere, because we have another TT for the same clock time.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy import coordinates as coords
from astropy.coordinates import (
    ICRS,
    BaseCoordinateFrame,
    CartesianRepresentation,
    DynamicMatrixTransform,
    FunctionTransform,
)
from astropy.coordinates import frame_transform_graph as graph
from astropy.time import Time

from .._core import Array, Components, values_or_nan
from ..astrometry import only_rotates
from ..ephemeris import earth_state
from ..rotation import astropy_agrees
from ..timescales import Instants, warn_once
from ._astropy_earth import lag_warning

# Each step of a path costs 1. A new edge costs this much less than the path that it
# replaces: too little for it to become a short cut between two of astropy's frames.
SHORT_CUT = 0.1

# Within these distances, a body moves with the Earth, or belongs to the solar system.
_EARTH_FAMILY_AU = 0.01
SUN_FAMILY_AU = 200

# Astropy's frames that move with the Earth all reach the ICRS through one of these.
_EARTH_FRAMES = {coords.GCRS, coords.CIRS, coords.AltAz, coords.HADec}


def _moves_with_earth(frame_class: type) -> bool:
    path, _ = graph.find_shortest_path(frame_class, ICRS)
    return not _EARTH_FRAMES.isdisjoint(path)


def by_way_of_icrs(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    """Transform in two steps, so that neither end sees the other's attributes."""
    icrs = graph.get_transform(type(coord), ICRS)(coord, ICRS())
    if _moves_with_earth(type(coord)):
        icrs = _follow_the_earth(icrs, coord.obstime, from_astropy=True)
    elif _moves_with_earth(type(frame)) and frame.obstime is not None:
        icrs = _follow_the_earth(icrs, frame.obstime, from_astropy=False)
    return graph.get_transform(ICRS, type(frame))(icrs, frame)


def _follow_the_earth(icrs: ICRS, time: Time, from_astropy: bool) -> ICRS:
    """Keep near bodies beside the Earth, where astropy and we disagree on its place."""
    instants = Instants(time, "obstime")
    if astropy_agrees(instants.tt[0]):
        return icrs
    from_sun = values_or_nan(Components.of(icrs.data).physical().distance, u.au)
    in_solar_system = from_sun < SUN_FAMILY_AU
    if not in_solar_system.any():
        return icrs

    # Barycentric positions, in au
    our_heliocentric_earth, our_earth, _ = np.moveaxis(earth_state(instants.tt), -2, 0)
    their_earth = _in_au(coords.get_body_barycentric("earth", time))
    if from_astropy:
        our_sun = our_earth - our_heliocentric_earth
        their_sun = _in_au(coords.get_body_barycentric("sun", time))
        from_earth = np.linalg.norm(_in_au(icrs.cartesian) - their_earth, axis=-1)
        warn_once([lag_warning(instants, from_sun, from_earth)])
        # Astropy places the Moon from its Earth, but the planets from its Sun.
        is_near = from_earth[..., np.newaxis] < _EARTH_FAMILY_AU
        shift = np.where(is_near, our_earth - their_earth, our_sun - their_sun)
    else:
        shift = their_earth - our_earth
    return _shifted(icrs, np.where(in_solar_system[..., np.newaxis], shift, 0.0))


def _in_au(position: CartesianRepresentation) -> Array:
    return values_or_nan(position.get_xyz(xyz_axis=-1), u.au)


def _shifted(icrs: ICRS, shift: Array) -> ICRS:
    """Move the positions by ``shift`` in au, and keep the velocities."""
    start = icrs.cartesian
    # Astropy refuses to add to a position that has a velocity.
    step = CartesianRepresentation(shift << u.au, xyz_axis=-1)
    moved = start.without_differentials() + step
    velocities = {
        unit: np.broadcast_to(rates, moved.shape, subok=True)
        for unit, rates in start.differentials.items()
    }
    return ICRS(moved.with_differentials(velocities))


class _RotationByWayOfICRS(DynamicMatrixTransform):
    """The same edge between two frames that share their origin.

    Astropy's ``separation`` warns unless each edge is a matrix transform.
    """

    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        return by_way_of_icrs(coord, frame)


def _matrix_between(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Array:
    """Return the matrix of such an edge, by transforming the three unit vectors."""
    # The three vectors lie along a new first axis, ahead of those of the frames.
    ndim = len(np.broadcast_shapes(coord.shape, frame.shape))
    axes = CartesianRepresentation(np.eye(3).reshape(3, 3, *[1] * ndim))
    turned = by_way_of_icrs(coord.realize_frame(axes), frame).cartesian.xyz.value
    return np.moveaxis(turned, (0, 1), (-2, -1))


def _needs_own_edges(other: type, ours: Sequence[type]) -> bool:
    """Tell whether the usual path between ``other`` and our frames has either fault."""
    path, _ = graph.find_shortest_path(other, ICRS)
    if path is None or not set(ours).isdisjoint(path):
        # It cannot reach the ICRS, or it is an offset frame of one of ours.
        return False
    has_frames_between = len(path) > 2
    return has_frames_between or _moves_with_earth(other)


def join_neighbours(others: Iterable[type], ours: Sequence[type]) -> None:
    """Join each of ``ours`` to those of ``others`` that need an edge of their own."""
    edges = []
    for other in others:
        if not _needs_own_edges(other, ours):
            continue
        _, cost_to_icrs = graph.find_shortest_path(other, ICRS)
        way_back, cost_from_icrs = graph.find_shortest_path(ICRS, other)
        for frame in ours:
            path, _ = graph.find_shortest_path(other, frame)
            if path == [other, frame]:
                # These two are joined already, as geocentric frames are.
                continue
            is_rotation = only_rotates(other) and only_rotates(frame)
            # Our frames are one step from the ICRS.
            edges.append(_edge(other, frame, cost_to_icrs + 1, is_rotation))
            if way_back is not None:
                edges.append(_edge(frame, other, cost_from_icrs + 1, is_rotation))

    # Only now, because each new edge changes the shortest paths.
    for edge in edges:
        edge.register(graph)


def _edge(source: type, target: type, usual_cost: float, is_rotation: bool) -> Any:
    cost = usual_cost - SHORT_CUT
    if is_rotation:
        return _RotationByWayOfICRS(_matrix_between, source, target, cost)
    return FunctionTransform(by_way_of_icrs, source, target, cost)
