"""Edges between our frames and astropy's, which go by way of the ICRS.

Left to itself, astropy hands our equinox and obstime to every frame on its path, and
puts the Earth where its own TT has it.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy import coordinates as coords
from astropy.coordinates import (
    ICRS,
    BaseCoordinateFrame,
    CartesianRepresentation,
    FunctionTransform,
    frame_transform_graph,
)
from astropy.time import Time

from .._core import Array, Components, angle_text, known
from ..astrometry import only_rotates
from ..ephemeris import earth_state
from ..timescales import Instants, astropy_agrees, extremes, warn_once

_GRAPH = frame_transform_graph
_GEOCENTRIC = {coords.GCRS, coords.CIRS, coords.AltAz, coords.HADec}
# In au: the Moon's least distance, and the reach of the Earth's and the Sun's families
_MOON_FROM, _EARTH_FAMILY, _SUN_FAMILY = 0.002, 0.01, 200
_NEGLIGIBLE_ARCSEC = 0.5


def _is_geocentric(frame: type) -> bool:
    return not _GEOCENTRIC.isdisjoint(_GRAPH.find_shortest_path(frame, ICRS)[0])


def _by_way_of_icrs(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    icrs = _GRAPH.get_transform(type(coord), ICRS)(coord, ICRS())
    if _is_geocentric(type(coord)):
        icrs = _follow_the_earth(icrs, coord.obstime, inward=True)
    elif _is_geocentric(type(frame)) and frame.obstime is not None:
        icrs = _follow_the_earth(icrs, frame.obstime, inward=False)
    return _GRAPH.get_transform(ICRS, type(frame))(icrs, frame)


def _follow_the_earth(icrs: ICRS, time: Time, inward: bool) -> ICRS:
    """Keep near bodies beside the Earth, where astropy and we disagree on its place."""
    instants = Instants(time, "obstime")
    if astropy_agrees(instants.tt[0]):
        return icrs
    from_sun = known(Components.of(icrs.data).physical().distance, u.au)
    if not (from_sun < _SUN_FAMILY).any():
        return icrs
    theirs, sun = (coords.get_body_barycentric(body, time) for body in ("earth", "sun"))
    heliocentric, earth, _ = np.moveaxis(earth_state(instants.tt), -2, 0)
    place, shift = icrs.cartesian, known(theirs.get_xyz(-1), u.au) - earth
    if inward:
        # The planets are placed from the Sun, and do not follow the Earth.
        from_earth = known((place.without_differentials() - theirs).norm(), u.au)
        with_sun = earth - heliocentric - known(sun.get_xyz(-1), u.au)
        shift = np.where(from_earth[..., np.newaxis] < _EARTH_FAMILY, -shift, with_sun)
        _warn_of_lag(instants, from_sun, from_earth)
    shift = np.where(from_sun[..., np.newaxis] < _SUN_FAMILY, shift, 0.0) << u.au
    moved = place.without_differentials() + CartesianRepresentation(shift, xyz_axis=-1)
    rates = {
        k: np.broadcast_to(v, moved.shape, subok=True)
        for k, v in place.differentials.items()
    }
    return ICRS(moved.with_differentials(rates))


def _warn_of_lag(instants: Instants, from_sun: Array, from_earth: Array) -> None:
    """Warn if astropy placed a moving body at another TT than the one that is meant."""
    if instants.time.scale not in ("utc", "ut1"):
        return
    theirs, ours = instants.time.tt.unmasked, instants.tt
    lag = np.abs((theirs.jd1 - ours[0]) + (theirs.jd2 - ours[1]))
    # In au a day, for a circular orbit
    speed = np.select(
        [from_earth < _MOON_FROM, from_earth < _EARTH_FAMILY, from_sun < 0.02],
        [0.0, 6e-4, 1e-5],
        0.0172 / np.sqrt(np.maximum(from_sun, 0.02)),
    )
    error = extremes(speed * lag / np.maximum(from_earth, _MOON_FROM))[1] * erfa.DR2AS
    if error > _NEGLIGIBLE_ARCSEC:
        seconds = extremes(lag)[1] * erfa.DAYSEC
        text = (
            f"Astropy's TT for this obstime is {seconds:.0f} s from the true one, so a "
            f"body that it placed is off by up to {angle_text(error)}. Use "
            "astroprec.get_body, or make the time with astroprec.parse_time."
        )
        warn_once([text])


class _Rotation(coords.DynamicMatrixTransform):
    """Tells astropy, as for ``separation``, that the origin does not move."""

    def __call__(self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        return _by_way_of_icrs(coord, frame)


def _matrix(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Array:
    ndim = len(np.broadcast_shapes(coord.shape, frame.shape))
    axes = CartesianRepresentation(np.eye(3).reshape(3, 3, *[1] * ndim))
    turned = _by_way_of_icrs(coord.realize_frame(axes), frame).cartesian.xyz.value
    return np.moveaxis(turned, (0, 1), (-2, -1))


def join_neighbours(others: Iterable[type], ours: Sequence[type]) -> None:
    """Join each of ``ours`` to those of ``others`` that need an edge of their own."""
    edges = []
    for other in others:
        path, cost = _GRAPH.find_shortest_path(other, ICRS)
        if path is None or not set(ours).isdisjoint(path):
            continue
        if len(path) <= 2 and not _is_geocentric(other):
            continue
        returns = _GRAPH.find_shortest_path(ICRS, other)
        for frame in ours:
            turns = only_rotates(other) and only_rotates(frame)
            kind = (
                (_Rotation, _matrix) if turns else (FunctionTransform, _by_way_of_icrs)
            )
            # Just cheaper than the path replaced, so never a short cut between others
            edges.append((*kind, other, frame, cost + 0.9))
            if returns[0] is not None:
                edges.append((*kind, frame, other, returns[1] + 0.9))
    for edge_class, *arguments in edges:
        edge_class(*arguments, register_graph=_GRAPH)
