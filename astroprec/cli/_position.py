"""The ``position`` command."""

import argparse
import re

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, Angle

from ..catalogues import (
    InputError,
    Stars,
    component_names,
    note,
    parse_angle,
    parse_epoch,
    tidy,
)
from ..timescales import format_time, parse_time
from ._frames import frame_attributes, frame_named, make_frame


def position(arguments: argparse.Namespace) -> None:
    """Print one star's place at a date."""
    default = "horizontal" if arguments.location else "mean-equatorial"
    name, frame = frame_named(arguments.to or default)
    time = parse_time(arguments.time, arguments.calendar)
    ra, dec = _parse_coordinates(" ".join(arguments.coordinates))
    extras = {"parallax": arguments.parallax, "rv": arguments.rv}
    extras |= zip(("pmra", "pmdec"), arguments.pm or (), strict=False)
    star = Stars(
        np.array([ra]),
        np.array([dec]),
        {key: np.array([value]) for key, value in extras.items() if value is not None},
    )
    if arguments.pm is None:
        if arguments.epoch is not None or arguments.rv is not None:
            note("--epoch and --rv play no part without --pm")
        note("no proper motion is applied; see --pm")
    elif arguments.epoch is None:
        raise InputError(
            "What is the epoch of the position? --pm needs --epoch, such as J2016."
        )
    else:
        star.epoch = parse_epoch(arguments.epoch, arguments.calendar)

    target = make_frame(
        frame, time, frame_attributes(arguments, frame.frame_attributes, [time])
    )
    place = star.place(slice(None), ICRS(), time, target)[:, 0]
    print(f"{name} at {format_time(time, arguments.calendar)} UT")
    for index, component in enumerate(component_names(frame)):
        in_hours = component in ("ra", "ha")
        text = Angle(place[index], u.deg).to_string(
            u.hourangle if in_hours else u.deg,
            precision=3 if in_hours else 2,
            pad=True,
            alwayssign=index == 1,
        )
        print(f"{component:<3} {text:>14} {place[index]:13.7f} deg")


def _parse_coordinates(text: str) -> tuple[float, float]:
    words = tidy(text).replace(",", " ").split()
    # The declination starts at its sign, or else halfway.
    signed = [i for i, word in enumerate(words) if i and re.match("[+-]", word)]
    half = signed[0] if signed else len(words) // 2
    try:
        if not signed and len(words) % 2:
            raise ValueError("it needs two angles")
        if re.search(r"\d,\d", text) and len(words) > 2:
            raise ValueError("write decimals with a point")
        ra = parse_angle(" ".join(words[:half]), field_scale=15)
        dec = parse_angle(" ".join(words[half:]))
        if not (abs(ra) <= 360 and abs(dec) <= 90):
            raise ValueError("an angle is out of range")
    except ValueError as reason:
        raise InputError(
            f"Cannot read the position {text!r}: {reason}. Write it like "
            "'14h04m23s +64d22m33s', '14:04:23 +64:22:33' or, in degrees, '211.1 64.4'."
        ) from None
    return ra, dec
