"""The three stages in a row: a file to a table, to roles, to a SkyCoord."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from astropy.coordinates import SkyCoord
from astropy.table import Table

from ._frame_names import default_models
from ._input_frame import DefaultAttributes
from ._options import ReadOptions
from ._reporting import InputError, guess, listed, note
from ._to_skycoord import from_skycoord_column, to_skycoord
from .columns import (
    Cells,
    find_roles,
    matching_names,
    named_positions,
    role_of,
    split_keys,
)
from .io import FileTable, Request, read_tables, refuse_too_many


def open_table(
    path: Any,
    options: ReadOptions,
    is_header: Callable[[Sequence[str]], bool] | None = None,
) -> Cells:
    """Return the table in a file, or a Table itself.

    ``is_header`` recognizes the line of column names. By default, that is the line
    that names a position.
    """
    is_header = is_header or partial(_names_a_position, options)
    return Cells(_read_source(path, options, is_header)).with_given_units(options.unit)


def read_stars(
    cells: Cells, options: ReadOptions, defaults: DefaultAttributes = default_models
) -> SkyCoord:
    """Return the stars of a table."""
    if not len(cells.source.table):
        guess("the input has no rows")
    coords = _skycoord_columns(cells.source)
    if len(coords) == 1 and not (
        options.ra or options.dec or _has_position(cells, options)
    ):
        return from_skycoord_column(coords[0], options)
    return to_skycoord(cells, find_roles(cells, options), options, defaults)


def _names_a_position(options: ReadOptions, names: Sequence[str]) -> bool:
    """Tell whether ``names`` look like the header of a catalogue."""
    given = split_keys(names, options.ra) + split_keys(names, options.dec)
    # A column that is given by its number says nothing of the header.
    given = [key for key in given if not key.strip().isdigit()]
    if given and all(matching_names(names, key) for key in given):
        return True
    roles = {
        name: role_of(name) for name in names if not name[:1].isdigit() or " " in name
    }
    return "pmra" in roles.values() or bool(
        named_positions(roles, options.longitude_roles)
    )


def _has_position(cells: Cells, options: ReadOptions) -> bool:
    if options.ra or options.dec:
        keys = split_keys(cells.names, options.ra or options.dec)
        return all(matching_names(cells.names, key) for key in keys)
    roles = {name: cells.role(name) for name in cells.names}
    # A SkyCoord column is often called "coord".
    coords = [column.info.name for column in _skycoord_columns(cells.source)]
    roles = {name: role for name, role in roles.items() if name not in coords}
    return bool(named_positions(roles, options.longitude_roles))


def _skycoord_columns(source: FileTable) -> list[SkyCoord]:
    return [
        column for column in source.table.itercols() if isinstance(column, SkyCoord)
    ]


def _read_source(
    path: Any, options: ReadOptions, is_expected: Callable[[Sequence[str]], bool]
) -> FileTable:
    if isinstance(path, Table):
        if options.table is not None or options.encoding is not None:
            raise InputError(
                "`table=` and `encoding=` are for files, and not for a Table."
            )
        return FileTable(Table(path, copy=False))
    if not isinstance(path, str | os.PathLike):
        raise TypeError(
            f"Give a file's name or an astropy Table, not a {type(path).__name__}."
        )
    is_split = any(len(split_keys([], key)) > 1 for key in (options.ra, options.dec))
    request = Request(is_expected, options.encoding, options.max_rows, not is_split)
    source = _choose_table(read_tables(os.fspath(path), request), options)
    refuse_too_many(len(source.table), options.max_rows)
    return source


def _choose_table(tables: list[FileTable], options: ReadOptions) -> FileTable:
    """Return the table that the user asks for, or else the first with positions."""
    names = [each.name or str(number) for number, each in enumerate(tables, 1)]
    if options.table is not None:
        wanted = str(options.table)
        if found := matching_names(names, wanted):
            return tables[names.index(found[0])]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(tables):
            return tables[int(wanted) - 1]
        raise InputError(
            f"`table={options.table!r}` is none of {listed(names)}, counted from 1."
        )
    if len(tables) == 1:
        return tables[0]
    indices = range(len(tables))
    usable = [
        i
        for i in indices
        if _has_position(Cells(tables[i]), options) or _skycoord_columns(tables[i])
    ] or [i for i in indices if not Cells(tables[i]).has_header]
    index = min(usable, key=lambda i: len(tables[i].table) == 0, default=0)
    say = guess if len(usable) > 1 else note
    say(f"of the tables {listed(names)}, {names[index]!r} is used; see `table=`")
    return tables[index]
