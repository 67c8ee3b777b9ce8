"""The commands, their examples, and how a command line is read."""

import argparse
import re
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any

from .._core import __version__, parse_location
from ..timescales import parse_time
from . import _options, _reports, _sky, _transform_options
from ._date import date
from ._position import position
from ._transform import transform

_POSITION_EXAMPLES = """\
  astroprec position Thuban --time "2560 BCE"
  astroprec position "00:26:30 -70:03:00" --from fk4 --to icrs
  astroprec position Vega --to jnow
  astroprec position Moon --time "568 BCE-04-22 15:40" --location 44.42E,32.54N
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
_RISE_EXAMPLES = """\
  astroprec rise Sirius --time "2781 BCE-07-17" --location 31.25E,29.85N
  astroprec rise Sun --time 2026-06-21 --location 1.83W,51.18N --horizon 0.6
"""
_SEASONS_EXAMPLES = "  astroprec seasons 432 BCE --location 23.72E,37.97N\n"
_ALIGN_EXAMPLES = """\
  astroprec align --azimuth 49d34m18s --altitude 0.6 --location 1.83W,51.18N \\
      --years -3000 -2000
"""
_CHART_EXAMPLES = """\
  astroprec chart --time "2560 BCE-01-21 18:00" --location 31.13E,29.98N -o sky.png
"""
_DATE_EXAMPLES = """\
  astroprec date hipparchus.csv --plot misfit.png
  astroprec date hipparchus.csv --name star --dec dec --years 500 BC AD 500
"""
_MODELS_EXAMPLES = "  astroprec models\n"
_COMPARE_EXAMPLES = """\
  astroprec compare LC IAU1976 --start J1900 --stop J2100 --plot compare.png
  astroprec compare IAU2006 --reference Vondrak2011 --tolerance "1 arcsec"
"""
_VLBI_EXAMPLES = "  astroprec vlbi --precession IAU2006 LC --plot vlbi.png\n"


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """Return the arguments, with the function that does the command as ``run``."""
    parser = argparse.ArgumentParser(
        prog="astroprec",
        description="The sky of any age, with a choice of precession and nutation.",
        epilog="examples:\n"
        + "\n".join(
            examples.splitlines()[0]
            for examples in (
                _POSITION_EXAMPLES,
                _RISE_EXAMPLES,
                _TRANSFORM_EXAMPLES,
                _COMPARE_EXAMPLES,
            )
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

    _options.add_position(command(position, _POSITION_EXAMPLES))
    _transform_options.add_transform(command(transform, _TRANSFORM_EXAMPLES))
    _options.add_rise(command(_sky.rise, _RISE_EXAMPLES))
    _options.add_seasons(command(_sky.seasons, _SEASONS_EXAMPLES))
    _options.add_align(command(_sky.align, _ALIGN_EXAMPLES))
    _options.add_chart(command(_sky.chart, _CHART_EXAMPLES))
    _options.add_date(command(date, _DATE_EXAMPLES))
    command(_reports.models, _MODELS_EXAMPLES)
    _options.add_compare(command(_reports.compare, _COMPARE_EXAMPLES))
    _options.add_vlbi(command(_reports.vlbi, _VLBI_EXAMPLES))
    return _parse_with_negative_values(parser, _with_values_joined(argv))


def _parse_with_negative_values(
    parser: argparse.ArgumentParser, argv: list[str]
) -> argparse.Namespace:
    """Parse a command line in which a value such as -2559-06-21 is not a flag."""
    # Argparse takes such a word for a value only if it has a space in it. So add one,
    # and remove it from the result.
    words = [f"{word} " if re.match(r"-[\d.]", word) else word for word in argv]
    arguments = parser.parse_args(words)
    for name, value in vars(arguments).items():
        if isinstance(value, str) and value not in argv and value[:-1] in argv:
            setattr(arguments, name, value[:-1])
    return arguments


def _with_values_joined(argv: Sequence[str]) -> list[str]:
    """Make one word of a place or a date that was typed without quotes."""
    flags = {"--location"}
    # In these commands, --time takes several dates or does not exist.
    if argv and argv[0] not in ("compare", "vlbi"):
        flags.add("--time")

    rest, joined = list(argv), []
    while rest:
        word = rest.pop(0)
        joined.append(word)
        if word in flags and (count := _words_in_value(word, rest)) > 1:
            joined.append(" ".join(rest[:count]))
            del rest[:count]
    return joined


def _words_in_value(flag: str, following: list[str]) -> int:
    """Return how many of the words after ``flag`` make up its value."""
    read = parse_location if flag == "--location" else parse_time

    def is_readable(words: list[str]) -> bool:
        try:
            read(" ".join(words))
        except ValueError:
            return False
        return True

    # The value ends at the next flag, or at a word that was quoted.
    words = list(takewhile(lambda word: not re.match(r"-[-a-z]|.*\s", word), following))
    # After a whole place such as 31,30, more numbers are a star's and not a height.
    if len(words) < 2 or (flag == "--location" and is_readable(words[:1])):
        return 1
    for count in range(len(words), 0, -1):
        if is_readable(words[:count]):
            return count
    # Nothing can be read. A place is kept whole, so that the error quotes all of it.
    return len(words) if flag == "--location" else 1
