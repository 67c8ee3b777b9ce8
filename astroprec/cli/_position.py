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
from ..ephemeris import body_error_in_ut
from ..sky import get_body, is_body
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
from ._target import read_target
from ._terminal import note

_MOST_DIGITS, _ARCSEC_A_SECOND = 7, 15.04


def position(arguments: argparse.Namespace) -> None:
    """Print the place of a star, the Sun, the Moon or a planet at a date."""
    text = " ".join(arguments.coordinates)
    default = "apparent-equatorial" if is_body(text) else "mean-equatorial"
    default = "horizontal" if arguments.location else default
    frame = choose(arguments.to or default, FRAME_NAMES, "frame")
    time = parse_time(arguments.time, arguments.calendar)
    star = read_target(arguments)
    needed = [*frame.frame_attributes, *["delta_t"] * is_body(text)]
    attributes = frame_attributes(arguments, needed, [time])
    target = make_frame(frame, time, attributes)
    if isinstance(star, str):
        star = _body(star, target, attributes)
        if "delta_t" not in frame.frame_attributes:
            # The body's time carries any Delta T that was given.
            target = make_frame(frame, star.obstime, attributes)
    angles = place(star, time, target).ravel()

    error = _uncertainty(target, time, text, "delta_t" in attributes)
    doubt = f", uncertain by {angle_text(error)}" if error else ""
    if "location" in attributes:
        doubt = f" ({sundial(time, attributes)}){doubt}"
    print(f"{name_of(frame)} at {format_time(time, arguments.calendar)} UT{doubt}")
    digits = arguments.digits
    if digits is None:
        digits = _MOST_DIGITS
        if error and sys.stdout.isatty():
            digits = int(np.clip(1 - np.floor(np.log10(error / 3600)), 0, digits))
    for index, component in enumerate(component_names(frame)):
        text = _sexagesimal(
            angles[index], component in ("ra", "ha"), index == 1, digits
        )
        print(f"{component:<3} {text:>14} {angles[index]:{6 + digits}.{digits}f} deg")


def _body(name: str, frame: Any, attributes: dict[str, Any]) -> SkyCoord:
    if "obstime" not in frame.frame_attributes:
        raise ValueError(
            f"That frame is seen from the barycentre, where {name} lies elsewhere. Use "
            "--to apparent-equatorial or --to apparent-ecliptic."
        )
    names = ("location", "precession", "nutation", "delta_t")
    return get_body(name, frame.obstime, **{key: attributes.get(key) for key in names})


def _uncertainty(frame: Any, time: Time, name: str, has_delta_t: bool) -> float:
    """Return the likely error in arcseconds, apart from a star's own."""
    if "precession" not in frame.frame_attributes:
        return 0
    parts = {"precession": frame.precession.uncertainty(time).to_value(u.arcsec)}
    # A date in UT fixes the turn of the Earth, whatever Delta T may be.
    is_fixed = has_delta_t or time.scale in ("utc", "ut1")
    if "delta_t" in frame.frame_attributes and not is_fixed:
        turn = _ARCSEC_A_SECOND * delta_t_uncertainty(time).value
        parts["Delta T"] = min(turn, 180 * 3600)
    if is_body(name):
        parts["orbit"] = body_error_in_ut(simplify(name), Instants(time), has_delta_t)
    total = math.hypot(*parts.values())
    if parts["precession"] < 0.99 * total:
        texts = (f"{cause} {angle_text(size)}" for cause, size in parts.items())
        note(f"uncertainty: {', '.join(texts)}")
    return total


def _sexagesimal(degrees: float, in_hours: bool, signed: bool, digits: int) -> str:
    """Write an angle about as finely as ``digits`` decimals of a degree."""
    decimals = digits - (4 if in_hours else 5) + (digits < _MOST_DIGITS)
    return Angle(degrees, u.deg).to_string(
        u.hourangle if in_hours else u.deg,
        precision=max(decimals, 0),
        fields=3 if decimals >= -1 else 2,
        pad=True,
        alwayssign=signed,
    )
