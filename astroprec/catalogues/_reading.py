"""The three stages in a row: a file to a table, to roles, to a SkyCoord."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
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
    stated_in,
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
    if isinstance(path, Table):
        if options.table is not None or options.encoding is not None:
            raise InputError("`table=` and `encoding=` are for files, not for a Table.")
        return Cells(FileTable(Table(path, copy=False))).with_given_units(options.unit)
    if not isinstance(path, str | os.PathLike):
        raise TypeError(
            f"Give a file's name or an astropy Table, not a {type(path).__name__}."
        )
    is_header = is_header or (lambda names: _names_a_position(options, names))
    is_split = any(len(split_keys([], key)) > 1 for key in (options.ra, options.dec))
    request = Request(is_header, options.encoding, options.max_rows, not is_split)
    source = _choose_table(read_tables(os.fspath(path), request), options)
    refuse_too_many(len(source.table), options.max_rows)
    return Cells(source).with_given_units(options.unit)


def read_stars(
    cells: Cells, options: ReadOptions, defaults: DefaultAttributes = default_models
) -> SkyCoord:
    """Return the stars of a table."""
    if not len(cells.source.table):
        guess("the input has no rows")
    coords, is_given = _skycoord_columns(cells), options.ra or options.dec
    if len(coords) == 1 and not (is_given or _has_position(cells, options)):
        return from_skycoord_column(cells.source.table[coords[0]], options)
    return to_skycoord(find_roles(cells, options), options, defaults)


def _names_a_position(options: ReadOptions, names: Sequence[str]) -> bool:
    """Tell whether ``names`` look like the header of a catalogue."""
    given = split_keys(names, options.ra) + split_keys(names, options.dec)
    # A column that is given by its number says nothing of the header.
    given = [key for key in given if not key.strip().isdigit()]
    if given and all(matching_names(names, key) for key in given):
        return True
    roles = {x: role_of(x) for x in names if not x[:1].isdigit() or " " in x}
    positions = named_positions(roles, options.longitude_roles)
    # "RA and Dec" and "B1950 coordinates" are titles.
    if any(stated_in(name) for name in names if not roles.get(name)):
        positions = [each for each in positions if each.lon != each.lat]
    is_sentence = {"and", "are", "is", "for", "the"} & set(names)
    return bool(positions or "pmra" in roles.values()) and not is_sentence


def _has_position(cells: Cells, options: ReadOptions) -> bool:
    if keys := split_keys(cells.names, options.ra or options.dec):
        return all(matching_names(cells.names, key) for key in keys)
    # A SkyCoord column is often called "coord".
    coords = _skycoord_columns(cells)
    roles = {name: cells.role(name) for name in cells.names if name not in coords}
    return bool(named_positions(roles, options.longitude_roles))


def _skycoord_columns(cells: Cells) -> list[str]:
    return [x for x in cells.names if isinstance(cells.source.table[x], SkyCoord)]


def _choose_table(tables: list[FileTable], options: ReadOptions) -> FileTable:
    """Return the table that the user asks for, or else the first with positions."""
    tables = [replace(x, name=x.name or str(n)) for n, x in enumerate(tables, 1)]
    names = [each.name for each in tables]
    if options.table is not None:
        keys = [*names, *map(str, range(1, len(names) + 1))]
        if found := matching_names(keys, str(options.table)):
            return tables[keys.index(found[0]) % len(tables)]
        raise InputError(
            f"`table={options.table!r}` is none of {listed(names)}, counted from 1."
        )
    if len(tables) == 1:
        return tables[0]
    cells = list(map(Cells, tables))
    usable = [x for x in cells if _has_position(x, options) or _skycoord_columns(x)]
    usable = usable or [x for x in cells if not x.has_header]
    chosen = min(usable or cells[:1], key=lambda x: len(x.source.table) == 0).source
    say = guess if len(usable) > 1 else note
    say(f"of the tables {listed(names)}, {chosen.name!r} is used; see `table=`")
    return chosen
