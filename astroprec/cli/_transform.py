"""The ``transform`` command."""

import argparse
from decimal import Decimal
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import FK4, FK5, SkyCoord
from astropy.table import Table
from astropy.time import Time

from .._core import Array, Components, values_or_nan
from ..catalogues import (
    ATTRIBUTES,
    MAS_PER_YEAR,
    Cells,
    ReadOptions,
    chunks,
    collected_notes,
    has_motion,
    make_column,
    matching_names,
    open_table,
    read_stars,
)
from ..frames import FRAMES
from ._frames import (
    SharedAttributes,
    check_dates,
    choose_frame,
    frame_as_text,
    make_frame,
    new_column_names,
    place,
    read_options,
    target_time,
)
from ._output import check_destination, output_format, write_table
from ._star_names import as_list_of_names, hint_of_names, named_stars
from ._terminal import note, report


def transform(arguments: argparse.Namespace) -> None:
    """Add each star's place in another frame to a catalogue, or to a list of names."""
    target = choose_frame(arguments.to)
    time_text = target_time(arguments, target)
    kind = output_format(arguments.output, arguments.format)
    check_destination(arguments.output, arguments.overwrite)
    options = read_options(arguments, target, time_text)

    # Notes wait until the input is known to be good, so that an error stands alone.
    with collected_notes() as notes:
        cells = open_table(arguments.input, options)
        list_of_names = as_list_of_names(cells, arguments)
        cells, time = list_of_names or cells, None
        if time_text is not None:
            time = cells.time_or_column(time_text, arguments.calendar, "--time")
        new_names, suffix = new_column_names(target, time, arguments.suffix)
        if taken := [name for name in new_names if matching_names(cells.names, name)]:
            raise ValueError(
                f"The input already has a column {taken[0]}. Give the new ones other "
                "names, as with --suffix _new."
            )
        shared = SharedAttributes(arguments, target.frame_attributes, time)
        if list_of_names:
            stars = named_stars(cells, arguments)
        else:
            stars = _read_catalogue(cells, arguments, options, shared)
        check_dates(stars, target, time, arguments.epoch)
        attributes = shared()
    for text, is_guess in notes.items():
        report(text, is_guess)

    # This goes into the output's metadata, so that the file can be read back.
    record = frame_as_text(target, time, attributes) | {"columns": ",".join(new_names)}
    if target not in FRAMES and target.frame_attributes:
        note(f"the output is in {record['frame']}")
    if time_text is not None:
        record |= {
            "time": _lasting_text(time_text, time),
            "calendar": arguments.calendar,
        }
    is_moved = np.ones(len(stars), bool)
    if has_motion(stars):
        record["motion_from"] = arguments.epoch or _epoch_as_text(cells, stars)
        northward = Components.of(stars.data).pm_lat
        is_moved &= ~np.isnan(values_or_nan(northward, MAS_PER_YEAR))
    else:
        note("no proper motion is applied")
    # In CSV and TSV every cell comes out as it went in.
    table = cells.written if kind in ("csv", "tsv") else cells.source.table
    del cells, list_of_names  # This and the next del free much memory.
    _keep_frame(table, stars.frame)
    _add_record(table, record)

    # Working in chunks keeps the memory small, and lets us show the progress.
    places = np.empty((2, len(table)))
    for rows in chunks(len(table), "transforming"):
        date = time[rows] if time is not None and time.shape else time
        places[:, rows] = place(stars[rows], date, make_frame(target, date, attributes))
    del stars
    _add_columns(table, dict(zip(new_names, places, strict=True)), is_moved, suffix)
    write_table(table, arguments.output, kind, arguments.overwrite)


def _read_catalogue(
    cells: Cells, arguments: argparse.Namespace, options: ReadOptions, defaults: Any
) -> SkyCoord:
    try:
        stars = read_stars(cells, options, defaults)
    except ValueError as error:
        if "`ra=" in str(error) and not (options.ra or options.dec):
            error.args = (f"{error}{hint_of_names(cells, arguments)}",)
        raise
    if has_motion(stars) and stars.obstime is None:
        raise ValueError(
            "The input has proper motions but no ref_epoch. What is the epoch of its "
            "positions? Add --epoch (J2016 for Gaia DR3, J1991.25 for Hipparcos, J2000 "
            "for SIMBAD), or --no-motion."
        )
    return stars


def _add_columns(
    table: Table, angles: dict[str, Array], is_moved: Array, suffix: str
) -> None:
    """Add the new angles, and a flag if only some stars were moved."""
    is_empty = np.isnan(sum(angles.values()))
    for name, values in angles.items():
        table.add_column(make_column(values, is_empty.copy()), name=name, copy=False)
        table[name].unit = u.deg
    if count := is_empty.sum():
        note(f"{count} of the rows lack a position or a date, and are left empty")
    if count := (~is_moved & ~is_empty).sum():
        flag = f"moved{suffix}"
        table.add_column(is_moved & ~is_empty, name=flag, rename_duplicate=True)
        note(f"{count} of the rows have no proper motion to apply; see {flag}")


def _epoch_as_text(cells: Cells, stars: SkyCoord) -> str:
    if cells.with_role("ref_epoch", "epoch"):
        return "ref_epoch"
    return f"J{np.mean(stars.obstime.jyear):.7g}"


def _keep_frame(table: Table, frame: Any) -> None:
    """Record the old columns' frame, which the input may have stated in other ways."""
    keys = {str(key).lower() for key in table.meta}
    if (
        isinstance(frame, FK4 | FK5)
        and frame.equinox.isscalar
        and not keys & {"equinox", "radesys"}
    ):
        year = frame.equinox.byear if isinstance(frame, FK4) else frame.equinox.jyear
        table.meta.update(RADESYS=frame.name.upper(), EQUINOX=round(float(year), 6))


def _lasting_text(text: str, time: Time) -> str:
    """Return text that will still mean ``time`` when it is read again."""
    is_now = text.strip().lower().startswith("now") and not time.shape
    return f"JD {Decimal(time.jd1) + Decimal(time.jd2):.14f}" if is_now else text


def _add_record(table: Table, record: dict[str, str]) -> None:
    """Add ``record`` to the metadata, keeping any earlier ones under other names."""
    ours = {*record, *ATTRIBUTES, "time", "calendar", "motion_from"}
    for key in [key for key in table.meta if str(key).lower() in ours]:
        new_key = f"input_{key}"
        while new_key in table.meta:
            new_key = f"input_{new_key}"
        table.meta[new_key] = table.meta.pop(key)
    # FITS headers take only ASCII.
    table.meta.update({key: text.replace("−", "-") for key, text in record.items()})
