"""The ``transform`` command."""

import argparse
from collections.abc import Collection
from decimal import Decimal
from functools import cached_property
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import FK4, FK5
from astropy.table import Table
from astropy.time import Time

from .._core import Components, choose, known
from ..catalogues import (
    ATTRIBUTES,
    FRAME_NAMES,
    MAS_PER_YEAR,
    Fallback,
    InputError,
    Notebook,
    Overrides,
    Sheet,
    check_destination,
    chunks,
    component_names,
    find_stars,
    has_motion,
    infer_types,
    make_column,
    make_frame,
    name_of,
    named,
    note,
    output_format,
    progress,
    read_sheet,
    write_attribute,
    write_table,
)
from ._frames import frame_attributes, place


class _FromOutput(Fallback):
    """Gives the input's frame the output's date and options, where it has none."""

    def __init__(
        self, arguments: argparse.Namespace, sheet: Sheet, target: Any
    ) -> None:
        self.time_text, self._arguments, self._target = (
            arguments.time,
            arguments,
            target,
        )
        self._sheet = sheet
        self.chosen: dict[str, Any] | None = None

    @cached_property
    def time(self) -> Time:
        return self._sheet.time_or_column(
            "--time", self.time_text, self._arguments.calendar
        )

    def attributes(self, needed: Collection[str], time: Time) -> dict[str, Any]:
        if self.chosen is None:
            needed = {*needed, *self._target.frame_attributes}
            self.chosen = frame_attributes(self._arguments, needed, [self.time, time])
        return self.chosen


def transform(arguments: argparse.Namespace) -> None:
    """Add each star's place in a frame of date to a catalogue."""
    target = choose(arguments.to, FRAME_NAMES, "frame")
    kind = output_format(arguments.output, arguments.format)
    check_destination(arguments.output, arguments.overwrite)
    suffix = arguments.suffix or ("_of_date" if target.frame_attributes else "_icrs")
    new_names = [name + suffix for name in component_names(target)]

    overrides = _overrides(arguments)
    with Notebook() as notebook:
        sheet = read_sheet(arguments.input, overrides)
        table, output = sheet.table, _FromOutput(arguments, sheet, target)
        if taken := [name for name in new_names if named(table.colnames, name)]:
            raise InputError(
                f"The input already has a column {taken[0]}. Give the new ones other "
                "names, as with --suffix _new."
            )
        stars = find_stars(sheet, overrides, output)
        if not has_motion(stars):
            note("no proper motion is applied")
        elif stars.obstime is None:
            raise InputError(
                "The input has proper motions but no ref_epoch. What is the epoch of "
                "its positions? Add --epoch (J2016 for Gaia DR3, J1991.25 for "
                "Hipparcos, J2000 for SIMBAD), or --no-motion."
            )
        time = output.time
        attributes = output.attributes((), time)
    for text in notebook.notes:
        note(text)

    places = np.empty((2, len(table)))
    with progress("transforming", len(table)) as advance:
        for rows in chunks(len(table)):
            then = time[rows] if time.shape else time
            places[:, rows] = place(
                stars[rows], then, make_frame(target, then, attributes)
            )
            advance(rows.stop)

    details = {
        "frame": name_of(target),
        "columns": ",".join(new_names),
        "time": _lasting(arguments.time, time),
        "calendar": arguments.calendar,
    }
    details |= {
        name: write_attribute(value)
        for name, value in attributes.items()
        if name in target.frame_attributes
    }
    still = np.zeros(len(table), bool)
    if has_motion(stars):
        details["motion_from"] = arguments.epoch or (
            "ref_epoch"
            if sheet.with_role("ref_epoch", "epoch")
            else f"J{np.mean(stars.obstime.jyear):.7g}"
        )
        still |= np.isnan(known(Components.of(stars.data).pm_lat, MAS_PER_YEAR))
    _keep_frame(table, stars.frame)
    del stars

    if kind not in ("csv", "tsv"):
        infer_types(sheet)
    unknown = np.isnan(places).any(axis=0)
    for name, values in zip(new_names, places, strict=True):
        column = make_column(values, np.array(unknown), unit=u.deg)
        table.add_column(column, name=name, copy=False)
    if unknown.any():
        note(
            f"{unknown.sum()} of the rows lack a position or a date, and are left empty"
        )
    if (still := still & ~unknown).any():
        flag = f"moved{suffix}"
        table.add_column(~still & ~unknown, name=flag, rename_duplicate=True)
        note(f"{still.sum()} of the rows have no proper motion to apply; see {flag}")
    _record(table, details)
    write_table(table, arguments.output, kind, arguments.overwrite)


def _overrides(arguments: argparse.Namespace) -> Overrides:
    flags = {"frame": "source", "equinox": "from_time"}
    flags |= {name: f"from_{name}" for name in ("precession", "nutation")}
    return Overrides(
        **{
            key: getattr(arguments, flags.get(key, key))
            for key in Overrides.__annotations__
        }
    )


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


def _lasting(text: str, time: Time) -> str:
    """Return text that will still mean ``time`` when it is read again."""
    is_now = text.strip().lower().startswith("now") and not time.shape
    return f"JD {Decimal(time.jd1) + Decimal(time.jd2):.14f}" if is_now else text


def _record(table: Table, details: dict[str, str]) -> None:
    """Add ``details`` to the metadata, keeping any earlier ones under other names."""
    ours = {*details, *ATTRIBUTES, "motion_from"}
    for key in [key for key in table.meta if str(key).lower() in ours]:
        new_key = f"input_{key}"
        while new_key in table.meta:
            new_key = f"input_{new_key}"
        table.meta[new_key] = table.meta.pop(key)
    # FITS headers take only ASCII.
    table.meta.update({key: text.replace("−", "-") for key, text in details.items()})
