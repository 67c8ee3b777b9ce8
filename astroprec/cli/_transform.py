"""The ``transform`` command."""

import argparse
import re
from decimal import Decimal
from functools import partial
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import Table
from astropy.time import Time

from ..catalogues import (
    Catalogue,
    InputError,
    check_destination,
    chunks,
    component_names,
    find_stars,
    infer_types,
    is_header,
    make_column,
    named,
    note,
    output_format,
    own_columns,
    progress,
    read_catalogue,
    rows_of,
    write_table,
)
from ..timescales import parse_time
from ._frames import (
    OPTIONS,
    frame_attributes,
    frame_named,
    make_frame,
    read_attribute,
    unset_attributes,
    write_attribute,
)

# What a bare number means in a time column, by the column's name
_NUMBER_PREFIXES = {
    r"(^|[\W_])mjd($|[\W_])": "MJD ",
    r"(^|[\W_])jd($|[\W_])": "JD ",
    "epoch|jyear": "J",
}


def transform(arguments: argparse.Namespace) -> None:
    """Add each star's place in a frame of date to a catalogue."""
    target_name, target = frame_named(arguments.to)
    source_name, source = frame_named(arguments.source)
    kind = output_format(arguments.output, arguments.format)
    check_destination(arguments.output, arguments.overwrite)
    suffix = arguments.suffix or ("_of_date" if target.frame_attributes else "_icrs")
    new_names = [name + suffix for name in component_names(target)]

    catalogue = read_catalogue(
        arguments.input,
        arguments.encoding,
        arguments.max_rows,
        partial(is_header, source, arguments),
    )
    table = catalogue.table
    catalogue.units = _units(arguments.unit, table.colnames)
    if taken := [name for name in new_names if named(table.colnames, name)]:
        raise InputError(
            f"The input already has a column {taken[0]}. Give the new ones other "
            "names, as with --suffix _new."
        )
    stars = find_stars(catalogue, source, arguments)
    time = _find_time(catalogue, "--time", arguments.time, arguments.calendar)
    source_time, own = _source_details(catalogue, source_name, source, time, arguments)
    needed = {*target.frame_attributes, *source.frame_attributes.keys() - own}
    attributes = frame_attributes(arguments, needed, [time, source_time])

    places = np.empty((2, len(table)))
    with progress("transforming", len(table)) as advance:
        for rows in chunks(len(table)):
            then = rows_of(time, rows)
            start = make_frame(source, rows_of(source_time, rows), attributes | own)
            places[:, rows] = stars.place(
                rows, start, then, make_frame(target, then, attributes)
            )
            advance(rows.stop)

    if kind not in ("csv", "tsv"):
        infer_types(catalogue)
    unknown = np.isnan(places).any(axis=0)
    for name, values in zip(new_names, places, strict=True):
        column = make_column(values, np.array(unknown), unit=u.deg)
        table.add_column(column, name=name, copy=False)
    if unknown.any():
        note(
            f"{unknown.sum()} of the rows lack a position or a date, and are left empty"
        )
    if stars.epoch is not None and (still := ~stars.has_motion & ~unknown).any():
        flag = f"moved{suffix}"
        table.add_column(~still & ~unknown, name=flag, rename_duplicate=True)
        note(f"{still.sum()} of the rows have no proper motion to apply; see {flag}")

    details = {
        "frame": target_name,
        "columns": ",".join(new_names),
        "time": _lasting(arguments.time, time),
        "calendar": arguments.calendar,
    }
    details |= {
        name: write_attribute(value)
        for name, value in attributes.items()
        if name in target.frame_attributes
    }
    if stars.epoch is not None:
        details["motion_from"] = arguments.epoch or "ref_epoch"
    _record(table, details)
    write_table(table, arguments.output, kind, arguments.overwrite)


def _lasting(text: str, time: Time) -> str:
    """Return text that will still mean ``time`` when it is read again."""
    is_now = text.strip().lower().startswith("now") and not time.shape
    return f"JD {Decimal(time.jd1) + Decimal(time.jd2):.14f}" if is_now else text


def _units(settings: list[str], names: list[str]) -> dict[str, str]:
    units = {}
    for setting in settings:
        name, _, unit = setting.rpartition("=")
        if len(found := named(names, name)) != 1 or not unit:
            raise InputError(
                f"--unit {setting!r} must be COLUMN=UNIT, with one of the columns "
                f"{', '.join(map(repr, names))}."
            )
        units[found[0]] = unit
    return units


def _find_time(catalogue: Catalogue, option: str, text: str, calendar: str) -> Time:
    try:
        return parse_time(text, calendar)
    except ValueError as reason:
        if len(found := named(catalogue.table.colnames, text)) != 1:
            raise InputError(f"{option} names no column. {reason}") from None
    prefix = next(
        (
            prefix
            for pattern, prefix in _NUMBER_PREFIXES.items()
            if re.search(pattern, text.lower())
        ),
        "",
    )
    return catalogue.times(found[0], calendar, prefix)


def _source_details(
    catalogue: Catalogue,
    name: str,
    source: Any,
    time: Time,
    arguments: argparse.Namespace,
) -> tuple[Time, dict[str, Any]]:
    """Return the input's date, and its attributes where they are not the output's."""
    given = {
        key: value
        for key in ("time", "precession", "nutation")
        if (value := getattr(arguments, f"from_{key}")) is not None
    }
    if not source.frame_attributes:
        if given:
            raise InputError(f"--from-{next(iter(given))} needs --from FRAME.")
        return time, {}

    recorded = _recorded(catalogue.table, name, source, arguments)
    details = {
        key: recorded[key] for key in recorded.keys() & {"time", *OPTIONS}
    } | given
    if "time" not in details and arguments.epoch is not None:
        raise InputError(
            "--epoch dates the proper motions. Give the date of the input's frame with "
            "--from-time as well."
        )
    text = details.pop("time", arguments.time)
    note(f"the input is read as {name} at {text}")
    calendar = (
        arguments.calendar
        if "time" in given
        else recorded.get("calendar", arguments.calendar)
    )
    own = {key: read_attribute(key, value) for key, value in details.items()}
    if recorded:
        own = unset_attributes(source) | own
    return _find_time(catalogue, "--from-time", text, calendar), own


def _recorded(
    table: Table, name: str, source: Any, arguments: argparse.Namespace
) -> dict[str, Any]:
    """Return what an earlier run recorded about the columns that are being read."""
    columns = own_columns(table.colnames, source, arguments)
    recorded = {str(key).lower(): value for key, value in table.meta.items()}
    if not columns or "columns" not in recorded:
        return {}
    if recorded["columns"] == ",".join(columns):
        if recorded.get("frame") != name:
            raise InputError(
                f"The input records the frame {recorded.get('frame')}, not {name}."
            )
        return recorded
    if arguments.from_time is None:
        raise InputError(
            f"The input's metadata describe {recorded['columns']}, not "
            f"{', '.join(columns)}. Give the date of those with --from-time."
        )
    return {}


def _record(table: Table, details: dict[str, str]) -> None:
    """Add ``details`` to the metadata, keeping any earlier ones under other names."""
    ours = {*details, *OPTIONS, "motion_from"}
    for key in [key for key in table.meta if str(key).lower() in ours]:
        new_key = f"input_{key}"
        while new_key in table.meta:
            new_key = f"input_{new_key}"
        table.meta[new_key] = table.meta.pop(key)
    # FITS headers take only ASCII.
    table.meta.update({key: text.replace("−", "-") for key, text in details.items()})
