"""The ``position`` command."""

import argparse
import math
import sys
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, SkyCoord
from astropy.time import Time

from .._core import angle_text, choose, simplify
from ..ephemeris import body_error, body_error_in_ut, read_ephemeris
from ..sky import get_body, is_body
from ..stars import star_uncertainty
from ..timescales import Instants, delta_t_uncertainty, format_time, parse_time
from ._frames import (
    FRAME_NAMES,
    component_names,
    frame_attributes,
    make_frame,
    name_of,
    place,
)
from ._sky import sundial
from ._target import read_target, star_name
from ._terminal import note

_MOST_DIGITS = 7
# How far the Earth turns in a second
_ARCSEC_PER_SECOND = 15.04
_CAUSES = {
    "precession": "the precession model",
    "star": "the star's motion",
    "orbit": "the body's orbit",
    "Delta T": "Delta T",
}


def position(arguments: argparse.Namespace) -> None:
    """Print the place of a star, the Sun, the Moon or a planet at a date."""
    text = " ".join(arguments.coordinates)
    frame = choose(
        arguments.to or _default_frame(arguments, text), FRAME_NAMES, "frame"
    )
    time = parse_time(arguments.time, arguments.calendar)
    star = read_target(arguments)
    needed = [*frame.frame_attributes, *["delta_t"] * is_body(text)]
    attributes = frame_attributes(arguments, needed, [time])
    target = make_frame(frame, time, attributes)
    ephemeris = attributes["ephemeris"] = read_ephemeris(arguments.ephemeris)
    if arguments.ephemeris is not None and not isinstance(star, str):
        note("--ephemeris plays no part in the place of a star")
    if isinstance(star, str):
        star = _body(star, target, attributes)
        if "delta_t" not in frame.frame_attributes:
            # The body's time carries any Delta T that was given.
            target = make_frame(frame, star.obstime, attributes)
    angles = place(star, time, target).ravel()

    errors = _errors(target, time, text, attributes.get("delta_t"), ephemeris)
    if name := star_name(arguments):
        errors["star"] = star_uncertainty(name, time).to_value(u.arcsec)
    elif not is_body(text):
        note("the star's own errors are not known, and are left out of the uncertainty")
    total = math.hypot(*errors.values())

    heading = f"{name_of(frame)} at {format_time(time, arguments.calendar)} UT"
    if "location" in attributes:
        heading += f" ({sundial(time, attributes, arguments.calendar)})"
    if total:
        largest = max(errors, key=lambda cause: errors[cause])
        heading += f", uncertain by {angle_text(total)}, mostly from {_CAUSES[largest]}"
        _note_parts(errors, total)
    print(heading)

    digits = _useful_digits(total) if arguments.digits is None else arguments.digits
    for index, component in enumerate(component_names(frame)):
        degrees, in_hours = angles[index], component in ("ra", "ha")
        sexagesimal = _sexagesimal(degrees, in_hours, digits, signed=index == 1)
        print(f"{component:<3} {sexagesimal:>14} {degrees:{6 + digits}.{digits}f} deg")


def _default_frame(arguments: argparse.Namespace, target: str) -> str:
    if arguments.location:
        return "horizontal"
    return "apparent-equatorial" if is_body(target) else "mean-equatorial"


def _body(name: str, frame: Any, attributes: dict[str, Any]) -> SkyCoord:
    if "obstime" not in frame.frame_attributes:
        raise ValueError(
            f"That frame is seen from the barycentre, where {name} lies elsewhere. Use "
            "--to apparent-equatorial or --to apparent-ecliptic."
        )
    names = ("location", "precession", "nutation", "delta_t", "ephemeris")
    return get_body(name, frame.obstime, **{key: attributes.get(key) for key in names})


def _errors(
    frame: Any, time: Time, name: str, delta_t: Any, ephemeris: str
) -> dict[str, float]:
    """Return the errors in arcseconds, by cause, apart from a star's own."""
    if "precession" not in frame.frame_attributes:
        return {}
    of_model = frame.precession.uncertainty(time).to_value(u.arcsec)
    errors = {"precession": of_model}
    # A date in UT fixes the turn of the Earth, whatever Delta T may be.
    is_fixed = delta_t is not None or time.scale in ("utc", "ut1")
    if "delta_t" in frame.frame_attributes and not is_fixed:
        turn = _ARCSEC_PER_SECOND * delta_t_uncertainty(time).value
        errors["Delta T"] = min(turn, 180 * 3600)
    if is_body(name):
        body, instants = simplify(name), Instants(time, delta_t=delta_t)
        errors["orbit"] = body_error(body, instants.span, ephemeris)
        # Delta T also says how far along its orbit the body is at a date in UT.
        with_delta_t = body_error_in_ut(body, instants, ephemeris)
        if with_delta_t > errors["orbit"]:
            errors["Delta T"] = math.sqrt(with_delta_t**2 - errors["orbit"] ** 2)
    return errors


def _note_parts(errors: dict[str, float], total: float) -> None:
    """List the parts of the uncertainty, unless it is nearly all the model's."""
    if errors.get("precession", 0) < 0.99 * total:
        parts = [f"{cause} {angle_text(size)}" for cause, size in errors.items()]
        note(f"uncertainty: {', '.join(parts)}")


def _useful_digits(arcseconds: float) -> int:
    """Return how many decimals of a degree to print. A program gets all of them."""
    if not arcseconds or not sys.stdout.isatty():
        return _MOST_DIGITS
    return int(np.clip(1 - np.floor(np.log10(arcseconds / 3600)), 0, _MOST_DIGITS))


def _sexagesimal(degrees: float, in_hours: bool, digits: int, *, signed: bool) -> str:
    """Write an angle about as finely as ``digits`` decimals of a degree."""
    # A second of time is about 3 decimals of a degree, and a second of arc about 4.
    decimals = digits - (3 if in_hours else 4)
    if digits >= _MOST_DIGITS:
        decimals -= 1
    return Angle(degrees, u.deg).to_string(
        u.hourangle if in_hours else u.deg,
        precision=max(decimals, 0),
        fields=3 if decimals >= -1 else 2,
        pad=True,
        alwayssign=signed,
    )
