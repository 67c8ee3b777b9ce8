"""The star or body that a command is about."""

import argparse
import re

import numpy as np
from astropy.coordinates import ICRS, SkyCoord

from .._core import parse_position
from ..catalogues import Motion, parse_epoch, star_data
from ..sky import is_body
from ..stars import get_star
from ._terminal import note

_MOTION_FLAGS = ("pm", "epoch", "parallax", "rv")


def read_target(arguments: argparse.Namespace) -> str | SkyCoord:
    """Return a body's name, or a star with whatever is known of its motion."""
    text = " ".join(arguments.coordinates)
    try:
        ra, dec = np.array(parse_position(text))[:, np.newaxis]
    except ValueError as reason:
        if re.search(r"\d.*[ ,][+-]\d", text) or not re.search(
            r"[^\W\dhmsd]", text, re.IGNORECASE
        ):
            raise ValueError(
                f"Cannot read the position {text!r}: {reason}. Write it like "
                "'14h04m23s +64d22m33s', '14:04:23 +64:22:33' or, in degrees, "
                "'211.1 64.4'."
            ) from None
        return _by_name(text, arguments)
    parallax = arguments.parallax or 0
    motion = Motion([], np.array([1000 / parallax]) if parallax > 0 else None)
    if arguments.pm is None:
        note("no proper motion is applied; see --pm")
        if arguments.epoch is not None or arguments.rv is not None:
            note("--epoch and --rv play no part without --pm")
        return SkyCoord(ICRS(star_data(ICRS(), ra, dec, motion)))
    if arguments.epoch is None:
        raise ValueError(
            "What is the epoch of the position? --pm needs --epoch, such as J2016."
        )
    motion = motion._replace(
        proper=[np.array([part]) for part in arguments.pm],
        km_per_s=None if arguments.rv is None else np.array([arguments.rv]),
    )
    star = SkyCoord(ICRS(star_data(ICRS(), ra, dec, motion)))
    star.obstime = parse_epoch(arguments.epoch, arguments.calendar)
    return star


def _by_name(text: str, arguments: argparse.Namespace) -> str | SkyCoord:
    try:
        target = text if is_body(text) else get_star(text)
    except ValueError as error:
        raise ValueError(f"Cannot read the position or name. {error}") from None
    for flag in _MOTION_FLAGS:
        if getattr(arguments, flag) is not None:
            raise ValueError(f"The motion of {text} is known; leave out --{flag}.")
    return target
