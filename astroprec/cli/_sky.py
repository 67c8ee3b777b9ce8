"""The commands about the sky over a place."""

import argparse
import math
from contextlib import suppress
from typing import Any

import astropy.units as u
from astropy.time import Time

from .. import sky
from .._core import as_quantity, duration_text, simplify
from ..catalogues import ATTRIBUTES, read_attribute
from ..ephemeris import body_error, body_error_in_ut, read_ephemeris
from ..precession import get_precession
from ..timescales import (
    Instants,
    delta_t_uncertainty,
    format_time,
    parse_time,
    read_years,
)
from ._output import check_destination, new_figure, show_table
from ._target import read_target
from ._terminal import note

# In arcseconds a second: how fast the sky turns, and how fast the Sun moves on it
_SKY_SPEED, _SUN_SPEED = 15.04, 0.0411
# An error in a time is mentioned from this many seconds.
_NOTICEABLE_ERROR = 60
_TWILIGHT_DEGREES = (-6, -12, -18)


def _keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the place, the weather, the models and the ephemeris, where given."""
    given = {}
    for name in ATTRIBUTES:
        if (text := getattr(arguments, name, None)) is not None:
            given[name] = read_attribute(name, text)
    if getattr(arguments, "ephemeris", None) is not None:
        given["ephemeris"] = read_ephemeris(arguments.ephemeris)
    return given


def _models(given: dict[str, Any]) -> dict[str, Any]:
    return {name: given.get(name) for name in ("precession", "delta_t", "ephemeris")}


def sundial(
    time: Time, given: dict[str, Any], calendar: str, always_dated: bool = False
) -> str:
    """Return the local solar time in words, with its date if Greenwich has another."""
    hours = sky.solar_time(time, given["location"], **_models(given))
    minutes = round(hours.to_value(u.min)) % 1440
    text = f"{minutes // 60:02}:{minutes % 60:02} local solar time"

    # The local day began about that many minutes before local mean time.
    jd1, jd2 = Instants(time, delta_t=given.get("delta_t")).ut1
    local_jd = jd1 + jd2 + given["location"].lon.to_value(u.cycle)
    day = round(float(local_jd) + 0.5 - minutes / 1440)
    noon = Time(day, format="jd", scale="ut1")
    date = str(format_time(noon, calendar)).rpartition(" ")[0]
    if always_dated or not str(format_time(time, calendar)).startswith(date):
        return f"{text} on {date}"
    return text


def _moment(
    time: Time, given: dict[str, Any], calendar: str, always_dated: bool = False
) -> str:
    text = f"{format_time(time, calendar)} UT"
    if "location" not in given:
        return text
    return f"{text}  {sundial(time, given, calendar, always_dated)}"


def _print_uncertainty(seconds: dict[str, float]) -> None:
    """Say how far off the times may be, given the error from each cause."""
    total = math.hypot(*seconds.values())
    if total >= _NOTICEABLE_ERROR:
        cause = max(seconds, key=seconds.__getitem__)
        print(f"Each time is uncertain by {duration_text(total)}, mostly from {cause}.")


def _precession_error(name: str, time: Time) -> float:
    return float(get_precession(name).uncertainty(time).to_value(u.arcsec))


def two_years(words: list[str]) -> list[str]:
    """Split words such as 3000 BC 2000 BC into a first and a last year."""
    if len(words) == 2 and not any(word.strip().isalpha() for word in words):
        return words
    words = [word for word in words if word.lower() != "to"]
    readings = []
    for count in range(1, len(words)):
        years = [" ".join(words[:count]), " ".join(words[count:])]
        with suppress(ValueError):
            readings.append((read_years(years, "--years").tolist(), years))
    if not readings or any(found != readings[0][0] for found, _ in readings):
        raise ValueError(
            f"Cannot tell the first and last year in --years {' '.join(words)!r}. "
            "Write each with its own era, as in 3000 BC 2000 BC, or -2999 -1999."
        )
    return readings[0][1]


def rise(arguments: argparse.Namespace) -> None:
    """Print when a star, the Sun, Moon or a planet next rises, transits and sets."""
    target, given = read_target(arguments), _keywords(arguments)
    time = parse_time(arguments.time, arguments.calendar)
    horizon = as_quantity(arguments.horizon, u.deg, "horizon")
    limb = arguments.limb or "upper"
    table = sky.rise_set(target, time, horizon=horizon, limb=limb, **given)
    note(f"precession: {table.meta['precession']}")
    body = simplify(target) if isinstance(target, str) else None
    if body == "sun" and not arguments.limb and horizon.value in _TWILIGHT_DEGREES:
        note("this is for the upper limb; for twilight, add --limb center")

    (row,) = table
    angles = {
        "rise": f"azimuth  {row['rise_az']:6.2f}",
        "transit": f"altitude {row['transit_alt']:6.2f}",
        "set": f"azimuth  {row['set_az']:6.2f}",
    }
    happening = [event for event in angles if not row[event].mask]
    for event in sorted(happening, key=lambda event: row[event]):
        moment = _moment(row[event], given, arguments.calendar, always_dated=True)
        print(f"{event:<8} {moment}  {angles[event]}")
    for event in angles:
        if event not in happening:
            print(f"{event:<8} none within 26 hours")

    arcseconds = {"precession": _precession_error(table.meta["precession"], time)}
    if body is not None:
        # The times are printed in UT, whatever scale the start was given in.
        in_ut = Instants(time.ut1, delta_t=given.get("delta_t"))
        ephemeris = read_ephemeris(given.get("ephemeris"))
        arcseconds["the orbit and Delta T"] = body_error_in_ut(body, in_ut, ephemeris)
    _print_uncertainty({cause: size / _SKY_SPEED for cause, size in arcseconds.items()})


def seasons(arguments: argparse.Namespace) -> None:
    """Print a year's equinoxes and solstices."""
    given, year = _keywords(arguments), " ".join(arguments.year)
    table = sky.seasons(year, calendar=arguments.calendar, **_models(given))
    note(f"precession: {table.meta['precession']}")
    for name, (time,) in table.columns.items():
        print(
            f"{name.replace('_', ' '):<18} {_moment(time, given, arguments.calendar)}"
        )

    ephemeris = read_ephemeris(given.get("ephemeris"))
    seconds = {
        "precession": _precession_error(table.meta["precession"], time) / _SUN_SPEED,
        "the orbit": body_error("sun", Instants(time).span, ephemeris) / _SUN_SPEED,
    }
    if "delta_t" not in given:
        seconds["Delta T"] = float(delta_t_uncertainty(time).value)
    _print_uncertainty(seconds)


def align(arguments: argparse.Namespace) -> None:
    """List the stars, solstices and lunar standstills that fit a sight line."""
    given = _keywords(arguments)
    azimuth = as_quantity(arguments.azimuth, u.deg, "azimuth")
    if abs(azimuth) > 360 * u.deg:
        raise ValueError(
            f"--azimuth {arguments.azimuth} is more than a full turn. Give 0 to 360 "
            "degrees, from north through east."
        )
    line = azimuth, as_quantity(arguments.altitude, u.deg, "altitude")
    table = sky.alignments(
        *line,
        years=two_years(arguments.years),
        tolerance=as_quantity(arguments.tolerance, u.deg, "tolerance"),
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
    print(f"{arguments.output}: {_moment(time, given, arguments.calendar)}")
