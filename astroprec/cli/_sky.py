"""The commands about the sky over a place."""

import argparse
from typing import Any

import astropy.units as u
from astropy.coordinates import Angle
from astropy.time import Time

from .. import sky
from .._core import parse_angle
from ..timescales import format_time, parse_time, read_years
from ._frames import ATTRIBUTES, read_attribute
from ._output import check_destination, new_figure, show_table
from ._target import read_target
from ._terminal import note


def _models(given: dict[str, Any]) -> dict[str, Any]:
    return {name: given.get(name) for name in ("precession", "delta_t")}


def sundial(time: Time, given: dict[str, Any]) -> str:
    """Return the local solar time at the ``given`` location, in words."""
    hours = sky.solar_time(time, given["location"], **_models(given))
    minutes = round(hours.to_value(u.min)) % 1440
    return f"{minutes // 60:02}:{minutes % 60:02} local solar time"


def _keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the place, the weather and the models, where they were given."""
    given = {name: getattr(arguments, name, None) for name in ATTRIBUTES}
    return {k: read_attribute(k, v) for k, v in given.items() if v is not None}


def _moment(time: Time, arguments: argparse.Namespace, given: dict[str, Any]) -> str:
    text = f"{format_time(time, arguments.calendar)} UT"
    return f"{text}  {sundial(time, given)}" if "location" in given else text


def _angle(text: str, flag: str) -> Angle:
    try:
        return Angle(parse_angle(text), u.deg)
    except ValueError:
        raise ValueError(
            f"{flag} {text!r} is not an angle like 49.57 or 49d34m18s."
        ) from None


def _year(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        return int(read_years(text, "The year"))


def rise(arguments: argparse.Namespace) -> None:
    """Print when a star, the Sun, Moon or a planet next rises, transits and sets."""
    target, given = read_target(arguments), _keywords(arguments)
    time = parse_time(arguments.time, arguments.calendar)
    horizon = _angle(arguments.horizon, "--horizon")
    table = sky.rise_set(target, time, horizon=horizon, limb=arguments.limb, **given)
    note(f"precession: {table.meta['precession']}")
    (row,) = table
    for event, angle, column in (
        ("rise", "azimuth", "rise_az"),
        ("transit", "altitude", "transit_alt"),
        ("set", "azimuth", "set_az"),
    ):
        if row[event].mask:
            print(f"{event:<8} none within 26 hours")
        else:
            moment = _moment(row[event], arguments, given)
            print(f"{event:<8} {moment}  {angle:<8} {row[column]:6.2f}")


def seasons(arguments: argparse.Namespace) -> None:
    """Print a year's equinoxes and solstices."""
    given = _keywords(arguments)
    table = sky.seasons(_year(" ".join(arguments.year)), **_models(given))
    note(f"precession: {table.meta['precession']}")
    for name, (time,) in table.columns.items():
        print(f"{name.replace('_', ' '):<18} {_moment(time, arguments, given)}")


def align(arguments: argparse.Namespace) -> None:
    """List the stars, solstices and lunar standstills that fit a sight line."""
    given = _keywords(arguments)
    line = (
        _angle(arguments.azimuth, "--azimuth"),
        _angle(arguments.altitude, "--altitude"),
    )
    table = sky.alignments(
        *line,
        years=[_year(text) for text in arguments.years],
        tolerance=_angle(arguments.tolerance, "--tolerance"),
        max_magnitude=arguments.max_magnitude,
        **given,
    )
    note(f"precession: {table.meta['precession']}; the year 0 is 1 BCE")
    print(f"The line points to declination {sky.declination(*line, **given):+.2f}.")
    if len(table):
        show_table(table)
    else:
        print("Nothing fits it.")
    print(
        f"Of random azimuths, {table.meta['chance']:.0%} fit something as well, and "
        f"{table.meta['chance_sun_moon']:.0%} fit the Sun or Moon."
    )


def chart(arguments: argparse.Namespace) -> None:
    """Draw the sky over a place."""
    check_destination(arguments.output, arguments.overwrite)
    time, given = parse_time(arguments.time, arguments.calendar), _keywords(arguments)
    with new_figure(arguments.output, arguments.overwrite) as figure:
        figure.set_size_inches(7, 7.5)
        sky.plot_sky(
            time, max_magnitude=arguments.max_magnitude, ax=figure.subplots(), **given
        )
    print(f"{arguments.output}: {_moment(time, arguments, given)}")
