"""From the command's options to frames."""

import argparse
import re
from collections.abc import Collection, Sequence
from typing import Any

import astropy.units as u
from astropy.coordinates import ICRS, EarthLocation
from astropy.time import Time

from .._core import Model, choose
from ..catalogues import InputError, note, parse_angle
from ..frames import FRAMES
from ..nutation import get_nutation
from ..precession import get_precession
from ..timescales import Instants

FRAME_NAMES: dict[str, Any] = {
    re.sub(r"(?<=.)(?=[A-Z])", "-", frame.__name__).lower(): frame for frame in FRAMES
} | {"icrs": ICRS}
_DEFAULT_MODELS: dict[str, tuple[Any, str]] = {
    "precession": (get_precession, "Vondrak2011"),
    "nutation": (get_nutation, "none"),
}
_OPTION_UNITS = {"delta_t": u.s, "pressure": u.hPa, "temperature": u.deg_C}
# The frame attributes that options set, apart from the time
OPTIONS = (*_DEFAULT_MODELS, "location", *_OPTION_UNITS)


def frame_named(name: str) -> tuple[str, Any]:
    """Return the command's spelling of a frame's name, and its class."""
    return choose(name, {item[0]: item for item in FRAME_NAMES.items()}, "frame")


def parse_location(text: str) -> EarthLocation:
    """Read longitude, latitude and optional height."""
    parts = [part.strip() for part in text.split(",")] if "," in text else text.split()
    try:
        if len(parts) not in (2, 3):
            raise ValueError("it needs two or three values")
        if parts[0].endswith(("N", "S")) or parts[1].endswith(("E", "W")):
            parts[:2] = parts[1], parts[0]
        lon, lat = (
            -parse_angle(part[:-1])
            if part.endswith(marks[1])
            else parse_angle(part.removesuffix(marks[0]))
            for part, marks in zip(parts, ("EW", "NS"), strict=False)
        )
        height = float(parts[2].removesuffix("m")) if len(parts) == 3 else 0.0
        if not (abs(lon) <= 360 and abs(lat) <= 90 and abs(height) < 1e6):
            raise ValueError("a value is out of range")
    except ValueError as reason:
        raise InputError(
            f"Cannot read --location {text!r}: {reason}. Give degrees east, degrees "
            "north and optionally metres, as in 31.13,29.98,60 or 29.98N,31.13E."
        ) from None
    note(f"location: longitude {lon:.6g} east, latitude {lat:.6g} north, {height:g} m")
    return EarthLocation.from_geodetic(lon, lat, height)


def _default_model(kind: str, times: Sequence[Time]) -> Model:
    get_model, fallback = _DEFAULT_MODELS[kind]
    model = get_model("IAU2006")
    if any(any(Instants(time).complaints(model)) for time in times):
        first, last = model.years
        note(
            f"{kind}: {fallback}, as a date is outside the years {first:g} to {last:g}"
        )
        return get_model(fallback)
    note(f"{kind}: {model}")
    return model


def read_attribute(name: str, value: Any) -> Any:
    """Turn an option's value, or what `write_attribute` wrote, into an attribute."""
    if name in _DEFAULT_MODELS:
        return _DEFAULT_MODELS[name][0](value)
    if name == "location":
        return parse_location(value)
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
        elif name in needed and name in _DEFAULT_MODELS:
            attributes[name] = _default_model(name, times)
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
