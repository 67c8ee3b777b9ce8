"""The options of the ``transform`` command."""

import argparse

from ..catalogues import WRITERS
from ._frames import FRAME_NAMES
from ._options import (
    TIME_FORMS,
    TIME_NEEDED,
    add_file_options,
    add_frame_options,
    add_input_frame,
    add_name_options,
)


def add_transform(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``transform``."""
    parser.add_argument(
        "input",
        help="text, ECSV, FITS, VOTable, Parquet, JSON or .xlsx; - is standard input",
    )
    parser.add_argument(
        "--to", required=True, metavar="FRAME", help=", ".join(FRAME_NAMES)
    )
    parser.add_argument("--time", help=f"{TIME_FORMS}, or a column's name{TIME_NEEDED}")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="default: standard output"
    )
    parser.add_argument(
        "--format",
        choices=list(WRITERS),
        help="default: from OUT's extension, or ecsv",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace OUT")
    parser.add_argument(
        "--suffix",
        help="of the new columns' names; default: _of_date, or the frame's name",
    )
    add_frame_options(parser)

    group = parser.add_argument_group(
        "the input",
        "A COLUMN is a name, or a number counted from 1. For an angle in several "
        "columns,\njoin them with commas, the largest unit first: --ra 4,5,6.",
    )
    add_name_options(group)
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
    add_file_options(group)

    add_input_frame(
        parser,
        "The defaults are what the file states, or what astroprec recorded in it. For "
        "a\nframe of date they are then the values of --time, --precession and "
        "--nutation.\n--from-time may also be a column's name.",
    )
