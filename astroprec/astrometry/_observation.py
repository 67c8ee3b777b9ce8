"""The one pipeline between the ICRS and every observer frame."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import BaseRepresentation

from .._core import (
    AU_PER_DAY,
    Array,
    Components,
    Shape,
    Vector,
    joint_shape,
    to_angles,
    to_vectors,
    values_or_nan,
)
from ..evaluation import Take, map_chunks, once_if_repeated
from ._light_path import apparent, astrometric, follow
from ._parallax import Body, seen_by_observer, seen_from_barycentre
from ._refraction import Refraction
from ._view import View
from ._viewpoint import Viewpoint

# A fourth-order central difference: seconds from the time of observation, and weights.
# It gives the rate of the Earth's rotation to a part in 1e11.
_STENCIL = {-120: 1 / 720, -60: -8 / 720, 60: 8 / 720, 120: -1 / 720}

# In au: beyond this, a metre in the Earth's place is under 0.001 microarcsec.
_NEAR = 1e4

# The view at the time of observation, and with a proper motion those of _STENCIL too
_Views = tuple[View, ...]
_Stages = Callable[[Body, _Views, Refraction | None], Body]


def observe(
    data: BaseRepresentation,
    viewpoint: Viewpoint,
    shape: Shape,
    is_exact: bool | None = None,
) -> Any:
    """Take ICRS data to the observer's frame, which has the given ``shape``.

    ``is_exact`` asks for ERFA's own sum of the Earth's orbit, in place of our faster
    one. By default that is used if any body is near enough to show the difference.
    """
    return _run(_towards_observer, data, viewpoint, shape, is_exact)


def reduce(data: BaseRepresentation, viewpoint: Viewpoint, shape: Shape) -> Any:
    """Take data in the observer's frame to the ICRS."""
    return _run(_towards_icrs, data, viewpoint, shape)


def _towards_observer(body: Body, views: _Views, refraction: Refraction | None) -> Body:
    """Apply parallax, then deflection, aberration and the axes, then refraction."""
    view, *others = views
    direction, rate, distance, radial_velocity = seen_by_observer(body, view)
    seen, rate = follow(partial(apparent, view, distance), direction, rate)
    if rate is not None:
        rate = rate + _drift(others, distance, direction)
    if refraction is not None:
        seen, rate = follow(refraction.apply, seen, rate)
    return Body(seen, rate, distance, radial_velocity)


def _towards_icrs(body: Body, views: _Views, refraction: Refraction | None) -> Body:
    """Undo `_towards_observer`, step by step."""
    view, *others = views
    seen, rate, distance, radial_velocity = body
    if refraction is not None:
        seen, rate = follow(refraction.undo, seen, rate)
        seen = seen.unit()
    undo = partial(astrometric, view, distance)
    direction = undo(seen)
    if rate is not None:
        _, rate = follow(undo, seen, rate - _drift(others, distance, direction))
    return seen_from_barycentre(Body(direction, rate, distance, radial_velocity), view)


def _drift(views: list[View], distance: Array, direction: Vector) -> Vector:
    """Return how fast a fixed point seems to move, in radians a day.

    It does so because the frame's axes and the observer's velocity change.
    """
    per_second = Vector(0.0, 0.0, 0.0)
    for view, weight in zip(views, _STENCIL.values(), strict=True):
        per_second = per_second + weight * apparent(view, distance, direction).unit()
    return per_second * erfa.DAYSEC


def _run(
    stages: _Stages,
    data: BaseRepresentation,
    viewpoint: Viewpoint,
    frame_shape: Shape,
    is_exact: bool | None = None,
) -> Any:
    """Take ``data`` apart, pass it through ``stages`` in chunks, and rebuild it."""
    components = Components.of(data).physical()
    angles = components.angles()
    distance = values_or_nan(components.distance, u.au)
    # A negative distance comes from a negative parallax, and so is unknown.
    if components.distance is not None:
        distance = np.where(distance < 0, np.nan, distance)
    radial_velocity = values_or_nan(components.radial_velocity, AU_PER_DAY)
    # To save memory, only those of these two that the data has are returned.
    lengths = [
        name
        for name in ("distance", "radial_velocity")
        if getattr(components, name) is not None
    ]

    if is_exact is None:
        is_exact = bool(np.count_nonzero(distance < _NEAR))
    moving = components.pm_lat is not None
    view = viewpoint.views(is_exact, moving)
    moments = [0, *_STENCIL] if moving else [0]

    def find_body(take: Take) -> Body:
        direction, rate = to_vectors([take(angle) for angle in angles], is_exact)
        return Body(direction, rate, take(distance)[()], take(radial_velocity)[()])

    def find_views(take: Take) -> _Views:
        return tuple(view(take, seconds) for seconds in moments)

    # In a grid, each star meets many times, and each time many stars.
    shape = joint_shape(data.shape, frame_shape)
    star_shape = np.broadcast(*angles, distance, radial_velocity).shape
    body_of = once_if_repeated(find_body, star_shape, shape)
    views_of = once_if_repeated(find_views, viewpoint.shape, shape)

    air = viewpoint.atmosphere(Take())
    refraction = None if air is None else Refraction.for_job(air, math.prod(shape))

    def run_chunk(take: Take) -> list[Array]:
        chunk_refraction = None if refraction is None else refraction.chunk(take)
        body = stages(body_of(take), views_of(take), chunk_refraction)
        new_angles = to_angles(body.direction, body.rate)
        return new_angles + [getattr(body, name) for name in lengths]

    results = map_chunks(run_chunk, shape, [()] * (len(angles) + len(lengths)))
    new_angles = results[: len(angles)]
    new_lengths = dict(zip(lengths, results[len(angles) :], strict=True))
    return components.moved(new_angles, viewpoint.mask, **new_lengths).representation()
