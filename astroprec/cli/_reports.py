"""The commands that report on the models."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import QTable, Table, hstack, vstack
from astropy.time import Time

from .. import lab
from .._core import require
from ..catalogues import InputError, atomic_file, check_destination
from ..orientation import available_models
from ..timescales import Instants, parse_time


def models(arguments: argparse.Namespace) -> None:
    """List the precession and nutation models."""
    _show(available_models())


def compare(arguments: argparse.Namespace) -> None:
    """Show how far models are from a reference."""
    check_destination(arguments.plot, arguments.overwrite)
    dates = parse_time(
        arguments.time or [arguments.start, arguments.stop], arguments.calendar
    )
    years = Instants(dates).years()

    def spread(count: int) -> Time:
        return Time(np.linspace(years.min(), years.max(), count), format="jyear")

    if arguments.tolerance is None:
        times = dates if arguments.time else spread(11)
        table = lab.compare(arguments.models, times, arguments.reference)
        table.replace_column("time", Instants(table["time"]).years())
        table.rename_column("time", "year")
        table["year"].format = ".1f"
        title = f"Differences from {table.meta['reference']}"
    else:
        try:
            tolerance = u.Quantity(arguments.tolerance).to(u.mas)
        except (TypeError, ValueError):
            raise InputError(
                f"--tolerance {arguments.tolerance!r} is not an angle such as '1 mas'."
            ) from None
        table = lab.years_within(arguments.models, tolerance, arguments.reference)
        table["first_year"].info.format = table["last_year"].info.format = ".1f"
        title = f"Years within {arguments.tolerance} of {table.meta['reference']}"

    if arguments.plot:
        with _figure(arguments) as figure:
            curves = lab.compare(arguments.models, spread(1000), arguments.reference)
            lab.plot_comparison(curves, "rotation", ax=figure.subplots())
    print(title)
    _show(table)


def vlbi(arguments: argparse.Namespace) -> None:
    """Judge precession models by the celestial pole that VLBI observes."""
    check_destination(arguments.plot, arguments.overwrite)
    start, stop = (
        None if text is None else parse_time(text, arguments.calendar)
        for text in (arguments.start, arguments.stop)
    )
    series = [
        lab.pole_offsets(name, arguments.nutation, start, stop, arguments.reference)
        for name in arguments.precession
    ]
    fits = [lab.fit_offsets(offsets, arguments.fit) for offsets in series]
    if arguments.plot:
        with _figure(arguments) as figure:
            figure.set_size_inches(10, 3.2 * len(series))
            panels = figure.subplots(len(series), 2, squeeze=False)
            for row, offsets, fit in zip(panels, series, fits, strict=True):
                for ax, component in zip(row, ("dX", "dY"), strict=True):
                    lab.plot_pole_offsets(offsets, fit, component, ax=ax)

    def labelled(tables: list[QTable]) -> Table:
        parts = [
            hstack(
                [
                    Table({"model": [str(table.meta["precession"])] * len(table)}),
                    QTable(table.columns),
                ]
            )
            for table in tables
        ]
        return vstack(parts)

    time = series[0]["time"]
    print(
        f"Observed minus model, IERS C04 from {time[0].iso[:10]} to "
        f"{time[-1].iso[:10]}, read as offsets from {series[0].meta['reference']}"
    )
    _show(labelled([lab.offset_statistics(offsets) for offsets in series]))
    print(
        "\nFit, with t in centuries. The errors are too small, as daily values are "
        "correlated."
    )
    _show(labelled(fits)["model", "term", "dX", "dX_error", "dY", "dY_error"])


def _show(table: Table) -> None:
    for column in table.itercols():
        if column.dtype.kind == "f" and column.info.format is None:
            column.info.format = ".3f"
    table.pprint_all(
        align=["<" if c.dtype.kind == "U" else ">" for c in table.itercols()]
    )


@contextmanager
def _figure(arguments: argparse.Namespace) -> Iterator[Any]:
    figure = require("matplotlib.figure", "lab").Figure(layout="constrained")
    yield figure
    kind = Path(arguments.plot).suffix.removeprefix(".") or "png"
    with atomic_file(arguments.plot, arguments.overwrite) as path:
        figure.savefig(path, format=kind, dpi=200)
