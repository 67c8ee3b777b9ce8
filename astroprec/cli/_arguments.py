"""The command's arguments and help."""

import argparse
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import Any

from .._core import __version__
from ..catalogues import FRAME_NAMES, MAX_ROWS, OUTPUT_FORMATS, parse_location
from ..lab import FORMS
from ..timescales import parse_time
from . import _reports
from ._position import position
from ._transform import transform

_POSITION_EXAMPLES = """\
  astroprec position "14h04m23s +64d22m33s" --time "2560 BCE"
  astroprec position "211.0976 64.3758" --time "2560 BCE-06-21 22:00" \\
      --location 31.13E,29.98N --pm -56.3 17.2 --epoch J1991.25
"""
_TRANSFORM_EXAMPLES = """\
  astroprec transform stars.csv --to mean-equatorial --time J-2500 -o then.ecsv
  astroprec transform stars.csv --to horizontal --time -2559-06-21T22:00 \\
      --location 31.13E,29.98N
  astroprec transform then.ecsv --from mean-equatorial --to mean-ecliptic \\
      --time J-2500
"""
_MODELS_EXAMPLES = "  astroprec models\n"
_COMPARE_EXAMPLES = """\
  astroprec compare LC IAU1976 --start J1900 --stop J2100 --plot compare.png
  astroprec compare IAU2006 --reference Vondrak2011 --tolerance "1 arcsec"
"""
_VLBI_EXAMPLES = "  astroprec vlbi --precession IAU2006 LC --plot vlbi.png\n"
_TIME_FORMS = "such as J-2500, '2560 BCE-06-21 22:00', -2559-06-21 or 'JD 786554.5'"


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """Return the arguments, with the function that does the command as ``run``."""
    parser = argparse.ArgumentParser(
        prog="astroprec",
        description="The sky of any age, with a choice of precession and nutation.",
        epilog="examples:\n"
        + "\n".join(
            examples.splitlines()[0]
            for examples in (_POSITION_EXAMPLES, _TRANSFORM_EXAMPLES, _COMPARE_EXAMPLES)
        ),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[Any], None], examples: str) -> argparse.ArgumentParser:
        summary = (run.__doc__ or "").partition("\n")[0]
        sub = commands.add_parser(
            run.__name__,
            help=summary,
            description=summary,
            epilog=f"examples:\n{examples}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        sub.set_defaults(run=run)
        return sub

    _add_position(command(position, _POSITION_EXAMPLES))
    _add_transform(command(transform, _TRANSFORM_EXAMPLES))
    command(_reports.models, _MODELS_EXAMPLES)
    _add_compare(command(_reports.compare, _COMPARE_EXAMPLES))
    _add_vlbi(command(_reports.vlbi, _VLBI_EXAMPLES))
    # With a space in it, argparse takes -2559-06-21 for a value and not for a flag.
    argv = _with_values_joined(argv)
    words = [f"{word} " if re.match(r"-[\d.]", word) else word for word in argv]
    arguments = parser.parse_args(words)
    for name, value in vars(arguments).items():
        if isinstance(value, str) and value not in argv and value[:-1] in argv:
            setattr(arguments, name, value[:-1])
    return arguments


def _with_values_joined(argv: Sequence[str]) -> list[str]:
    """Make one word of a place or a date that was typed without quotes."""
    readers: dict[str, Callable[[str], Any]] = {"--location": parse_location}
    if argv and argv[0] not in ("compare", "vlbi"):
        readers["--time"] = parse_time

    def reads(flag: str, words: list[str]) -> bool:
        with suppress(ValueError):
            return readers[flag](" ".join(words)) is not None
        return False

    rest, joined = list(argv), []
    while rest:
        joined.append(flag := rest.pop(0))
        if flag not in readers:
            continue
        run = list(takewhile(lambda word: not re.match(r"-[-a-z]|.*\s", word), rest))
        if len(run) < 2 or (flag == "--location" and reads(flag, run[:1])):
            continue
        lengths = (n for n in range(len(run), 0, -1) if reads(flag, run[:n]))
        count = next(lengths, len(run) if flag == "--location" else 1)
        joined.append(" ".join(rest[:count]))
        del rest[:count]
    return joined


def _add_calendar(parser: Any) -> None:
    parser.add_argument(
        "--calendar",
        default="auto",
        choices=("auto", "julian", "gregorian"),
        help="auto, the default, is Julian before 1582-10-15",
    )


def _add_frame_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the frame")
    group.add_argument(
        "--precession",
        metavar="MODEL",
        help="default: IAU2006 for the years 1000 to 3000, otherwise Vondrak2011",
    )
    group.add_argument(
        "--nutation",
        metavar="MODEL",
        help="default: IAU2006 for the years -13000 to 17000, otherwise none",
    )
    group.add_argument(
        "--location",
        metavar="LON,LAT[,METRES]",
        help="degrees east and north; marked as in 29.98N,31.13E, in either order",
    )
    _add_calendar(group)
    for flag, unit, meaning in (
        ("--delta-t", "SECONDS", "TT - UT1, in place of the built-in value"),
        ("--pressure", "HPA", "turns refraction on"),
        ("--temperature", "CELSIUS", "for refraction; default: 0"),
    ):
        group.add_argument(flag, type=float, metavar=unit, help=meaning)


def _add_position(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "coordinates", nargs="+", help="ICRS right ascension and declination"
    )
    parser.add_argument("--time", required=True, help=_TIME_FORMS)
    parser.add_argument(
        "--to",
        metavar="FRAME",
        help=f"{', '.join(FRAME_NAMES)}; default: mean-equatorial, or with "
        "--location, horizontal",
    )
    _add_frame_options(parser)
    parser.add_argument(
        "--digits",
        type=int,
        choices=range(13),
        metavar="N",
        help="decimals of a degree; default: as many as are useful, or 7 if piped",
    )
    group = parser.add_argument_group("the star's motion")
    group.add_argument(
        "--pm", nargs=2, type=float, metavar=("RA_COSDEC", "DEC"), help="mas a year"
    )
    group.add_argument(
        "--epoch", help="of the position, such as J2016; needed with --pm"
    )
    group.add_argument("--parallax", type=float, metavar="MAS")
    group.add_argument("--rv", type=float, metavar="KM/S", help="radial velocity")


def _add_transform(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input",
        help="text, ECSV, FITS, VOTable, Parquet, JSON or .xlsx; - is standard input",
    )
    parser.add_argument(
        "--to", required=True, metavar="FRAME", help=", ".join(FRAME_NAMES)
    )
    parser.add_argument(
        "--time", required=True, help=f"{_TIME_FORMS}; or a column's name"
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="default: standard output"
    )
    parser.add_argument(
        "--format",
        choices=OUTPUT_FORMATS,
        help="default: from OUT's extension, or ecsv",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace OUT")
    parser.add_argument("--suffix", help="of the new columns' names; default: _of_date")
    _add_frame_options(parser)

    group = parser.add_argument_group("the input")
    group.add_argument("--epoch", help="of the positions, if the file states none")
    group.add_argument("--no-motion", action="store_true", help="ignore proper motions")
    for flags, meaning in (
        (("--ra", "--lon"), "right ascension, or the --from frame's longitude"),
        (("--dec", "--lat"), "declination, or the --from frame's latitude"),
        (("--pmra",), "proper motion in right ascension"),
        (("--pmdec",), "proper motion in declination"),
        (("--parallax",), "parallax"),
        (("--distance",), "distance, whose unit must be known"),
        (("--rv",), "radial velocity"),
    ):
        group.add_argument(*flags, metavar="COLUMN", help=meaning)
    group.add_argument(
        "--unit",
        action="append",
        default=[],
        metavar="COLUMN=UNIT",
        help="such as ra=hour; the defaults are deg, mas/yr, mas and km/s",
    )
    group.add_argument(
        "--pmra-cosdec",
        action=argparse.BooleanOptionalAction,
        help="whether pmra has the factor cos(dec); default: yes, unless it is in s/yr",
    )
    group.add_argument("--table", help="which of several, by name or counted from 1")
    group.add_argument("--encoding", help="of a text file; default: detected")
    group.add_argument(
        "--max-rows",
        type=int,
        default=MAX_ROWS,
        metavar="N",
        help="default: %(default)s",
    )

    group = parser.add_argument_group(
        "the input's frame",
        "The defaults are what the file states, or what astroprec recorded in it. For "
        "a\nframe of date they are then the values of --time, --precession and "
        "--nutation.",
    )
    group.add_argument(
        "--from",
        dest="source",
        metavar="FRAME",
        help="one for --to, fk4, fk5 or galactic",
    )
    group.add_argument(
        "--from-time", metavar="TIME", help="its equinox, or a column's name"
    )
    group.add_argument("--from-precession", metavar="MODEL")
    group.add_argument("--from-nutation", metavar="MODEL")


def _add_span_and_plot(parser: argparse.ArgumentParser, first: Any, last: Any) -> None:
    for flag, default in (("--start", first), ("--stop", last)):
        meaning = f"default: {default or 'all observations'}"
        parser.add_argument(flag, default=default, metavar="TIME", help=meaning)
    _add_calendar(parser)
    parser.add_argument("--plot", metavar="FILE", help="a PNG, PDF or SVG file to draw")
    parser.add_argument("--overwrite", action="store_true", help="replace FILE")


def _add_compare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "models", nargs="+", metavar="MODEL", help="such as LC, Escapa or LC+Escapa"
    )
    parser.add_argument("--reference", default="IAU2006", help="default: IAU2006")
    parser.add_argument("--time", nargs="+", help="dates to list, in place of a span")
    parser.add_argument(
        "--tolerance", help="such as '1 mas': list the years within it, not differences"
    )
    _add_span_and_plot(parser, "J1000", "J3000")


def _add_vlbi(parser: argparse.ArgumentParser) -> None:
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
