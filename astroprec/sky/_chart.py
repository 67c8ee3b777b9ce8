"""A chart of the sky over a place."""

from itertools import product
from typing import TYPE_CHECKING, Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation, UnitSphericalRepresentation

from .._core import Array, require
from ..ephemeris import body_error_in_ut
from ..precession import Precession, mean_axes
from ..stars import (
    in_greek,
    labels,
    magnitudes,
    rows_brighter,
    star_rows,
    stars_at,
)
from ..timescales import Instants, format_time, read_time
from ._observer import PRESSURE, TEMPERATURE, Observer, Skyline
from ._targets import icrs_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Those that the eye can see, with their sizes in points and colours
_BODIES = {
    "sun": (15, "gold"),
    "moon": (13, "silver"),
    "mercury": (6, "tan"),
    "venus": (9, "khaki"),
    "mars": (7, "tomato"),
    "jupiter": (8, "orange"),
    "saturn": (7, "goldenrod"),
}
# A body whose place is less sure than this, in arcseconds, is left out.
_LOST = 3 * 3600
_NAMED_STARS = 25
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def plot_sky(
    time: Any,
    location: EarthLocation,
    *,
    max_magnitude: float = 4.8,
    names: Any = (),
    pressure: u.Quantity = PRESSURE,
    temperature: u.Quantity = TEMPERATURE,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the sky as seen lying down: north at the top and east on the left.

    The projection is stereographic. A dashed line is the ecliptic, and a cross the
    celestial pole. A body that may be 3° off is left out, and named.

    Parameters
    ----------
    time : `~astropy.time.Time` or text for `~astroprec.parse_time`
        One moment.
    location : `~astropy.coordinates.EarthLocation`
        One place.
    max_magnitude : float, optional
        The faintest stars to draw.
    names : str or list of str, optional
        Stars to label, beside the brightest.
    pressure, temperature : `~astropy.units.Quantity`, optional
        For :ref:`refraction`.
    precession, delta_t : optional
        As everywhere in `astroprec.sky`.
    ax : `matplotlib.axes.Axes`, optional
        Where to draw; not polar axes. The default is a new figure.

    Returns
    -------
    `matplotlib.axes.Axes`
    """
    instants = Instants(read_time(time), delta_t=delta_t)
    skyline = Skyline(location, pressure, temperature)
    if instants.shape or skyline.shape:
        raise ValueError("plot_sky draws one time and one place; call it for each.")
    observer = Observer.at(instants, skyline.location, precession)
    if ax is None:
        pyplot = require("matplotlib.pyplot", "lab")
        _, ax = pyplot.subplots(figsize=(7, 7.5), layout="constrained")
    assert ax is not None

    def project(target: Any) -> Array:
        """Return x and y, which are NaN below the horizon."""
        azimuth, true, _ = observer.look(target, instants.tt, "horizon")
        altitude = skyline.apparent(true)
        radius = np.where(altitude > -0.005, np.tan(np.pi / 4 - altitude / 2), np.nan)
        return radius * np.array([-np.sin(azimuth), np.cos(azimuth)])

    _draw_rim(ax)
    matrix, obliquity = mean_axes(*instants.tt, observer.models[0])
    circle = erfa.s2c(np.linspace(0, erfa.D2PI, 721), 0) @ erfa.rx(obliquity, matrix)
    ecliptic, poles = (
        project(UnitSphericalRepresentation(*(erfa.c2s(vectors) << u.rad)))
        for vectors in (circle, np.array([matrix[2], -matrix[2]]))
    )
    ax.plot(*ecliptic, "--", color="darkgoldenrod", linewidth=0.7)
    ax.plot(*poles, "+", color="tab:red", markersize=11, markeredgewidth=0.8, zorder=4)

    marks: list[tuple[str, Array, float, str]] = []
    lost = []
    for body, (size, colour) in _BODIES.items():
        if body_error_in_ut(body, instants, observer.delta_t is not None) > _LOST:
            lost.append(body.title())
        elif np.isfinite(place := project(body)).all():
            ax.plot(
                *place,
                "o",
                markersize=size,
                color=colour,
                mec="black",
                mew=0.5,
                zorder=3,
            )
            marks.append((body.title(), place, size, "darkred"))

    rows = np.union1d(rows_brighter(max_magnitude), wanted := star_rows(names))
    rows = rows[np.argsort(magnitudes()[rows], kind="stable")]
    places = project(icrs_data(stars_at(rows), instants.time)).reshape(2, -1)
    rows, places = (each[..., np.isfinite(places[0])] for each in (rows, places))
    sizes = 8.5 * 0.69 ** magnitudes()[rows].clip(-0.7)
    ax.scatter(places[0], places[1], s=sizes**2, color="black", linewidths=0)
    from_pole = np.fmin.reduce(np.hypot(*(places[:, None] - poles[..., None])), axis=0)
    pole_stars = np.flatnonzero((from_pole < 0.06) & (magnitudes()[rows] < 3.8))[:2]
    named = (
        np.flatnonzero(np.isin(rows, wanted)),
        pole_stars,
        np.arange(len(rows))[:_NAMED_STARS],
    )
    for i in np.concatenate(named):
        # A name keeps clear of the pole's cross.
        size = 13 if from_pole[i] < 0.025 else sizes[i]
        marks.append((in_greek(labels()[rows[i]]), places[:, i], size, "navy"))

    lon, lat = skyline.location.lon.deg, skyline.location.lat.deg
    north, east = "NS"[int(lat < 0)], "EW"[int(lon < 0)]
    when = str(format_time(instants.time))[:-3]
    ax.set_title(f"{when} UT, at {abs(lat):.2f}° {north}, {abs(lon):.2f}° {east}")
    unknown = f"\nToo uncertain to draw: {', '.join(lost)}" if lost else ""
    ax.set_xlabel(
        f"Precession: {observer.models[0]}{unknown}", fontsize=8, color="dimgray"
    )
    # The brighter stars get no name, but must not be covered by one.
    marks += [("", places[:, i], sizes[i], "") for i in np.flatnonzero(sizes > 3)]
    _write_names(ax, marks)
    return ax


def _draw_rim(ax: "Axes") -> None:
    around = np.linspace(0, erfa.D2PI, 361)
    for altitude, colour in ((0, "black"), (30, "gainsboro"), (60, "gainsboro")):
        radius = np.tan(np.radians(45 - altitude / 2))
        ring = radius * np.cos(around), radius * np.sin(around)
        ax.plot(*ring, color=colour, linewidth=0.8, zorder=0)
    for name, azimuth in zip(_COMPASS, around[::45], strict=False):
        x, y = -1.06 * np.sin(azimuth), 1.06 * np.cos(azimuth)
        ax.text(x, y, name, ha="center", va="center", size=16 - 4 * len(name))
    ax.set(xlim=(-1.12, 1.12), ylim=(-1.12, 1.12), aspect="equal", xticks=[], yticks=[])
    ax.set_frame_on(False)


def _write_names(ax: "Axes", names: list[tuple[str, Array, float, str]]) -> None:
    """Put each name on a side of its mark where it covers no other, or leave it out."""
    ax.figure.canvas.draw()
    box = require("matplotlib.transforms", "lab").Bbox.from_bounds
    taken, written = [text.get_window_extent() for text in ax.texts], {""}
    for _, place, size, _ in names:
        width = size * ax.figure.dpi / 72
        taken.append(box(*(ax.transData.transform(place) - width / 2), width, width))
    for name, place, size, colour in names:
        # Towards the middle first, so that it stays inside the rim
        x_sides, y_sides = ([-1, 1] if part > 0 else [1, -1] for part in place)
        for y, x in product([0, *y_sides], x_sides) if name not in written else ():
            text = ax.annotate(
                name,
                (place[0], place[1]),
                (x * (size / 2 + 3), y * (size / 2 + 4)),
                textcoords="offset points",
                ha="left" if x > 0 else "right",
                va="center",
                size=8,
                color=colour,
                bbox={
                    "facecolor": "white",
                    "edgecolor": "none",
                    "alpha": 0.7,
                    "pad": 0.3,
                },
            )
            if not text.get_window_extent().count_overlaps(taken):
                taken.append(extent := text.get_window_extent())
                if y:
                    # Set off at a slant, it could be taken for a neighbour's.
                    edge = extent.x0 if x > 0 else extent.x1, np.mean(extent.intervaly)
                    end = ax.transData.inverted().transform(edge)
                    ax.plot(*np.c_[place, end], color=colour, linewidth=0.4)
                break
            text.remove()
        written.add(name)
