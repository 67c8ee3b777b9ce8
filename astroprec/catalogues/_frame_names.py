"""Frames and their attributes, as text."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    FK4,
    FK5,
    ICRS,
    BaseCoordinateFrame,
    CartesianRepresentation,
    EarthLocation,
    FK4NoETerms,
    Galactic,
)
from astropy.time import Time

from .._core import Model, choose, parse_location
from ..frames import FRAMES
from ..nutation import get_nutation
from ..orientation import models_for
from ..precession import get_precession
from ..timescales import Instants
from ._reporting import InputError, note

FRAME_NAMES: dict[str, Any] = {
    re.sub(r"(?<=.)(?=[A-Z])", "-", frame.__name__).lower(): frame
    for frame in FRAMES
    if frame.default_representation is not CartesianRepresentation
} | {"icrs": ICRS}
SOURCE_NAMES = FRAME_NAMES | {
    "fk4": FK4,
    "fk4-no-e": FK4NoETerms,
    "fk5": FK5,
    "galactic": Galactic,
}
_GET_MODEL: dict[str, Any] = {"precession": get_precession, "nutation": get_nutation}
_UNITS = {"delta_t": u.s, "pressure": u.hPa, "temperature": u.deg_C}
# The frame attributes that are set as text, apart from the time
ATTRIBUTES = (*_GET_MODEL, "location", *_UNITS)


def source_class(frame: Any) -> Any:
    """Return the class of the frame that a catalogue is said to be in."""
    if getattr(frame, "default_representation", None) is CartesianRepresentation:
        raise InputError(f"The frame {frame.name} has x, y and z, and not two angles.")
    if isinstance(frame, BaseCoordinateFrame):
        return type(frame)
    return (
        frame
        if frame in SOURCE_NAMES.values()
        else choose(frame, SOURCE_NAMES, "frame")
    )


def name_of(frame: Any) -> str:
    """Return the command's spelling of a frame class."""
    return next((k for k, v in SOURCE_NAMES.items() if v is frame), frame.name)


@cache
def component_names(frame: Any) -> tuple[str, ...]:
    """Return the names of a frame's longitude and latitude."""
    return tuple(frame().representation_component_names)[:2]


def read_attribute(name: str, value: Any) -> Any:
    """Turn an option's value, or what `write_attribute` wrote, into an attribute."""
    if name in _GET_MODEL:
        return _GET_MODEL[name](value)
    if name != "location":
        return u.Quantity(value, _UNITS[name])
    lon, lat, height = parse_location(value)
    note(f"location: longitude {lon:.6g} east, latitude {lat:.6g} north, {height:g} m")
    return EarthLocation.from_geodetic(lon, lat, height)


def write_attribute(value: Any) -> str:
    """Return an attribute as text, for the metadata."""
    if isinstance(value, EarthLocation):
        lon, lat, height = value.to_geodetic()
        return f"{lon.deg:.12g},{lat.deg:.12g},{height.to_value(u.m):z.3f}"
    return str(value)


def default_model(kind: str, times: Sequence[Time]) -> Model:
    """Choose the precession or nutation by date, and say which it is."""
    spans = np.array([Instants(time).span for time in times])
    model = models_for((spans[:, 0].min(), spans[:, 1].max()))[kind == "nutation"]
    usual = _GET_MODEL[kind]("IAU2006")
    why = ", as a date is outside the years {} to {}".format(*usual.years)
    note(f"{kind}: {model}{'' if model == usual else why}")
    return model


def unset_attributes(frame: Any) -> dict[str, Any]:
    """Return what ``frame`` has for the options that a run may leave unrecorded."""
    names = _UNITS if "pressure" in frame.frame_attributes else ["location"]
    return {k: v.default for k, v in frame.frame_attributes.items() if k in names}


def make_frame(frame: Any, time: Time, attributes: dict[str, Any]) -> Any:
    """Make ``frame`` at ``time``, from those of ``attributes`` that it has."""
    if "pressure" in frame.frame_attributes and "location" not in attributes:
        raise InputError("This frame needs a place: add --location LON,LAT.")
    given = attributes | {"equinox": time, "obstime": time}
    return frame(
        **{name: given[name] for name in given.keys() & frame.frame_attributes}
    )
