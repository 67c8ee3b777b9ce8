"""Reading a table of stars' names and observed angles, for the ``date`` command."""

import argparse
import re
from collections.abc import Sequence

import numpy as np

from .._core import Array, is_angle
from ..catalogues import (
    Cells,
    ReadOptions,
    listed,
    matching_names,
    open_table,
    read_label,
    read_one_angle,
    split_keys,
)
from ..stars import star_rows
from ._terminal import note

# Each keyword of fit_epoch, and the roles of the columns that may hold it
_ROLES = {"ra": ["ra"], "dec": ["dec"], "lon": ["elon", "lon"], "lat": ["elat", "lat"]}
_MOST_STARS_LISTED = 5


def open_observations(arguments: argparse.Namespace) -> Cells:
    """Return the table in the input file."""
    given = {name: getattr(arguments, name) for name in _ROLES}
    given_keys = [key for keys in given.values() for key in split_keys([], keys)]
    all_roles = {role for roles in _ROLES.values() for role in roles}

    def is_header(names: Sequence[str]) -> bool:
        if any(matching_names(names, key) for key in given_keys if not key.isdigit()):
            return True
        return any(read_label(name).role in all_roles for name in names)

    # From ra and dec the reader learns whether an angle is in several columns, and
    # which of a file's tables has them.
    options = ReadOptions(
        table=arguments.table,
        encoding=arguments.encoding,
        max_rows=arguments.max_rows,
        unit=arguments.unit,
        ra=given["ra"] or given["lon"],
        dec=given["dec"] or given["lat"],
    )
    return open_table(arguments.input, options, is_header)


def read_angles(cells: Cells, arguments: argparse.Namespace) -> dict[str, Array]:
    """Return the angles that the user names, or else all that the header names."""
    columns = {name: keys for name in _ROLES if (keys := getattr(arguments, name))}
    columns = columns or _recognized_columns(cells)
    angles = {name: read_one_angle(cells, keys, name) for name, keys in columns.items()}
    note("; ".join(f"{name} is read from {keys}" for name, keys in columns.items()))
    if "ra" in angles and not (np.abs(angles["ra"]) > 24).any():
        note("every ra is below 24 degrees; if they are hours, add --unit COLUMN=hour")
    return angles


def _recognized_columns(cells: Cells) -> dict[str, str]:
    found = {name: cells.with_role(*roles) for name, roles in _ROLES.items()}
    # An edition may add modern positions, such as RAJ2000, beside the observed ones.
    undated = {
        name: [column for column in columns if not _states_a_frame(column)]
        for name, columns in found.items()
    }
    found = undated if any(undated.values()) else found
    if not any(found.values()):
        raise ValueError(
            f"The input has no column called ra, dec, lon or lat; its columns are "
            f"{listed(cells.names)}. Name the observed angles with --ra, --dec, --lon "
            "or --lat."
        )
    for name, columns in found.items():
        if len(columns) > 1 or set(columns) & set(cells.source.repeated_names):
            raise ValueError(
                f"Several columns could be {name}; choose one with --{name}. The "
                f"columns are {listed(cells.names)}."
            )
    return {name: columns[0] for name, columns in found.items() if columns}


def _states_a_frame(column: str) -> bool:
    frame = read_label(column).frame
    return bool(frame.equinox) or frame.system in ("icrs", "fk4", "fk5")


def read_star_names(cells: Cells, given: str | None) -> Array:
    """Return each row's star, or "" if it is not one of the bright stars."""
    column = cells.find(given, "name") if given else _name_column(cells)
    catalogue = "HR" if column.lower() == "hr" else "HIP"
    names, reasons = [], []
    for row, text in enumerate(cells.texts(column), 1):
        # A spreadsheet may have turned 32349 into 32349.0.
        number = re.fullmatch(r"(\d+)(\.0*)?", text)
        name = f"{catalogue} {number[1]}" if number else text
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
            f"Column {column!r} names no bright star; name another with --name.{first}"
        )
    note(f"the stars are named in {column}")
    if reasons:
        examples = "".join(f"\n  {reason}" for reason in reasons[:_MOST_STARS_LISTED])
        note(f"warning: {len(reasons)} of {len(names)} rows are left out{examples}")
    return np.array(names, str)


def _name_column(cells: Cells) -> str:
    """Return a column of catalogue numbers or of names, or else the first of text."""
    numbers = [*matching_names(cells.names, "HIP"), *matching_names(cells.names, "HR")]
    texts = [x for x in cells.names if not all(map(is_angle, cells.examples(x)))]
    names = [name for name in texts if cells.role(name) == "name"]
    candidates = numbers + names + texts
    if not candidates:
        raise ValueError(
            f"No column holds stars' names; the columns are {listed(cells.names)}. If "
            "one has Hipparcos numbers, name it with --name."
        )
    return candidates[0]
