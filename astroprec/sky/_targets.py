"""What is looked at: stars, the Sun, the Moon and planets."""

from typing import Any, TypeAlias

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, BaseCoordinateFrame, SkyCoord
from astropy.time import Time

from .._core import Array, Components, known, simplify
from ..astrometry import propagate
from ..catalogues import Catalogue, has_motion
from ..ephemeris import BODIES, body_name, chosen_ephemeris
from ..stars import get_star

# A body's name, or stars
Target: TypeAlias = str | SkyCoord
_SOLAR_SYSTEM_AU = 1000


def is_body(name: Any) -> bool:
    """Tell whether ``name`` is that of the Sun, the Moon or a planet."""
    return isinstance(name, str) and simplify(name) in (*BODIES, "pluto")


def read_targets(target: Any) -> list[tuple[Target, Array]]:
    """Return each body, and the stars, with where they are in the argument."""
    if isinstance(target, Catalogue):
        target = target.coord
    elif isinstance(target, list | tuple) and any(
        isinstance(t, SkyCoord) for t in target
    ):
        target = SkyCoord(list(target))
    if isinstance(target, BaseCoordinateFrame | SkyCoord):
        stars = SkyCoord(target, copy=False)
        distance = known(Components.of(stars.data).physical().distance, u.au)
        if (distance < _SOLAR_SYSTEM_AU).any():
            raise ValueError(
                "The target is in the solar system, where it does not stay in one "
                "place. Give its name, such as 'moon'."
            )
        return [(stars, np.ones(stars.shape, bool))]
    names = np.array(target, dtype=object)
    bodies = np.reshape(
        [body_name(n, chosen_ephemeris()) if is_body(n) else "" for n in names.flat],
        names.shape,
    ).astype(str)
    found: list[tuple[Target, Array]] = [
        (str(body), bodies == body) for body in np.unique(bodies) if body
    ]
    if (is_star := bodies == "").any() or not found:
        stand_in = names[is_star][:1].tolist() or [""]
        found.append((get_star(np.where(is_star, names, stand_in[0])), is_star))
    return found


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
