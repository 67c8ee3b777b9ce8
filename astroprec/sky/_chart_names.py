"""Writing names on a chart so that they cover nothing else."""

from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core import Array, require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BACKGROUND = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.3}


class Mark(NamedTuple):
    """Something that has been drawn. Its name is empty if none is to be written."""

    name: str
    place: Array  # x and y
    size: float  # in points
    colour: str  # of the name


def write_names(ax: "Axes", marks: list[Mark]) -> None:
    """Write each name beside its mark, in order. One that has no room is left out."""
    # Sizes in pixels are known only after the figure has been laid out.
    ax.figure.canvas.draw()
    make_box = require("matplotlib.transforms", "lab").Bbox.from_bounds
    taken = [text.get_window_extent() for text in ax.texts]
    for mark in marks:
        pixels = mark.size * ax.figure.dpi / 72
        corner = ax.transData.transform(mark.place) - pixels / 2
        taken.append(make_box(*corner, pixels, pixels))

    written = set()
    for mark in marks:
        if mark.name and mark.name not in written:
            _write_name(ax, mark, taken)
            written.add(mark.name)


def _write_name(ax: "Axes", mark: Mark, taken: list[Any]) -> None:
    """Write the name on the first free side of its mark, and add it to ``taken``."""
    x, y = mark.place
    # The side towards the centre comes first, so that the name stays inside the rim.
    x_sides = (-1, 1) if x > 0 else (1, -1)
    y_sides = (0, -1, 1) if y > 0 else (0, 1, -1)
    for y_side, x_side in product(y_sides, x_sides):
        text = ax.annotate(
            mark.name,
            (x, y),
            (x_side * (mark.size / 2 + 3), y_side * (mark.size / 2 + 4)),
            textcoords="offset points",
            ha="left" if x_side > 0 else "right",
            va="center",
            size=8,
            color=mark.colour,
            bbox=_BACKGROUND,
        )
        box = text.get_window_extent()
        if box.count_overlaps(taken):
            text.remove()
            continue
        taken.append(box)
        if y_side:
            # A name above or below its mark could seem a neighbour's, so join the two.
            near_edge = box.x0 if x_side > 0 else box.x1
            end = ax.transData.inverted().transform((near_edge, np.mean(box.intervaly)))
            ax.plot([x, end[0]], [y, end[1]], color=mark.colour, linewidth=0.4)
        return
