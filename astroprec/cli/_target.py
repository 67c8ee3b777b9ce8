"""The star or body that a command is about."""

import argparse
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import astropy.units as u
from astropy.coordinates import SkyCoord
from astropy.table import QTable

from .._core import parse_position
from ..catalogues import (
    MAS_PER_YEAR,
    ReadOptions,
    collected_notes,
    default_models,
    open_table,
    read_stars,
)
from ..sky import is_body
from ..stars import get_star
from ._flags import POSITION_FLAGS, first_given
from ._terminal import note, report


def star_name(arguments: argparse.Namespace) -> str | None:
    """Return the target if it is a star's name, and not a body's or a position."""
    text = " ".join(arguments.coordinates)
    return text if _is_name(text) and not is_body(text) else None


def _is_name(text: str) -> bool:
    """Tell a name from a position, even one that is written wrongly."""
    with suppress(ValueError):
        parse_position(text, in_hours=False)
        return False
    has_signed_second_number = re.search(r"\d.*[ ,][+-]\d", text)
    has_letter_other_than_a_unit = re.search(r"[^\W\dhmsd]", text, re.IGNORECASE)
    return bool(has_letter_other_than_a_unit and not has_signed_second_number)


def read_target(
    arguments: argparse.Namespace,
    options: ReadOptions | None = None,
    defaults: Any = default_models,
) -> str | SkyCoord:
    """Return a body's name, or a star with whatever is known of its motion.

    ``options`` give the frame of its coordinates, which is by default the ICRS.
    """
    text = " ".join(arguments.coordinates)
    if _is_name(text):
        return _by_name(text, arguments)
    options = options or ReadOptions(epoch=arguments.epoch, calendar=arguments.calendar)
    if arguments.pm is None:
        note("no proper motion is applied; see --pm")
        if arguments.rv is not None:
            note("--rv plays no part without --pm")
    elif arguments.epoch is None:
        raise ValueError(
            "What is the epoch of the position? --pm needs --epoch, such as J2016."
        )

    if arguments.parallax is not None and not arguments.parallax > 0:
        note("--parallax is not positive, so the star is taken to be very far")

    # The star is a catalogue of one row. The names of its columns state no frame.
    lon, lat = _read_angles(text, in_hours=options.longitude_roles[0] in ("ra", "ha"))
    lon_name = options.longitude_roles[-1] if options.frame else "ra"
    row = {lon_name: lon * u.deg, "latitude": lat * u.deg}
    if arguments.pm is not None:
        row["pmra"], row["pmdec"] = arguments.pm * MAS_PER_YEAR
    for name, unit in (("parallax", u.mas), ("rv", u.km / u.s)):
        if (value := getattr(arguments, name)) is not None:
            row[name] = value * unit
    columns: dict[str, Any] = {name: name for name in list(row)[2:]}
    options = replace(options, ra=1, dec=2, **columns, pmra_cosdec=True)
    with collected_notes() as notes:
        star = read_stars(open_table(QTable([row]), options), options, defaults)
    for said, is_guess in notes.items():
        if not said.startswith(("columns:", "no frame is stated")):
            report(said, is_guess)
    return star


def _read_angles(text: str, in_hours: bool) -> tuple[float, float]:
    try:
        lon, lat = parse_position(text, in_hours)
    except ValueError as reason:
        raise ValueError(
            f"Cannot read the position {text!r}: {reason}. Write it like "
            "'14h04m23s +64d22m33s', '14:04:23 +64:22:33' or, in degrees, "
            "'211.1 64.4'."
        ) from None
    # Only a bare number is the same whether or not sexagesimal ones are hours.
    is_bare = parse_position(text, False)[0] == lon and not re.search("[hd°]", text)
    if in_hours and is_bare and 0 < lon <= 24:
        note(f"{lon:.10g} is read as degrees; if it is hours, write {lon:.10g}h")
    return lon, lat


def _by_name(text: str, arguments: argparse.Namespace) -> str | SkyCoord:
    try:
        target = text if is_body(text) else get_star(text)
    except ValueError as error:
        raise ValueError(f"Cannot read the position or name. {error}") from None
    if flag := first_given(arguments, ("pm", *POSITION_FLAGS)):
        raise ValueError(f"The place and motion of {text} are known; leave out {flag}.")
    return target
