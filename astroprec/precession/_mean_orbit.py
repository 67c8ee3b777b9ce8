"""The Earth's mean orbit and pole over two million years, from our own integration.

``data/README.txt`` says how the tables were made.
"""

from functools import cache
from importlib import resources

import erfa
import numpy as np

from .._core import Array, smooth_step
from ..evaluation import EvenTable
from ._geometry import ECLIPTIC_J2000, poles_from_axes

ROW_CENTURIES, SIDEREAL_YEAR = 2.0, 365.256363004
# Centuries from J2000: IAU 2006 holds to the first, and has faded out by the second.
IAU2006_CENTURIES, _JOIN_END = 10.0, 16.0


@cache
def _rows(name: str) -> Array:
    with (resources.files(__package__) / f"data/{name}.npy").open("rb") as file:
        return np.load(file)


@cache
def mean_elements() -> EvenTable:
    """Return k, h, q, p and the mean longitude's lead, as functions of centuries."""
    return EvenTable.of_rows(_rows("orbit"), ROW_CENTURIES)


def orbit_axes(q: Array, p: Array) -> Array:
    """Return the orbit's origin of longitudes, the axis 90 degrees on, and its pole."""
    c = np.sqrt(1 - p * p - q * q)
    rows = [
        [1 - 2 * p * p, 2 * p * q, -2 * p * c],
        [2 * p * q, 1 - 2 * q * q, 2 * q * c],
        [2 * p * c, -2 * q * c, 2 * c * c - 1],
    ]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1)) @ ECLIPTIC_J2000


def pole_table(equator: Array) -> EvenTable:
    """Return X and Y of both poles, given the equator's for each row."""
    q, p = _rows("orbit")[:, 2:4].T
    return EvenTable.of_rows(np.c_[equator, orbit_axes(q, p)[:, 2, :2]], ROW_CENTURIES)


def tabulated_poles(table: EvenTable, t: Array) -> Array:
    """Return the two poles in a `pole_table`, along a first axis."""
    poles, xy = np.empty((2, *t.shape, 3)), table(t)
    poles[..., 0], poles[..., 1] = x, y = xy[::2], xy[1::2]
    poles[..., 2] = np.sqrt(1 - x * x - y * y)
    return poles


@cache
def _default_poles() -> EvenTable:
    return pole_table(_rows("pole"))


def iau2006_share(t: Array) -> Array:
    """Return the weight of IAU 2006 in the Integrated model."""
    return 1 - smooth_step(np.abs(t), IAU2006_CENTURIES, _JOIN_END)


def integrated_poles(t: Array) -> Array:
    """Return the Integrated model's two poles, along a first axis."""
    near = np.flatnonzero(np.abs(t) < _JOIN_END)
    if (np.abs(t) <= IAU2006_CENTURIES).all():
        poles = np.zeros((2, *t.shape, 3))
    else:
        poles = tabulated_poles(_default_poles(), t)
    if len(near):
        date = erfa.DJ00, t[near] * erfa.DJC
        iau = poles_from_axes(erfa.ufunc.pmat06(*date), erfa.ufunc.obl06(*date))
        step = (1 - iau2006_share(t[near]))[:, np.newaxis] * (poles[:, near] - iau)
        poles[:, near] = erfa.ufunc.pn(iau + step)[1]
    return poles
