"""The ``date`` command."""

import argparse
import math

import astropy.units as u
import numpy as np

from .. import sky
from .._core import as_quantity
from ..catalogues import matching_names
from ._observations import open_observations, read_angles
from ._output import check_destination, new_figure, show_table
from ._sky import two_years
from ._star_names import read_star_names
from ._terminal import note, printable


def date(arguments: argparse.Namespace) -> None:
    """Find the year in which a table's positions of stars were observed."""
    check_destination(arguments.plot, arguments.overwrite)
    cells = open_observations(arguments)
    angles = read_angles(cells, arguments)
    names = read_star_names(cells, arguments, "are left out")
    is_known = names != ""

    keywords = {name: degrees[is_known] * u.deg for name, degrees in angles.items()}
    keywords["precession"] = arguments.precession
    if arguments.years:
        keywords["years"] = two_years(arguments.years)
    if arguments.error and (column := matching_names(cells.names, arguments.error)):
        keywords["error"] = cells.degrees(column[0], in_hours=False)[is_known] * u.deg
    elif arguments.error:
        keywords["error"] = as_quantity(arguments.error, u.deg, "--error")

    if arguments.plot:
        with new_figure(arguments.plot, arguments.overwrite) as figure:
            fit = sky.fit_epoch(names[is_known], ax=figure.subplots(), **keywords)
    else:
        fit = sky.fit_epoch(names[is_known], **keywords)

    note(f"precession: {fit.meta['precession']}")
    if "lon" in angles or "ra" in angles:
        note("an error in all the longitudes would shift the date: 1 deg is 72 years")
    decimals = _decimals_to_show(fit.meta["year_error"], at_least=1)
    # The year is named after the rounded number, so that the two agree.
    year, error = round(fit.meta["year"], decimals), fit.meta["year_error"]
    numbers = f"{year:z.{decimals}f} +/- {error:.{decimals}f}"
    print(f"Observed in {_year_name(year)} ({numbers})")

    decimals = _decimals_to_show(fit.meta["rms"].value, at_least=3)
    print(
        f"{len(fit)} stars, of which {np.sum(fit['outlier'])} are outliers; the "
        f"residuals that were used have an rms of {fit.meta['rms']:.{decimals}f}\n"
    )
    for name in angles:
        fit[f"{name}_residual"].info.format = f".{decimals}f"
    fit["star"] = [printable(name) for name in fit["star"]]
    show_table(fit)


def _decimals_to_show(error: float, at_least: int) -> int:
    """Return how many decimals give an error two figures."""
    return max(1 - math.floor(math.log10(error or 1)), at_least)


def _year_name(year: float) -> str:
    whole = math.floor(year)
    return f"AD {whole}" if whole > 0 else f"{1 - whole} BCE"
