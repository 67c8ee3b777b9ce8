"""A table's column of the names of bright stars."""

import argparse
import re
from dataclasses import replace

import numpy as np
from astropy.coordinates import SkyCoord
from astropy.table import Table

from .._core import Array, Components, is_angle, is_number, with_mask
from ..catalogues import Cells, listed, matching_names, note, read_label
from ..stars import get_star, star_rows
from ._flags import POSITION_FLAGS, first_given

_MOST_STARS_LISTED = 5
# A column with no header holds stars if one of its first few names is known.
_NAMES_TRIED = 10
# A column called "HR", "HIP_number" or "hd no" holds that catalogue's numbers.
_CATALOGUE = re.compile(r"(?i)(hip|hr|hd|sao)[\W_]*(no|nr|num|number|id)?\W*")


def read_star_names(cells: Cells, arguments: argparse.Namespace, fate: str) -> Array:
    """Return each row's star, or "" if it is not one of the bright stars.

    ``fate`` says what the caller does with the latter rows.
    """
    column = _name_column(cells, arguments)
    if column is None:
        raise ValueError(
            f"No column holds stars' names; the columns are {listed(cells.names)}. If "
            "one has HIP or HR numbers, name it with --name."
        )
    catalogue = arguments.numbers or _catalogue_of(column)
    names, reasons, assumption = [], [], ""
    for row, text in enumerate(cells.texts(column), 1):
        # A spreadsheet may have turned 32349 into 32349.0.
        number = re.fullmatch(r"(\d+)(\.0*)?", text)
        name = f"{catalogue or 'HIP'} {number[1]}" if number else text
        if number and not catalogue:
            assumption = (
                " (bare numbers are taken as HIP's; for HR's, add --numbers HR)"
            )
        try:
            star_rows(name)
        except ValueError as reason:
            # The message ends with examples of names, which would repeat in each row.
            reasons.append(f"row {row}: {str(reason).partition(' Names are')[0]}")
            name = ""
        names.append(name)

    if not any(names):
        first = f" In {reasons[0]}" if reasons else ""
        raise ValueError(
            f"Column {column!r} names no bright star{assumption}; name another with "
            f"--name.{first}"
        )
    note(f"the stars are named in {column}{assumption}")
    if reasons:
        examples = "".join(f"\n  {reason}" for reason in reasons[:_MOST_STARS_LISTED])
        note(f"warning: {len(reasons)} of {len(names)} rows {fate}{examples}")
    for line in cells.preamble:
        if not line.startswith("#") and _is_star(line.strip("*!%;/- ")):
            note(f"warning: {line!r} is taken for a comment, and not for a star")
    return np.array(names, str)


def _name_column(cells: Cells, arguments: argparse.Namespace) -> str | None:
    """Return the user's column, or one of numbers or names, or the first of text."""
    if arguments.name:
        return cells.find(arguments.name, "name")
    numbers = [
        x for key in ("HIP", "HR") for x in cells.names if _catalogue_of(x) == key
    ]
    texts = [x for x in cells.names if not all(map(is_angle, cells.examples(x)))]
    names = [name for name in texts if cells.role(name) == "name"]
    only = cells.names if len(cells.names) == 1 and arguments.numbers else []
    return next(iter(numbers + names + texts + only), None)


def _catalogue_of(column: str) -> str:
    match = _CATALOGUE.fullmatch(column)
    return match[1].upper() if match else ""


def as_list_of_names(cells: Cells, arguments: argparse.Namespace) -> Cells | None:
    """Return the table if it gives its stars by name alone, and else None."""
    flag = first_given(arguments, POSITION_FLAGS)
    if flag and (arguments.name or arguments.numbers):
        raise ValueError(f"The places of named stars are known; leave out {flag}.")
    if flag:
        return None
    cells = _with_true_header(cells)
    if not len(cells.source.table):
        return None
    if arguments.name or arguments.numbers:
        return cells
    # Two numbers in a row may be a position, which our own must not replace unasked.
    column = _name_column(cells, arguments)
    ignored = [column, *matching_names(cells.names, arguments.time or "")]
    others = [cells.examples(name) for name in cells.names if name not in ignored]
    with_digits = [texts for texts in others if re.search(r"\d", "".join(texts))]
    has_position = cells.with_role("ra", "dec", "position")
    if column is None or has_position or len(with_digits) > 1:
        return None
    has_one_number = all(is_number(text) for texts in with_digits for text in texts)
    is_named = _catalogue_of(column) or cells.role(column) == "name"
    return (
        cells if has_one_number and (is_named or _holds_stars(cells, column)) else None
    )


def hint_of_names(cells: Cells, arguments: argparse.Namespace) -> str:
    """Return advice for a table whose position is not found, if it names its stars."""
    column = _name_column(cells, arguments)
    if column is None or not (_catalogue_of(column) or _holds_stars(cells, column)):
        return ""
    return f"\nTo look the stars up by their names instead, add `name={column!r}`."


def _holds_stars(cells: Cells, column: str) -> bool:
    return any(map(_is_star, cells.examples(column)[:_NAMES_TRIED]))


def _is_star(name: str) -> bool:
    try:
        star_rows(name)
    except ValueError:
        return False
    return True


def _with_true_header(cells: Cells) -> Cells:
    """Tell a header such as "name, remark" from the stars, by looking them up.

    The reader tells a header by the numbers under it, which a list of names may lack.
    """
    if not len(cells.source.table) and all(map(_is_star, cells.names)):
        return _with_rows(cells, Table({"name": cells.names}), None)
    top = (cells.texts(name, slice(_NAMES_TRIED)) for name in cells.names)
    for count, row in enumerate(() if cells.has_header else zip(*top, strict=True), 1):
        # What stands above the header is a title, unless it is a star or a number.
        if any(_is_star(text) or is_angle(text) for text in row):
            break
        names = [text or name for text, name in zip(row, cells.names, strict=True)]
        is_header = any(read_label(x).role == "name" or _catalogue_of(x) for x in row)
        if is_header and len(set(names)) == len(names):
            if count > 1:
                note(f"the rows above the header {listed(names)} are taken for titles")
            tables = cells.source.table[count:], cells.written[count:]
            return _with_rows(cells, *(Table(x, names=names) for x in tables))
    return cells


def _with_rows(cells: Cells, table: Table, written: Table | None) -> Cells:
    source = replace(cells.source, table=table, as_written=written, line_numbers=None)
    return replace(cells, source=source)


def named_stars(cells: Cells, arguments: argparse.Namespace) -> SkyCoord:
    """Return our table's star for each row, masked where the name is not known."""
    names = read_star_names(cells, arguments, "get no position")
    is_unknown = names == ""
    stars = get_star(np.where(is_unknown, max(names), names))
    parts = Components.of(stars.data)
    if is_unknown.any():
        lon, lat = (with_mask(angle, is_unknown) for angle in (parts.lon, parts.lat))
        parts = replace(parts, lon=lon, lat=lat)
    if arguments.no_motion:
        note("the positions are those of the epoch J1991.25")
        parts = Components(parts.lon, parts.lat, parts.distance)
    found = SkyCoord(stars.frame.realize_frame(parts.representation()), copy=False)
    found.obstime = stars.obstime
    return found
