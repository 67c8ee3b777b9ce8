"""From the command's options to frames."""

import argparse
import re
from collections.abc import Collection, Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, EarthLocation
from astropy.time import Time

from .._core import Model, choose
from ..catalogues import InputError, note
from ..frames import FRAMES
from ..nutation import get_nutation
from ..orientation import models_for
from ..precession import get_precession
from ..timescales import Instants
from ._location import parse_location

FRAME_NAMES: dict[str, Any] = {
    re.sub(r"(?<=.)(?=[A-Z])", "-", frame.__name__).lower(): frame for frame in FRAMES
} | {"icrs": ICRS}
_GET_MODEL: dict[str, Any] = {"precession": get_precession, "nutation": get_nutation}
_OPTION_UNITS = {"delta_t": u.s, "pressure": u.hPa, "temperature": u.deg_C}
# The frame attributes that options set, apart from the time
OPTIONS = (*_GET_MODEL, "location", *_OPTION_UNITS)


def frame_named(name: str) -> tuple[str, Any]:
    """Return the command's spelling of a frame's name, and its class."""
    return choose(name, {item[0]: item for item in FRAME_NAMES.items()}, "frame")


def _location(text: str) -> EarthLocation:
    lon, lat, height = parse_location(text)
    note(f"location: longitude {lon:.6g} east, latitude {lat:.6g} north, {height:g} m")
    return EarthLocation.from_geodetic(lon, lat, height)


def _default_model(kind: str, times: Sequence[Time]) -> Model:
    spans = np.array([Instants(time).span for time in times])
    model = models_for((spans[:, 0].min(), spans[:, 1].max()))[kind == "nutation"]
    usual = _GET_MODEL[kind]("IAU2006")
    why = ", as a date is outside the years {} to {}".format(*usual.years)
    note(f"{kind}: {model}{'' if model == usual else why}")
    return model


def read_attribute(name: str, value: Any) -> Any:
    """Turn an option's value, or what `write_attribute` wrote, into an attribute."""
    if name in _GET_MODEL:
        return _GET_MODEL[name](value)
    if name == "location":
        return _location(value)
    return u.Quantity(value, _OPTION_UNITS[name])


def write_attribute(value: Any) -> str:
    """Return an attribute as text, for the metadata."""
    if isinstance(value, EarthLocation):
        lon, lat, height = value.to_geodetic()
        return f"{lon.deg:.12g},{lat.deg:.12g},{height.to_value(u.m):z.3f}"
    return str(value)


def frame_attributes(
    arguments: argparse.Namespace, needed: Collection[str], times: Sequence[Time]
) -> dict[str, Any]:
    """Return the `OPTIONS` that were given, and defaults for the models ``needed``."""
    attributes: dict[str, Any] = {}
    for name in OPTIONS:
        if (value := getattr(arguments, name)) is not None:
            attributes[name] = read_attribute(name, value)
            if name not in needed:
                note(f"--{name.replace('_', '-')} plays no part in this frame")
        elif name in needed and name in _GET_MODEL:
            attributes[name] = _default_model(name, times)
    if "temperature" in attributes.keys() & needed and "pressure" not in attributes:
        note("--temperature plays no part without --pressure")
    return attributes


def unset_attributes(frame: Any) -> dict[str, Any]:
    """Return what ``frame`` has for the options that a run may leave unrecorded."""
    needs_place = "pressure" in frame.frame_attributes
    names = [*_OPTION_UNITS] if needs_place else ["location"]
    return {
        name: attribute.default
        for name, attribute in frame.frame_attributes.items()
        if name in names
    }


def make_frame(frame: Any, time: Time, attributes: dict[str, Any]) -> Any:
    """Make ``frame`` at ``time``, from those of ``attributes`` that it has."""
    if "pressure" in frame.frame_attributes and "location" not in attributes:
        raise InputError("This frame needs a place: add --location LON,LAT.")
    given = attributes | {"equinox": time, "obstime": time}
    return frame(
        **{name: given[name] for name in given.keys() & frame.frame_attributes}
    )
