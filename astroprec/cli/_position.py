"""The ``position`` command."""

import argparse
import math
import sys
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, Angle, SkyCoord
from astropy.time import Time

from .._core import angle_text, choose
from ..catalogues import (
    FRAME_NAMES,
    InputError,
    Motion,
    component_names,
    make_frame,
    name_of,
    note,
    parse_epoch,
    parse_position,
    star_data,
)
from ..timescales import delta_t_uncertainty, format_time, parse_time
from ._frames import frame_attributes, place

_MOST_DIGITS, _ARCSEC_A_SECOND = 7, 15.04


def position(arguments: argparse.Namespace) -> None:
    """Print one star's place at a date."""
    default = "horizontal" if arguments.location else "mean-equatorial"
    frame = choose(arguments.to or default, FRAME_NAMES, "frame")
    time = parse_time(arguments.time, arguments.calendar)
    star = _star(arguments)
    target = make_frame(
        frame, time, frame_attributes(arguments, frame.frame_attributes, [time])
    )
    angles = place(star, time, target)[:, 0]
    error = _uncertainty(target, time)
    doubt = f", uncertain by {angle_text(error)}" if error else ""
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


def _uncertainty(frame: Any, time: Time) -> float:
    """Return the likely error in arcseconds, apart from the star's own."""
    if "precession" not in frame.frame_attributes:
        return 0
    parts = {"precession": frame.precession.uncertainty(time).to_value(u.arcsec)}
    if "delta_t" in frame.frame_attributes and frame.delta_t is None:
        # A date in UT fixes the turn of the Earth, whatever Delta T may be.
        turn = 0 if time.scale in ("utc", "ut1") else _ARCSEC_A_SECOND
        parts["Delta T"] = min(turn * delta_t_uncertainty(time).value, 648_000)
    total = math.hypot(*parts.values())
    large = [f"{k} {angle_text(v)}" for k, v in parts.items() if v > total / 10]
    if parts.get("Delta T", 0) > total / 10:
        note(f"uncertainty: {', '.join(large)}")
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


def _star(arguments: argparse.Namespace) -> SkyCoord:
    text = " ".join(arguments.coordinates)
    try:
        ra, dec = np.array(parse_position(text))[:, np.newaxis]
    except ValueError as reason:
        raise InputError(
            f"Cannot read the position {text!r}: {reason}. Write it like "
            "'14h04m23s +64d22m33s', '14:04:23 +64:22:33' or, in degrees, '211.1 64.4'."
        ) from None
    parallax = arguments.parallax or 0
    motion = Motion([], np.array([1000 / parallax]) if parallax > 0 else None)
    if arguments.pm is None:
        note("no proper motion is applied; see --pm")
        if arguments.epoch is not None or arguments.rv is not None:
            note("--epoch and --rv play no part without --pm")
        return SkyCoord(ICRS(star_data(ICRS(), ra, dec, motion)))
    if arguments.epoch is None:
        raise InputError(
            "What is the epoch of the position? --pm needs --epoch, such as J2016."
        )
    motion = motion._replace(
        proper=[np.array([part]) for part in arguments.pm],
        km_per_s=None if arguments.rv is None else np.array([arguments.rv]),
    )
    star = SkyCoord(ICRS(star_data(ICRS(), ra, dec, motion)))
    star.obstime = parse_epoch(arguments.epoch, arguments.calendar)
    return star
