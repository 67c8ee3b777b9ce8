"""From the command's options to frames."""

import argparse
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, EarthLocation, SkyCoord
from astropy.time import Time

from .._core import Array, Components, values_or_nan
from ..astrometry import propagate
from ..catalogues import (
    ATTRIBUTES,
    FRAMES_BY_NAME,
    MAS_PER_YEAR,
    component_names,
    default_models,
    frame_at,
    has_motion,
    name_of,
    read_attribute,
)
from ..frames import FRAMES
from ._terminal import note

# The frames that --to accepts
FRAME_NAMES = {
    name: frame for name, frame in FRAMES_BY_NAME.items() if frame in (*FRAMES, ICRS)
}


def frame_attributes(
    arguments: argparse.Namespace, needed: Collection[str], times: Sequence[Time]
) -> dict[str, Any]:
    """Return the attributes that were given, and defaults for the models ``needed``."""
    given: dict[str, Any] = {}
    for name in ATTRIBUTES:
        if (value := getattr(arguments, name, None)) is not None:
            given[name] = read_attribute(name, value)
            if name not in needed:
                note(f"--{name.replace('_', '-')} plays no part in this frame")
    if "temperature" in given.keys() & needed and "pressure" not in given:
        note("--temperature plays no part without --pressure")
    return default_models(set(needed) - set(given), times) | given


def make_frame(frame: Any, time: Time, attributes: dict[str, Any]) -> Any:
    """Make ``frame`` at ``time``, from those of ``attributes`` that it has."""
    if "pressure" in frame.frame_attributes and "location" not in attributes:
        raise ValueError("This frame needs a place: add --location LON,LAT.")
    return frame_at(frame, time, attributes)


def new_column_names(frame: Any, suffix: str | None) -> tuple[list[str], str]:
    """Return names for a longitude and a latitude in ``frame``, and their suffix."""
    suffix = suffix or ("_of_date" if frame.frame_attributes else "_icrs")
    return [name + suffix for name in component_names(frame)], suffix


def frame_as_text(frame: Any, attributes: dict[str, Any]) -> dict[str, str]:
    """Return a frame's name and attributes, in the forms that the flags take."""
    texts = {"frame": name_of(frame)}
    for name, value in attributes.items():
        if isinstance(value, EarthLocation):
            lon, lat, height = value.to_geodetic()
            value = f"{lon.deg:.12g},{lat.deg:.12g},{height.to_value(u.m):z.3f}"
        if name in frame.frame_attributes:
            texts[name] = str(value)
    return texts


def place(stars: SkyCoord, time: Time, target: Any) -> Array:
    """Return the longitudes and latitudes in ``target`` of stars moved to ``time``."""
    coord = propagate(_with_gaps_at_rest(stars), time) if has_motion(stars) else stars
    # The rates in the new frame are not wanted, and cost four times the place.
    coord = coord.frame.realize_frame(coord.data.without_differentials())
    data = coord.transform_to(target).represent_as("unitspherical")
    return np.array(
        np.broadcast_arrays(
            values_or_nan(data.lon, u.deg), values_or_nan(data.lat, u.deg)
        )
    )


def _with_gaps_at_rest(stars: SkyCoord) -> SkyCoord:
    """Give a proper motion of zero to the stars that have none."""
    parts = Components.of(stars.data)
    east, north = (
        values_or_nan(x, MAS_PER_YEAR) for x in (parts.pm_lon_coslat, parts.pm_lat)
    )
    is_missing = np.isnan(east + north)
    if not is_missing.any():
        return stars
    east, north = (np.where(is_missing, 0, x) << MAS_PER_YEAR for x in (east, north))
    data = replace(parts, pm_lon_coslat=east, pm_lat=north).representation()
    filled = SkyCoord(stars.frame.realize_frame(data), copy=False)
    if filled.obstime is None:
        filled.obstime = stars.obstime
    return filled
