"""Frames and their attributes, from text."""

import re
from collections.abc import Collection, Sequence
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

from .._core import choose, parse_location
from ..frames import FRAMES
from ..nutation import get_nutation
from ..orientation import models_for
from ..precession import get_precession
from ..timescales import Instants
from ._reporting import InputError, note

# The frames that a catalogue may be in. Ours are spelled like "mean-equatorial".
FRAMES_BY_NAME: dict[str, Any] = {
    re.sub(r"(?<=.)(?=[A-Z])", "-", frame.__name__).lower(): frame
    for frame in FRAMES
    if frame.default_representation is not CartesianRepresentation
} | {
    "icrs": ICRS,
    "fk4": FK4,
    "fk4-no-e": FK4NoETerms,
    "fk5": FK5,
    "galactic": Galactic,
}
MODELS: dict[str, Any] = {"precession": get_precession, "nutation": get_nutation}
_UNITS = {"delta_t": u.s, "pressure": u.hPa, "temperature": u.deg_C}
# The frame attributes that are set as text, apart from the time
ATTRIBUTES = (*MODELS, "location", "eop", *_UNITS)


def frame_class_of(frame: Any) -> Any:
    """Return the class of a frame that is given by name, as a class or as itself."""
    if getattr(frame, "default_representation", None) is CartesianRepresentation:
        raise InputError(f"The frame {frame.name} has x, y and z, and not two angles.")
    if isinstance(frame, BaseCoordinateFrame):
        return type(frame)
    is_class = frame in FRAMES_BY_NAME.values()
    return frame if is_class else choose(frame, FRAMES_BY_NAME, "frame")


def name_of(frame: Any) -> str:
    """Return the name of a frame class."""
    return {each: name for name, each in FRAMES_BY_NAME.items()}.get(frame, frame.name)


@cache
def component_names(frame: Any) -> tuple[str, ...]:
    """Return the names of a frame's longitude and latitude."""
    return tuple(frame().representation_component_names)[:2]


def read_attribute(name: str, value: Any) -> Any:
    """Turn the text or number given for one of `ATTRIBUTES` into its value."""
    if name in MODELS:
        return MODELS[name](value)
    if name != "location":
        return u.Quantity(value, _UNITS[name]) if name in _UNITS else value
    lon, lat, height = parse_location(value)
    note(f"location: longitude {lon:.6g} east, latitude {lat:.6g} north, {height:g} m")
    return EarthLocation.from_geodetic(lon, lat, height)


def default_models(needed: Collection[str], times: Sequence[Time]) -> dict[str, Any]:
    """Choose by date the precession and nutation, if ``needed``, and say which."""
    spans = np.array([Instants(time).span for time in times])
    chosen = zip(MODELS, models_for((spans.min(), spans.max())), strict=True)
    models = {kind: model for kind, model in chosen if kind in needed}
    for kind, model in models.items():
        usual = MODELS[kind]("IAU2006")
        why = ", as a date is outside the years {} to {}".format(*usual.years)
        note(f"{kind}: {model}{'' if model == usual else why}")
    return models


def frame_at(frame: Any, time: Time, attributes: dict[str, Any]) -> Any:
    """Make ``frame`` at ``time``, from those of ``attributes`` that it has."""
    given = attributes | {"equinox": time, "obstime": time}
    return frame(**{key: given[key] for key in given.keys() & frame.frame_attributes})
