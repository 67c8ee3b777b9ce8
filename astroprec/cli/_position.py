"""The ``position`` command."""

import argparse

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, Angle, SkyCoord

from .._core import choose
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
from ..timescales import format_time, parse_time
from ._frames import frame_attributes, place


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
    print(f"{name_of(frame)} at {format_time(time, arguments.calendar)} UT")
    for index, component in enumerate(component_names(frame)):
        in_hours = component in ("ra", "ha")
        text = Angle(angles[index], u.deg).to_string(
            u.hourangle if in_hours else u.deg,
            precision=3 if in_hours else 2,
            pad=True,
            alwayssign=index == 1,
        )
        print(f"{component:<3} {text:>14} {angles[index]:13.7f} deg")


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
