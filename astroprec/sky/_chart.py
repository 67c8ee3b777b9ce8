"""A chart of the sky over a place."""

from typing import TYPE_CHECKING, Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import UnitSphericalRepresentation

from .._core import Array, Components, require
from ..ephemeris import body_error_in_ut
from ..precession import Precession, mean_axes
from ..stars import (
    figure_lines,
    in_greek,
    labels,
    magnitudes_at,
    rows_brighter,
    star_rows,
    stars_at,
)
from ..timescales import Instants, format_time, parse_time
from ._chart_names import Mark, write_names
from ._observer import PRESSURE, TEMPERATURE, Observer, Skyline
from ._targets import icrs_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The bodies that the eye can see, with their sizes in points and their colours
_BODIES = {
    "sun": (15, "gold"),
    "moon": (13, "silver"),
    "mercury": (6, "tan"),
    "venus": (9, "khaki"),
    "mars": (7, "tomato"),
    "jupiter": (8, "orange"),
    "saturn": (7, "goldenrod"),
}
# A body whose position has a larger error than this, in arcseconds, is left out.
_LARGEST_BODY_ERROR = 3 * 3600
_NAMED_STARS = 25
# Two stars look like one if they are this close, in radii of the chart.
_SAME_DOT = 0.002
# A pole star is within this distance of the pole, in radii of the chart, and so bright.
_POLE_STAR_DISTANCE, _POLE_STAR_MAGNITUDE = 0.06, 3.8
# Every line of today's figures is shorter. A longer one leads to a star that has left.
_LONGEST_FIGURE_LINE = np.radians(30)
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


class _View(NamedTuple):
    """The sky from one place at one moment, on a chart whose horizon has radius 1."""

    instants: Instants
    observer: Observer
    skyline: Skyline

    def project(self, target: Any) -> Array:
        """Return x and y for a body's name or ICRS data; NaN below the horizon."""
        azimuth, true_altitude, _ = self.observer.look(
            target, self.instants.tt, "horizon"
        )
        altitude = self.skyline.apparent(true_altitude)
        # The margin keeps the Sun and Moon until their upper limbs have set.
        radius = np.where(altitude > -0.005, np.tan(np.pi / 4 - altitude / 2), np.nan)
        return radius * np.array([-np.sin(azimuth), np.cos(azimuth)])

    def project_vectors(self, vectors: Array) -> Array:
        """Return x and y for vectors in the ICRS."""
        return self.project(UnitSphericalRepresentation(*(erfa.c2s(vectors) << u.rad)))

    def star_vectors(self, rows: Array) -> Array:
        """Return the directions of bright stars at that moment, in the ICRS."""
        data = icrs_data(stars_at(rows), self.instants.time)
        return erfa.s2c(*Components.of(data).angles())


def plot_sky(
    time: Any,
    location: Any,
    *,
    max_magnitude: float = 4.8,
    names: Any = (),
    figures: bool = True,
    pressure: u.Quantity = PRESSURE,
    temperature: u.Quantity = TEMPERATURE,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
    ephemeris: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the sky as seen lying down: north at the top and east on the left.

    The projection is stereographic. A dashed line is the ecliptic, and a cross the
    celestial pole. A body that may be 3° off is left out, and named below the chart.
    The stars have the positions and magnitudes of that date.

    Parameters
    ----------
    time : `~astropy.time.Time` or text for `~astroprec.parse_time`
        One moment.
    location : `~astropy.coordinates.EarthLocation` or text
        One place.
    max_magnitude : float, optional
        The faintest stars to draw.
    names : str or list of str, optional
        Stars to label, beside the brightest.
    figures : bool, optional
        Whether to join the stars into today's constellations. A line that the stars'
        motions have stretched beyond 30° is dotted.
    pressure, temperature : `~astropy.units.Quantity`, optional
        For :ref:`refraction`.
    precession, delta_t, ephemeris : optional
        As everywhere in `astroprec.sky`.
    ax : `matplotlib.axes.Axes`, optional
        Where to draw; not polar axes. The default is a new figure.

    Returns
    -------
    `matplotlib.axes.Axes`

    Examples
    --------
    >>> from astroprec import sky
    >>> ax = sky.plot_sky("2560 BCE-06-21 22:00", "29.98N 31.13E", names="Thuban")
    >>> ax.get_title()
    '2560 BCE-06-21 22:00 UT, at 29.98° N, 31.13° E'
    """
    instants = Instants(parse_time(time), delta_t=delta_t)
    skyline = Skyline(location, pressure, temperature)
    if instants.shape or skyline.shape:
        raise ValueError("plot_sky draws one time and one place; call it for each.")
    observer = Observer.at(instants, skyline.location, precession, ephemeris)
    if ax is None:
        pyplot = require("matplotlib.pyplot", "lab")
        _, ax = pyplot.subplots(figsize=(7, 7.5), layout="constrained")
    assert ax is not None

    view = _View(instants, observer, skyline)
    wanted = star_rows(names)
    rows = np.union1d(rows_brighter(max_magnitude, float(instants.years())), wanted)
    _draw_rim(ax)
    poles = _draw_ecliptic_and_poles(ax, view)
    if figures:
        _draw_figures(ax, view, rows)
    body_marks, uncertain_bodies = _draw_bodies(ax, view)
    star_marks = _draw_stars(ax, view, rows, wanted, poles)
    _write_captions(ax, view, uncertain_bodies)
    write_names(ax, body_marks + star_marks)
    return ax


def _draw_rim(ax: "Axes") -> None:
    """Draw the horizon with its compass points, and two circles of altitude."""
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


def _draw_ecliptic_and_poles(ax: "Axes", view: _View) -> Array:
    """Draw them, and return x and y of the two celestial poles."""
    matrix, obliquity = mean_axes(*view.instants.tt, view.observer.models[0])
    circle = erfa.s2c(np.linspace(0, erfa.D2PI, 721), 0) @ erfa.rx(obliquity, matrix)
    ax.plot(*view.project_vectors(circle), "--", color="darkgoldenrod", linewidth=0.7)
    poles = view.project_vectors(np.array([matrix[2], -matrix[2]]))
    ax.plot(*poles, "+", color="tab:red", markersize=11, markeredgewidth=0.8, zorder=4)
    return poles


def _draw_figures(ax: "Axes", view: _View, rows: Array) -> None:
    """Draw those lines of the constellations that join two of the stars in ``rows``."""
    lines = figure_lines()
    ends = view.star_vectors(lines[np.isin(lines, rows).all(axis=1)])
    start, stop = ends[:, :1], ends[:, 1:]
    is_short = erfa.sepp(start, stop).ravel() < _LONGEST_FIGURE_LINE

    # Points along each great circle let a line bend, and stop at the horizon.
    fraction = np.linspace(0, 1, 40)[:, np.newaxis]
    points = view.project_vectors(start + fraction * (stop - start))
    points[:, np.hypot(*points) > 1] = np.nan
    for is_chosen, style, alpha in ((is_short, "-", 0.7), (~is_short, ":", 0.4)):
        # A NaN after each line lifts the pen.
        x, y = np.insert(points[:, is_chosen], len(fraction), np.nan, axis=-1)
        ax.plot(
            x.ravel(),
            y.ravel(),
            style,
            color="steelblue",
            linewidth=0.7,
            alpha=alpha,
            zorder=0.5,
            label="_figures",
        )


def _draw_bodies(ax: "Axes", view: _View) -> tuple[list[Mark], list[str]]:
    """Draw the Sun, Moon and planets. Return their marks, and the names left out."""
    marks, uncertain = [], []
    for body, (size, colour) in _BODIES.items():
        error = body_error_in_ut(body, view.instants, view.observer.ephemeris)
        if error > _LARGEST_BODY_ERROR:
            uncertain.append(body.title())
            continue
        place = view.project(body)
        if np.isfinite(place).all():
            ax.plot(*place, "o", ms=size, color=colour, mec="black", mew=0.5, zorder=3)
            marks.append(Mark(body.title(), place, size, "darkred"))
    return marks, uncertain


def _draw_stars(
    ax: "Axes", view: _View, rows: Array, wanted: Array, poles: Array
) -> list[Mark]:
    """Draw the stars. Return their marks, with the most important names first."""
    places = view.project_vectors(view.star_vectors(rows))
    magnitudes = magnitudes_at(rows, view.instants.years())
    brightest_first = np.argsort(magnitudes, kind="stable")
    shown = brightest_first[np.isfinite(places[0, brightest_first])]
    rows, places, magnitudes = rows[shown], places[:, shown], magnitudes[shown]
    sizes = 8.5 * 0.69 ** magnitudes.clip(-0.7)
    ax.scatter(places[0], places[1], s=sizes**2, color="black", linewidths=0)

    # The pole that is below the horizon is NaN, which fmin ignores.
    from_pole = np.fmin.reduce(np.hypot(*(places[:, None] - poles[..., None])), axis=0)
    is_near_pole = from_pole < _POLE_STAR_DISTANCE
    pole_stars = np.flatnonzero(is_near_pole & (magnitudes < _POLE_STAR_MAGNITUDE))[:2]
    brightest = []
    for i in np.arange(min(len(rows), _NAMED_STARS)):
        # The fainter star of a close pair is hidden, so its name would mislead.
        from_brighter = np.hypot(*(places[:, :i] - places[:, [i]]))
        if not (from_brighter < _SAME_DOT).any():
            brightest.append(i)
    marks = []
    for i in (*np.flatnonzero(np.isin(rows, wanted)), *pole_stars, *brightest):
        # A name keeps clear of the pole's cross.
        size = 13 if from_pole[i] < 0.025 else sizes[i]
        marks.append(Mark(in_greek(labels()[rows[i]]), places[:, i], size, "navy"))
    # The other bright stars get no name, but must not be covered by one.
    for i in np.flatnonzero(sizes > 3):
        marks.append(Mark("", places[:, i], sizes[i], ""))
    return marks


def _write_captions(ax: "Axes", view: _View, uncertain_bodies: list[str]) -> None:
    lon, lat = view.skyline.location.lon.deg, view.skyline.location.lat.deg
    latitude = f"{abs(lat):.2f}° {'S' if lat < 0 else 'N'}"
    longitude = f"{abs(lon):.2f}° {'W' if lon < 0 else 'E'}"
    to_the_minute = str(format_time(view.instants.time))[:-3]
    ax.set_title(f"{to_the_minute} UT, at {latitude}, {longitude}")
    caption = f"Precession: {view.observer.models[0]}"
    if uncertain_bodies:
        caption += f"\nToo uncertain to draw: {', '.join(uncertain_bodies)}"
    ax.set_xlabel(caption, fontsize=8, color="dimgray")
