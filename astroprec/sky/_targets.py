"""What is looked at: stars, the Sun, the Moon and planets."""

from typing import Any, NamedTuple, TypeAlias

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, BaseCoordinateFrame, SkyCoord
from astropy.time import Time

from .._core import Array, Components, simplify, values_or_nan
from ..astrometry import propagate
from ..catalogues import Catalogue, has_motion
from ..ephemeris import BODIES, body_name
from ..stars import get_star

# A body's name, or stars
Target: TypeAlias = str | SkyCoord
_SOLAR_SYSTEM_AU = 1000


class Group(NamedTuple):
    """One body, or all the stars, of an argument that may name several targets."""

    target: Target
    is_here: Array  # where the argument names it


def is_body(name: Any) -> bool:
    """Tell whether ``name`` is that of the Sun, the Moon or a planet."""
    return isinstance(name, str) and simplify(name) in (*BODIES, "pluto")


def read_targets(target: Any, ephemeris: str) -> list[Group]:
    """Split a ``target`` argument into each body, and the stars."""
    if isinstance(target, Catalogue):
        target = target.coord
    is_list = isinstance(target, list | tuple)
    if is_list and any(isinstance(each, SkyCoord) for each in target):
        target = SkyCoord(list(target))
    if isinstance(target, BaseCoordinateFrame | SkyCoord):
        stars = SkyCoord(target, copy=False)
        distance = values_or_nan(Components.of(stars.data).physical().distance, u.au)
        if (distance < _SOLAR_SYSTEM_AU).any():
            raise ValueError(
                "The target is in the solar system, where it does not stay in one "
                "place. Give its name, such as 'moon'."
            )
        return [Group(stars, np.ones(stars.shape, bool))]

    names = np.array(target, dtype=object)
    bodies = np.full(names.shape, "", "U10")
    for index, name in np.ndenumerate(names):
        if is_body(name):
            bodies[index] = body_name(name, ephemeris)
    groups = [Group(str(body), bodies == body) for body in np.unique(bodies) if body]
    is_star = bodies == ""
    if is_star.any() or not groups:
        # The stars keep the argument's shape, so one of them fills the bodies' places.
        filler = names[is_star][0] if is_star.any() else ""
        groups.append(Group(get_star(np.where(is_star, names, filler)), is_star))
    return groups


def icrs_data(stars: SkyCoord, time: Time) -> Any:
    """Return the places of ``stars`` at ``time``, without their rates."""
    if has_motion(stars):
        stars = propagate(stars, time)
    frame = stars.frame
    return (
        frame.realize_frame(frame.data.without_differentials())
        .transform_to(ICRS())
        .data
    )
