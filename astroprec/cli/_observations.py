"""Reading a table of stars' names and observed angles, for the ``date`` command."""

import argparse
from collections.abc import Sequence

import numpy as np

from .._core import Array, is_number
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
from ._terminal import note

# Each keyword of fit_epoch, and the roles of the columns that may hold it
_ROLES = {"ra": ["ra"], "dec": ["dec"], "lon": ["elon", "lon"], "lat": ["elat", "lat"]}
_ALL_ROLES = {role for roles in _ROLES.values() for role in roles}


def open_observations(arguments: argparse.Namespace) -> Cells:
    """Return the table in the input file."""
    given = {name: getattr(arguments, name) for name in _ROLES}
    given_keys = [key for keys in given.values() for key in split_keys([], keys)]

    def is_header(names: Sequence[str]) -> bool:
        if any(matching_names(names, key) for key in given_keys if not key.isdigit()):
            return True
        return any(read_label(name).role in _ALL_ROLES for name in names)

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
    cells = open_table(arguments.input, options, is_header)
    if not len(cells.source.table):
        raise ValueError("The input has a header, but no rows.")
    return cells


def read_angles(cells: Cells, arguments: argparse.Namespace) -> dict[str, Array]:
    """Return the angles that the user names, or else all that the header names."""
    columns = {name: keys for name in _ROLES if (keys := getattr(arguments, name))}
    columns = columns or _recognized_columns(cells)
    angles = {}
    for name, keys in columns.items():
        angles[name], used = read_one_angle(cells, keys, name)
        note(f"{name} is read from {', '.join(used)}")
        if count := np.isnan(angles[name]).sum():
            note(f"{name} is empty in {count} of the rows")
        is_bare = cells.unit(used[0]) is None and len(used) == 1
        if name == "ra" and is_bare and all(map(is_number, cells.examples(used[0]))):
            _note_possible_hours(angles[name], used[0])
    return angles


def _note_possible_hours(degrees: Array, column: str) -> None:
    if not (np.abs(degrees) > 24).any():
        hint = f"`unit={ {column: 'hour'} }`"
        note(f"every {column} is below 24 degrees; if they are hours, add {hint}")


def _recognized_columns(cells: Cells) -> dict[str, str]:
    # A name with other words, such as obs_dec, counts only if there is no plain one.
    if not cells.with_role(*_ALL_ROLES):
        cells = cells.with_affix_of(*cells.names)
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
