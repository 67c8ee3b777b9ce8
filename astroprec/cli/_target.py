"""The star or body that a command is about."""

import argparse
import re
from contextlib import suppress

import numpy as np
from astropy.coordinates import ICRS, SkyCoord

from .._core import parse_position
from ..catalogues import Motion, parse_epoch, star_data
from ..sky import is_body
from ..stars import get_star
from ._terminal import note

_MOTION_FLAGS = ("pm", "epoch", "parallax", "rv")


def star_name(arguments: argparse.Namespace) -> str | None:
    """Return the target if it is a star's name, and not a body's or a position."""
    text = " ".join(arguments.coordinates)
    return text if _is_name(text) and not is_body(text) else None


def _is_name(text: str) -> bool:
    """Tell a name from a position, even one that is written wrongly."""
    with suppress(ValueError):
        parse_position(text)
        return False
    has_signed_second_number = re.search(r"\d.*[ ,][+-]\d", text)
    has_letter_other_than_a_unit = re.search(r"[^\W\dhmsd]", text, re.IGNORECASE)
    return bool(has_letter_other_than_a_unit and not has_signed_second_number)


def read_target(arguments: argparse.Namespace) -> str | SkyCoord:
    """Return a body's name, or a star with whatever is known of its motion."""
    text = " ".join(arguments.coordinates)
    if _is_name(text):
        return _by_name(text, arguments)
    try:
        ra, dec = np.array(parse_position(text))[:, np.newaxis]
    except ValueError as reason:
        raise ValueError(
            f"Cannot read the position {text!r}: {reason}. Write it like "
            "'14h04m23s +64d22m33s', '14:04:23 +64:22:33' or, in degrees, "
            "'211.1 64.4'."
        ) from None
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
