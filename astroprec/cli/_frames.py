"""From the command's options to frames."""

import argparse
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.time import Time

from .._core import Array, Components, known
from ..astrometry import propagate
from ..catalogues import (
    ATTRIBUTES,
    FRAME_NAMES,  # noqa: F401
    MAS_PER_YEAR,
    component_names,  # noqa: F401
    default_model,
    has_motion,
    make_frame,  # noqa: F401
    name_of,  # noqa: F401
    note,
    read_attribute,
)


def frame_attributes(
    arguments: argparse.Namespace, needed: Collection[str], times: Sequence[Time]
) -> dict[str, Any]:
    """Return the attributes that were given, and defaults for the models ``needed``."""
    attributes: dict[str, Any] = {}
    for name in ATTRIBUTES:
        if (value := getattr(arguments, name, None)) is not None:
            attributes[name] = read_attribute(name, value)
            if name not in needed:
                note(f"--{name.replace('_', '-')} plays no part in this frame")
        elif name in needed and name in ("precession", "nutation"):
            attributes[name] = default_model(name, times)
    if "temperature" in attributes.keys() & needed and "pressure" not in attributes:
        note("--temperature plays no part without --pressure")
    return attributes


def place(stars: SkyCoord, time: Time, target: Any) -> Array:
    """Return the longitudes and latitudes in ``target`` of stars moved to ``time``."""
    coord = stars.frame
    if has_motion(stars):
        parts = Components.of(coord.data)
        east, north = (
            known(x, MAS_PER_YEAR) for x in (parts.pm_lon_coslat, parts.pm_lat)
        )
        if (still := np.isnan(east + north)).any():
            east, north = (np.where(still, 0, x) << MAS_PER_YEAR for x in (east, north))
            data = replace(parts, pm_lon_coslat=east, pm_lat=north).representation()
            epoch, stars = (
                stars.obstime,
                SkyCoord(coord.realize_frame(data), copy=False),
            )
            if stars.obstime is None:
                stars.obstime = epoch
        coord = propagate(stars, time).frame
    # The rates in the new frame are not wanted, and cost four times the place.
    coord = coord.realize_frame(coord.data.without_differentials())
    data = coord.transform_to(target).represent_as("unitspherical")
    return np.array(np.broadcast_arrays(known(data.lon, u.deg), known(data.lat, u.deg)))
