"""The commands that report on the models."""

import argparse

import astropy.units as u
import numpy as np
from astropy.table import QTable, Table, hstack, vstack
from astropy.time import Time

from .. import lab
from .._core import as_quantity, is_number
from ..orientation import available_models
from ..timescales import Instants, parse_time
from ._output import check_destination, new_figure, show_table


def models(arguments: argparse.Namespace) -> None:
    """List the precession and nutation models."""
    show_table(available_models())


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
        if is_number(arguments.tolerance):
            raise ValueError(
                f"--tolerance {arguments.tolerance!r} is not an angle such as '1 mas'; "
                "give its unit."
            )
        tolerance = as_quantity(arguments.tolerance, u.mas, "tolerance")
        table = lab.years_within(arguments.models, tolerance, arguments.reference)
        table["first_year"].info.format = table["last_year"].info.format = ".1f"
        title = f"Years within {arguments.tolerance} of {table.meta['reference']}"

    if arguments.plot:
        with new_figure(arguments.plot, arguments.overwrite) as figure:
            curves = lab.compare(arguments.models, spread(1000), arguments.reference)
            lab.plot_comparison(curves, "rotation", ax=figure.subplots())
    print(title)
    show_table(table)


def _stacked(tables: list[QTable]) -> Table:
    """Put tables under each other, with a first column that names each one's model."""
    parts = []
    for table in tables:
        names = Table({"model": [str(table.meta["precession"])] * len(table)})
        # A new table has no meta, which vstack could not merge.
        parts.append(hstack([names, QTable(table.columns)]))
    return vstack(parts)


def vlbi(arguments: argparse.Namespace) -> None:
    """Judge precession models by the celestial pole that VLBI observes."""
    check_destination(arguments.plot, arguments.overwrite)
    start = stop = None
    if arguments.start is not None:
        start = parse_time(arguments.start, arguments.calendar)
    if arguments.stop is not None:
        stop = parse_time(arguments.stop, arguments.calendar)
    series = [
        lab.pole_offsets(name, arguments.nutation, start, stop, arguments.reference)
        for name in arguments.precession
    ]
    fits = [lab.fit_offsets(offsets, arguments.fit) for offsets in series]
    if arguments.plot:
        with new_figure(arguments.plot, arguments.overwrite) as figure:
            figure.set_size_inches(10, 3.2 * len(series))
            panels = figure.subplots(len(series), 2, squeeze=False)
            for row, offsets, fit in zip(panels, series, fits, strict=True):
                for ax, component in zip(row, ("dX", "dY"), strict=True):
                    lab.plot_pole_offsets(offsets, fit, component, ax=ax)

    time = series[0]["time"]
    print(
        f"Observed minus model, IERS C04 from {time[0].iso[:10]} to "
        f"{time[-1].iso[:10]}, read as offsets from {series[0].meta['reference']}"
    )
    show_table(_stacked([lab.offset_statistics(offsets) for offsets in series]))
    print(
        "\nFit, with t in centuries. The errors are too small, as daily values are "
        "correlated."
    )
    show_table(_stacked(fits)["model", "term", "dX", "dX_error", "dY", "dY_error"])
