"""The ``position`` command."""

import argparse
import math
import sys
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, SkyCoord
from astropy.time import Time

from .._core import angle_text, simplify
from ..ephemeris import body_error, body_error_in_ut, read_ephemeris
from ..frames import FRAMES
from ..sky import get_body, is_body
from ..stars import star_uncertainty
from ..timescales import Instants, delta_t_uncertainty, format_time, parse_time
from ._frames import (
    SharedAttributes,
    check_dates,
    choose_frame,
    component_names,
    frame_title,
    make_frame,
    place,
    read_options,
    target_time,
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
    """Print the place of a star, the Sun, the Moon or a planet."""
    text = " ".join(arguments.coordinates)
    frame = choose_frame(arguments.to or _default_frame(arguments, text))
    if is_body(text):
        _check_frame_of_body(text, frame)
    time_text = target_time(arguments, frame)
    time = None if time_text is None else parse_time(time_text, arguments.calendar)
    needed = [*frame.frame_attributes, *["delta_t"] * is_body(text)]
    shared = SharedAttributes(arguments, needed, time)
    star = read_target(arguments, read_options(arguments, frame, time_text), shared)
    attributes = shared()
    target = make_frame(frame, time, attributes)
    ephemeris = attributes["ephemeris"] = read_ephemeris(arguments.ephemeris)
    if isinstance(star, str):
        star = _body(star, target, attributes)
        if "delta_t" not in frame.frame_attributes:
            # The body's time carries any Delta T that was given.
            target = make_frame(frame, star.obstime, attributes)
        errors = _frame_errors(target)
        errors |= _body_errors(text, time, attributes.get("delta_t"), ephemeris)
    else:
        check_dates(star, frame, time, arguments.epoch)
        if arguments.ephemeris is not None:
            note("--ephemeris plays no part in the place of a star")
        errors = _errors_between(star.frame, target)
        if name := star_name(arguments):
            errors["star"] = star_uncertainty(name, time).to_value(u.arcsec)
        elif any(errors.values()):
            note(
                "the star's own errors are not known, and are left out of the "
                "uncertainty"
            )
    angles = place(star, time, target).ravel()

    heading = frame_title(frame, time)
    if time is not None:
        heading += f" at {format_time(time, arguments.calendar)} UT"
        if "location" in attributes:
            heading += f" ({sundial(time, attributes, arguments.calendar)})"
    if total := math.hypot(*errors.values()):
        largest = max(errors, key=lambda cause: errors[cause])
        heading += f", uncertain by {angle_text(total)}, mostly from {_CAUSES[largest]}"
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


def _check_frame_of_body(name: str, frame: Any) -> None:
    if frame not in FRAMES or "obstime" not in frame.frame_attributes:
        raise ValueError(
            f"That frame is seen from the barycentre, where {name} lies elsewhere. Use "
            "--to apparent-equatorial or --to apparent-ecliptic."
        )


def _body(name: str, frame: Any, attributes: dict[str, Any]) -> SkyCoord:
    names = ("location", "precession", "nutation", "delta_t", "ephemeris")
    return get_body(name, frame.obstime, **{key: attributes.get(key) for key in names})


def _frame_errors(frame: Any) -> dict[str, float]:
    """Return the errors of a frame's axes in arcseconds, by cause."""
    if type(frame) not in FRAMES:
        return {}
    time = frame.obstime if "obstime" in frame.frame_attributes else frame.equinox
    errors = {"precession": frame.precession.uncertainty(time).to_value(u.arcsec)}
    # A date in UT fixes the turn of the Earth, whatever Delta T may be.
    is_fixed = getattr(frame, "delta_t", 0) is not None or time.scale in ("utc", "ut1")
    if not is_fixed:
        turn = _ARCSEC_PER_SECOND * delta_t_uncertainty(time).value
        errors["Delta T"] = min(turn, 180 * 3600)
    return errors


def _errors_between(source: Any, target: Any) -> dict[str, float]:
    """Return the larger of two frames' errors, for each cause."""
    both = _frame_errors(source), _frame_errors(target)
    return {cause: max(each.get(cause, 0) for each in both) for cause in _CAUSES}


def _body_errors(name: str, time: Time, delta_t: Any, kernel: str) -> dict[str, float]:
    """Return the errors of a body's own place in arcseconds, by cause."""
    body, instants = simplify(name), Instants(time, delta_t=delta_t)
    errors = {"orbit": body_error(body, instants.span, kernel)}
    # Delta T also says how far along its orbit the body is at a date in UT.
    with_delta_t = body_error_in_ut(body, instants, kernel)
    if with_delta_t > errors["orbit"]:
        errors["Delta T"] = math.sqrt(with_delta_t**2 - errors["orbit"] ** 2)
    return errors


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
