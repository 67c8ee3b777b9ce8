"""Figures of the lab's results."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.table import QTable
from astropy.time import Time

from .._core import Array, Components, choose, require
from ..precession import ECLIPTIC_J2000, Precession, get_precession
from ..timescales import as_time
from ._offset_fits import design_matrix
from ._offsets import tt_days, usable_rows

__doctest_requires__ = {"*": ["matplotlib"]}

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DISTANCES = {
    "pole": "Distance between the poles",
    "equinox": "Distance between the equinoxes",
    "rotation": "Rotation between the frames",
}
# Lines differ in more than colour, for print.
_LINE_STYLES = ("-", "--", "-.", ":")


def _axes(ax: "Axes | None") -> "Axes":
    if ax is None:
        _, ax = require("matplotlib.pyplot", "lab").subplots(layout="constrained")
    assert ax is not None
    return ax


def _years(time: Time) -> Array:
    return 2000 + tt_days(time) / erfa.DJY


def plot_comparison(
    comparison: QTable,
    column: str = "pole",
    *,
    unit: Any = u.mas,
    ax: "Axes | None" = None,
) -> "Axes":
    """Plot the differences between models against time.

    Parameters
    ----------
    comparison : `~astropy.table.QTable`
        From `compare`.
    column : str, optional
        The difference to show. Distances that span decades get a logarithmic axis.
    unit : unit-like, optional
        The angular unit of the vertical axis.
    ax : `matplotlib.axes.Axes`, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    `matplotlib.axes.Axes`

    Examples
    --------
    >>> from astroprec import lab
    >>> ax = lab.plot_comparison(lab.compare("LC", ["J1900", "J2000", "J2100"]))
    >>> ax.get_ylabel()
    'Distance between the poles (mas)'
    """
    if column not in (columns := comparison.colnames[2:]):
        raise ValueError(f"column must be one of {', '.join(columns)}, not {column!r}.")
    ax = _axes(ax)
    years, values = _years(comparison["time"]), comparison[column].to_value(unit)
    for model, style in zip(dict.fromkeys(comparison["model"]), cycle(_LINE_STYLES)):
        (rows,) = np.nonzero(comparison["model"] == model)
        rows = rows[np.argsort(years[rows])]
        marker = "o" if len(rows) < 10 else ""
        ax.plot(years[rows], values[rows], marker + style, label=model)

    positive = np.asarray(values[values > 0])
    if column in _DISTANCES and positive.size:
        low = np.percentile(positive, 2)
        if positive.max() > 300 * low:
            ax.set_yscale("log")
            # Where two models cross, the difference dips without limit.
            ax.set_ylim(low / 3, positive.max() * 3)
    label = _DISTANCES.get(column, f"Difference in {column}")
    ax.set(xlabel="Year", ylabel=f"{label} ({u.Unit(unit):unicode})")
    ax.margins(x=0)
    ax.grid(alpha=0.3)
    ax.legend(title=f"Against {comparison.meta['reference']}")
    return ax


def plot_pole_offsets(
    offsets: QTable,
    fits: QTable | Sequence[QTable] = (),
    component: str = "dX",
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Plot pole offsets, their yearly weighted means, and curves fitted to them.

    Parameters
    ----------
    offsets : `~astropy.table.QTable`
        From `pole_offsets`.
    fits : `~astropy.table.QTable` or list of them, optional
        From `fit_offsets`.
    component : {"dX", "dY"}, optional
        The offset to show. The axis spans the central 98% of the points.
    ax : `matplotlib.axes.Axes`, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    `matplotlib.axes.Axes`

    Examples
    --------
    >>> from astroprec import lab
    >>> offsets = lab.pole_offsets("IAU2006", start="2000-01-01")
    >>> ax = lab.plot_pole_offsets(offsets, lab.fit_offsets(offsets, "parabola"))
    >>> ax.get_ylabel()
    'dX, observed − IAU2006 (mas)'
    """
    row, component = choose(component, {"dX": (0, "dX"), "dY": (1, "dY")}, "component")
    rows = usable_rows(offsets, "offsets")
    years, observed = _years(rows.time), rows.offsets[row]
    weights = rows.errors[row] ** -2.0
    ax = _axes(ax)
    ax.axhline(0, color="0.3", linewidth=0.6)
    ax.plot(
        years, observed, ".", color="0.75", markersize=1.5, rasterized=True, zorder=1
    )

    _, bins = np.unique(np.floor(years), return_inverse=True)
    total_weights = np.bincount(bins, weights)
    mean_years = np.bincount(bins, weights * years) / total_weights
    means = np.bincount(bins, weights * observed) / total_weights
    ax.plot(mean_years, means, "o", color="black", markersize=3, label="yearly mean")

    grid = np.linspace(years.min(), years.max(), 400)
    if isinstance(fits, QTable):
        fits = [fits]
    for fit, style in zip(fits, cycle(_LINE_STYLES)):
        terms = design_matrix(fit["term"], (grid - 2000) / 100)
        curve = terms @ fit[component].to_value(u.mas)
        ax.plot(grid, curve, style, label=fit.meta.get("form"))

    low, high = np.percentile(observed, [1, 99])
    if high > low:
        ax.set_ylim(low - 0.1 * (high - low), high + 0.1 * (high - low))
    model = offsets.meta.get("precession", "model")
    ax.set(xlabel="Year", ylabel=f"{component}, observed − {model} (mas)")
    ax.margins(x=0)
    ax.legend(ncols=2, fontsize="small", loc="lower right")
    return ax


def plot_pole_path(
    stars: SkyCoord | None = None,
    names: Sequence[str] | None = None,
    *,
    magnitudes: Any = None,
    start: Any = "J-11000",
    stop: Any = "J15000",
    precession: str | Precession = "Vondrak2011",
    south: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Chart the path of the mean celestial pole among stars.

    The chart is stereographic, about the J2000 ecliptic pole, as seen from the Earth.

    Parameters
    ----------
    stars : `~astropy.coordinates.SkyCoord`, optional
        Drawn where they are given; use `~astroprec.propagate` for another date.
    names : list of str, optional
        A label for each star; an empty one is skipped.
    magnitudes : array-like, optional
        Sets the size of each star.
    start, stop : `~astropy.time.Time` or what it accepts, optional
        The ends of the path.
    precession : str or `~astroprec.Precession`, optional
        The model.
    south : bool, optional
        Chart the south pole.
    ax : `matplotlib.axes.Axes`, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    `matplotlib.axes.Axes`

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> from astroprec import lab
    >>> stars = SkyCoord([37.95, 279.23], [89.26, 38.78], unit="deg")
    >>> ax = lab.plot_pole_path(stars, ["Polaris", "Vega"])
    >>> ax.lines[0].get_label()
    'Vondrak2011 pole'
    """
    model = get_precession(precession)
    side = -1 if south else 1
    first, last = sorted(
        float(_years(as_time(*end))) for end in ((start, "start"), (stop, "stop"))
    )
    if stars is not None and names is not None and len(names) != stars.size:
        raise ValueError(f"There are {len(names)} names for {stars.size} stars.")

    def project(vectors: Array) -> Array:
        """Return the chart's x and y, in degrees, for ICRS unit vectors."""
        x, y, z = ECLIPTIC_J2000 @ vectors.reshape(-1, 3).T
        return np.degrees(2 * np.array([-side * x, y]) / np.maximum(1 + side * z, 1e-9))

    ax = _axes(ax)
    # The path is computed for the round years that get a label, and then densely.
    ticks = require("matplotlib.ticker", "lab").MaxNLocator(14, steps=[1, 2, 5, 10])
    marked = [year for year in ticks.tick_values(first, last) if first <= year <= last]
    years = np.r_[marked, np.linspace(first, last, 1000)]
    path = project(side * model.matrix(Time(years, format="jyear"))[:, 2])
    ax.plot(*path[:, len(marked) :], color="C0", label=f"{model} pole")
    ax.plot(*path[:, : len(marked)], "o", color="C0", markersize=3)
    for year, place in zip(marked, path.T, strict=False):
        inward = -place / np.hypot(*place)
        ax.annotate(
            f"{year:g}".replace("-", "−"),
            place,
            inward * (22, 11),
            textcoords="offset points",
            ha="center",
            va="center",
            color="C0",
            fontsize="small",
        )
    reach = 1.35 * np.abs(path).max()
    if stars is not None:
        lon, lat = Components.of(stars.icrs.data).angles()[:2]
        places = project(erfa.s2c(*np.broadcast_arrays(lon, lat)))
        _draw_stars(ax, places, names, magnitudes, reach)
    ax.plot(0, 0, "+", color="0.4")
    label = "Degrees from the ecliptic pole (stereographic)"
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xlabel=label)
    return ax


def _draw_stars(
    ax: "Axes",
    places: Array,
    names: Sequence[str] | None,
    magnitudes: Any,
    reach: float,
) -> None:
    sizes: Any = 20
    if magnitudes is not None:
        sizes = 90 * 0.45 ** np.asarray(magnitudes).clip(-1)
    ax.scatter(places[0], places[1], s=sizes, color="black", linewidths=0, zorder=3)
    if names is None:
        return
    for name, place in zip(names, places.T, strict=True):
        if name and np.abs(place).max() < reach:
            # A name goes on the side away from the centre, where the years are not.
            outward = np.where(place < 0, -1, 1)
            ax.annotate(
                name,
                place,
                tuple(4 * outward),
                textcoords="offset points",
                ha="right" if outward[0] < 0 else "left",
                va="top" if outward[1] < 0 else "bottom",
            )
