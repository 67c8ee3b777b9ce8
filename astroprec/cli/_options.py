"""Each command's options."""

import argparse
from typing import Any

from ..catalogues import MAX_ROWS
from ..lab import FORMS
from ._frames import FRAME_NAMES

TIME_FORMS = "such as J-2500, '2560 BCE-06-21 22:00', -2559-06-21 or 'JD 786554.5'"
TIME_NEEDED = "; needed for a frame of date, and for a star that moves"


def _add_calendar(parser: Any) -> None:
    parser.add_argument(
        "--calendar",
        default="auto",
        choices=("auto", "julian", "gregorian"),
        help="auto, the default, is Julian before 1582-10-15",
    )


def _add_location(parser: Any, required: bool = False) -> None:
    parser.add_argument(
        "--location",
        required=required,
        metavar="LON,LAT[,METRES]",
        help="degrees east and north; or in either order, marked as in 29.98N,31.13E "
        "or '29N58 31E08'",
    )


def _add_models(parser: Any) -> None:
    parser.add_argument(
        "--precession",
        metavar="MODEL",
        help="default: the first of IAU2006, Vondrak2011 and Integrated that holds",
    )
    parser.add_argument(
        "--delta-t",
        type=float,
        metavar="SECONDS",
        help="TT - UT1, in place of the built-in value",
    )


def _add_ephemeris(parser: Any) -> None:
    parser.add_argument(
        "--ephemeris",
        metavar="KERNEL",
        help="for the Sun, Moon and planets: a JPL .bsp file, or a name such as de440 "
        "to download; default: builtin",
    )


def _add_weather(parser: Any, pressure: int = 1010, temperature: int = 10) -> None:
    for flag, unit, default in (
        ("--pressure", "HPA", pressure),
        ("--temperature", "CELSIUS", temperature),
    ):
        parser.add_argument(
            flag, type=float, metavar=unit, help=f"for refraction; default: {default}"
        )


def add_frame_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that set a frame's models, place and weather."""
    group = parser.add_argument_group("the frame")
    _add_models(group)
    group.add_argument(
        "--nutation",
        metavar="MODEL",
        help="default: IAU2006 for the years -13000 to 17000, otherwise none",
    )
    group.add_argument(
        "--eop",
        choices=("IERS2010", "none"),
        type=lambda name: name.lower().replace("iers", "IERS"),
        help="the Earth's rotation: all that the IERS Conventions prescribe, or no "
        "UT1 - UTC and no polar motion; default: the IERS table, as astropy reads it",
    )
    _add_location(group)
    _add_calendar(group)
    _add_weather(group, 0, 0)


def add_input_frame(parser: argparse.ArgumentParser, defaults: str) -> None:
    """Add --from and its options."""
    group = parser.add_argument_group("the input's frame", defaults)
    group.add_argument("--from", metavar="FRAME", help="any of those for --to")
    group.add_argument(
        "--from-time",
        metavar="TIME",
        help="its equinox or date; default: B1950 for fk4, and J2000 for fk5",
    )
    group.add_argument("--from-precession", metavar="MODEL")
    group.add_argument("--from-nutation", metavar="MODEL")


def add_name_options(parser: Any) -> None:
    """Add the options for a column of the names of bright stars."""
    parser.add_argument("--name", metavar="COLUMN", help="the stars' names or numbers")
    parser.add_argument(
        "--numbers",
        type=str.upper,
        choices=("HIP", "HR"),
        help="the catalogue of bare numbers; default: the column's name, or else HIP",
    )


def add_file_options(parser: Any) -> None:
    """Add the options of every command that reads a table from a file."""
    parser.add_argument("--table", help="which of several, by name or counted from 1")
    parser.add_argument("--encoding", help="of a text file; default: detected")
    parser.add_argument(
        "--max-rows",
        type=int,
        default=MAX_ROWS,
        metavar="N",
        help="default: %(default)s",
    )


def _add_target(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "coordinates",
        nargs="+",
        metavar="TARGET",
        help="a star's name, Sun, Moon or a planet; or coordinates, by default ICRS",
    )
    group = parser.add_argument_group("the motion of a star given by its coordinates")
    group.add_argument(
        "--pm", nargs=2, type=float, metavar=("RA_COSDEC", "DEC"), help="mas a year"
    )
    group.add_argument(
        "--epoch", help="of the position, such as J2016; needed with --pm"
    )
    group.add_argument("--parallax", type=float, metavar="MAS")
    group.add_argument("--rv", type=float, metavar="KM/S", help="radial velocity")


def add_position(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``position``."""
    _add_target(parser)
    parser.add_argument("--time", help=f"{TIME_FORMS}{TIME_NEEDED}")
    parser.add_argument(
        "--to",
        metavar="FRAME",
        help=f"{', '.join(FRAME_NAMES)}; default: mean-equatorial, or for a body "
        "apparent-equatorial, or with --location, horizontal",
    )
    parser.add_argument(
        "--digits",
        type=int,
        choices=range(13),
        metavar="N",
        help="decimals of a degree; default: as many as are useful, or 7 if piped",
    )
    _add_ephemeris(parser)
    add_frame_options(parser)
    add_input_frame(
        parser,
        "The default is the ICRS. A frame of date has by default the values of --time,"
        "\n--precession and --nutation.",
    )


def _add_time_and_place(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--time", required=True, help=f"at Greenwich, {TIME_FORMS}")
    _add_calendar(parser)
    _add_location(parser, required=True)
    _add_weather(parser)
    _add_models(parser)
    _add_ephemeris(parser)


def add_rise(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``rise``."""
    _add_target(parser)
    _add_time_and_place(parser)
    parser.add_argument(
        "--horizon",
        default="0",
        metavar="DEGREES",
        help="its apparent altitude; default: 0",
    )
    parser.add_argument("--limb", help="upper, the default, center or lower")


def add_seasons(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``seasons``."""
    parser.add_argument("year", nargs="+", help="such as 2026, 432 BCE or -431")
    _add_calendar(parser)
    _add_location(parser)
    _add_models(parser)
    _add_ephemeris(parser)


def _add_years(parser: argparse.ArgumentParser, required: bool) -> None:
    parser.add_argument(
        "--years",
        required=required,
        nargs="+",
        metavar="YEAR",
        help="the first and the last, such as -2999 -1999 or 3000 BC 2000 BC",
    )


def add_align(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``align``."""
    for flag, meaning in (
        ("--azimuth", "from true north through east"),
        ("--altitude", "of the skyline, as measured"),
    ):
        parser.add_argument(flag, required=True, metavar="DEGREES", help=meaning)
    _add_location(parser, required=True)
    _add_years(parser, required=True)
    parser.add_argument(
        "--tolerance",
        default="0.5",
        metavar="DEGREES",
        help="in declination; default: 0.5",
    )
    _add_magnitude(parser, 2.5)
    _add_weather(parser)
    _add_models(parser)


def add_chart(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``chart``."""
    _add_time_and_place(parser)
    _add_magnitude(parser, 4.8)
    parser.add_argument(
        "-o",
        "--output",
        "--plot",
        default="sky.png",
        metavar="FILE",
        help="PNG, PDF or SVG; default: sky.png",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace FILE")


def add_date(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``date``."""
    parser.add_argument(
        "input", help="a table of stars' names and angles; - is standard input"
    )
    parser.add_argument(
        "--error",
        metavar="DEGREES",
        help="of one observation, or a column of them; default: the residuals' scatter",
    )
    _add_years(parser, required=False)
    parser.add_argument(
        "--precession", metavar="MODEL", help="default: chosen by the year found"
    )
    _add_plot(parser)

    group = parser.add_argument_group(
        "the input",
        "A COLUMN is a name, or a number counted from 1. For an angle in several "
        "columns,\njoin them with commas: --lat degrees,minutes,sign. If you name any "
        "angle, only\nthose that you name are used.",
    )
    add_name_options(group)
    for flag, meaning in (
        ("--ra", "right ascension"),
        ("--dec", "declination"),
        ("--lon", "ecliptic longitude"),
        ("--lat", "ecliptic latitude"),
    ):
        group.add_argument(flag, metavar="COLUMN", help=meaning)
    group.add_argument(
        "--unit",
        action="append",
        default=[],
        metavar="COLUMN=UNIT",
        help="such as ra=hour; the default is deg",
    )
    add_file_options(group)


def _add_magnitude(parser: argparse.ArgumentParser, default: float) -> None:
    parser.add_argument(
        "--max-magnitude",
        type=float,
        default=default,
        metavar="V",
        help=f"of the stars; default: {default}",
    )


def _add_span_and_plot(parser: argparse.ArgumentParser, first: Any, last: Any) -> None:
    for flag, default in (("--start", first), ("--stop", last)):
        meaning = f"default: {default or 'all observations'}"
        parser.add_argument(flag, default=default, metavar="TIME", help=meaning)
    _add_calendar(parser)
    _add_plot(parser)


def _add_plot(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="FILE", help="a PNG, PDF or SVG file to draw")
    parser.add_argument("--overwrite", action="store_true", help="replace FILE")


def add_compare(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``compare``."""
    parser.add_argument(
        "models", nargs="+", metavar="MODEL", help="such as LC, Escapa or LC+Escapa"
    )
    parser.add_argument("--reference", default="IAU2006", help="default: IAU2006")
    parser.add_argument("--time", nargs="+", help="dates to list, in place of a span")
    parser.add_argument(
        "--tolerance", help="such as '1 mas': list the years within it, not differences"
    )
    _add_span_and_plot(parser, "J1000", "J3000")


def add_vlbi(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``vlbi``."""
    parser.add_argument(
        "--precession",
        nargs="+",
        default=["IAU2006", "LC"],
        metavar="MODEL",
        help="default: IAU2006 LC",
    )
    parser.add_argument("--nutation", default="IAU2006", metavar="MODEL")
    parser.add_argument(
        "--reference",
        default="IAU2006",
        help="what the IERS offsets are measured from: IAU2006 (default) or IAU2000",
    )
    parser.add_argument("--fit", choices=FORMS, default="linear")
    _add_span_and_plot(parser, None, None)
