"""The one pipeline between the ICRS and every observer frame."""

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
    plain,
    spherical_angles,
    tangent_vector,
    values_or_nan,
)
from ..evaluation import Take, map_chunks
from ._light_path import apparent, astrometric, carry
from ._parallax import Body, seen_by_observer, seen_from_barycentre
from ._refraction import Air, refract, unrefract
from ._viewpoint import View, Viewpoint

# A fourth-order central difference: seconds from the time of observation, and weights.
# It gives the rate of the Earth's rotation to a part in 1e11.
_STENCIL = {-120: 1 / 720, -60: -8 / 720, 60: 8 / 720, 120: -1 / 720}

# In au: beyond this, a metre in the Earth's place is under 0.001 microarcsec.
_NEAR = 1e4

# Takes the distance and direction of a fixed point. Returns how fast it seems to move,
# in radians a day, because the frame's axes and the observer's velocity change.
_Drift = Callable[[Array, Array], Array]
_Stages = Callable[[Body, View, _Drift, Air | None], Body]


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


def _towards_observer(body: Body, view: View, drift: _Drift, air: Air | None) -> Body:
    """Apply parallax, then deflection, aberration and the axes, then refraction."""
    direction, distance, rate, radial_velocity = seen_by_observer(body, view.astrom)
    seen, rate = carry(partial(apparent, view, distance), direction, rate)
    if rate is not None:
        rate = rate + drift(distance, direction)
    if air is not None:
        seen, rate = carry(partial(refract, air), seen, rate)
    return Body(seen, distance, rate, radial_velocity)


def _towards_icrs(body: Body, view: View, drift: _Drift, air: Air | None) -> Body:
    """Undo `_towards_observer`, step by step."""
    seen, distance, rate, radial_velocity = body
    if air is not None:
        seen, rate = carry(partial(unrefract, air), seen, rate)
    undo = partial(astrometric, view, distance)
    direction = undo(seen)
    if rate is not None:
        _, rate = carry(undo, seen, rate - drift(distance, direction))
    body = Body(direction, distance, rate, radial_velocity)
    return seen_from_barycentre(body, view.astrom)


def _run_one_direction(
    stages: _Stages, data: BaseRepresentation, viewpoint: Viewpoint, is_exact: bool
) -> Any:
    """Do the work of `_run` for one star with no distance or motion, in less time."""
    everything, unknown = Take(), np.array(np.nan)
    view = viewpoint.views(is_exact)
    with np.errstate(invalid="ignore", divide="ignore"):
        direction = erfa.ufunc.s2c(plain(data.lon, u.rad), plain(data.lat, u.rad))
        body = stages(
            Body(direction, unknown, None, unknown),
            view(everything, 0),
            lambda _distance, _direction: np.zeros(3),
            viewpoint.atmosphere(everything),
        )
        return Components.one_direction(*spherical_angles(body.direction))


def _run(
    stages: _Stages,
    data: BaseRepresentation,
    viewpoint: Viewpoint,
    frame_shape: Shape,
    is_exact: bool | None = None,
) -> Any:
    """Take ``data`` apart, pass it through ``stages`` in chunks, and rebuild it."""
    is_scalar = frame_shape == () and viewpoint.mask is None
    if is_scalar and Components.is_one_direction(data):
        return _run_one_direction(stages, data, viewpoint, bool(is_exact))

    components = Components.of(data).physical()
    angles = components.angles()
    distance = values_or_nan(components.distance, u.au)
    # A negative distance comes from a negative parallax, and so is unknown.
    distance = np.where(distance < 0, np.nan, distance)
    radial_velocity = values_or_nan(components.radial_velocity, AU_PER_DAY)
    # To save memory, only those of these two that the data has are returned.
    lengths = [
        name
        for name in ("distance", "radial_velocity")
        if getattr(components, name) is not None
    ]

    if is_exact is None:
        is_exact = bool((distance < _NEAR).any())
    view = viewpoint.views(is_exact, moving=components.pm_lat is not None)

    def run_chunk(take: Take) -> list[Array]:
        def drift(distance: Array, direction: Array) -> Array:
            terms = [
                weight * apparent(view(take, seconds), distance, direction)
                for seconds, weight in _STENCIL.items()
            ]
            return np.sum(terms, axis=0) * erfa.DAYSEC

        lon, lat, *motion = map(take, angles)
        body = Body(
            erfa.ufunc.s2c(lon, lat),
            take(distance),
            tangent_vector(lon, lat, *motion) if motion else None,
            take(radial_velocity),
        )
        body = stages(body, view(take, 0), drift, viewpoint.atmosphere(take))
        new_angles = spherical_angles(body.direction, body.rate)
        return new_angles + [getattr(body, name) for name in lengths]

    shape = np.broadcast_shapes(data.shape, frame_shape)
    results = map_chunks(run_chunk, shape, [()] * (len(angles) + len(lengths)))
    new_angles = results[: len(angles)]
    new_lengths = dict(zip(lengths, results[len(angles) :], strict=True))
    return components.moved(new_angles, viewpoint.mask, **new_lengths).representation()
