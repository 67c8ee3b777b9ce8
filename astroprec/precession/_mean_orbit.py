"""The Earth's mean orbit and pole over two million years, from our own integration.

``data/README.txt`` says how the tables were made. The orbit is given by equinoctial
elements, which refer to the ecliptic and equinox of J2000::

    k = e cos(longitude of perihelion)    q = sin(i/2) cos(longitude of the node)
    h = e sin(longitude of perihelion)    p = sin(i/2) sin(longitude of the node)

Throughout, t is in Julian centuries from J2000.
"""

from functools import cache
from importlib import resources

import erfa
import numpy as np

from .._core import Array, smooth_step
from ..evaluation import EvenTable
from ._geometry import ECLIPTIC_J2000, poles_from_axes

# The time between the rows of the data files
ROW_CENTURIES = 2.0
# In days. The files give the mean longitude less one turn in this time.
SIDEREAL_YEAR = 365.256363004
# The Integrated model is IAU 2006 up to this many centuries from J2000. It then changes
# over smoothly, and beyond _JOIN_END_CENTURIES it is the integration alone.
IAU2006_CENTURIES = 10.0
_JOIN_END_CENTURIES = 16.0


@cache
def _rows(name: str) -> Array:
    """Load the data file "orbit" or "pole"."""
    with (resources.files(__package__) / f"data/{name}.npy").open("rb") as file:
        return np.load(file)


@cache
def mean_elements() -> EvenTable:
    """Return the function of t that gives k, h, q, p and the mean longitude.

    The mean longitude is in radians, less one turn in each `SIDEREAL_YEAR`.
    """
    return EvenTable.of_rows(_rows("orbit"), ROW_CENTURIES)


def orbit_axes(q: Array, p: Array) -> Array:
    """Return the matrix from the ICRS to the axes of the orbit.

    Its rows are the direction in the orbit's plane from which longitudes are counted,
    the direction 90 degrees further along, and the orbit's pole.
    """
    c = np.sqrt(1 - p * p - q * q)  # cos(i/2)
    rows = [
        [1 - 2 * p * p, 2 * p * q, -2 * p * c],
        [2 * p * q, 1 - 2 * q * q, 2 * q * c],
        [2 * p * c, -2 * q * c, 2 * c * c - 1],
    ]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1)) @ ECLIPTIC_J2000


def pole_table(equator: Array) -> EvenTable:
    """Return a table of ICRS X and Y, for the equator's pole and then the ecliptic's.

    ``equator`` has the first pole's X and Y at the date of each row of the data files.
    """
    _, _, q, p, _ = _rows("orbit").T
    ecliptic = orbit_axes(q, p)[:, 2, :2]
    return EvenTable.of_rows(np.hstack([equator, ecliptic]), ROW_CENTURIES)


def tabulated_poles(table: EvenTable, t: Array) -> Array:
    """Read the two poles from a `pole_table`, as an array of shape (2, ..., 3)."""
    columns = table(t)
    x, y = columns[0::2], columns[1::2]
    poles = np.empty((2, *t.shape, 3))
    poles[..., 0] = x
    poles[..., 1] = y
    poles[..., 2] = np.sqrt(1 - x * x - y * y)
    return poles


@cache
def _default_pole_table() -> EvenTable:
    return pole_table(_rows("pole"))


def iau2006_share(t: Array) -> Array:
    """Return the weight of IAU 2006 in the Integrated model, from 1 down to 0."""
    return 1 - smooth_step(np.abs(t), IAU2006_CENTURIES, _JOIN_END_CENTURIES)


def integrated_poles(t: Array) -> Array:
    """Return the Integrated model's two poles, as an array of shape (2, len(t), 3)."""
    if (np.abs(t) <= IAU2006_CENTURIES).all():
        # The integration has no weight at these dates, so its files are not loaded.
        poles = np.zeros((2, *t.shape, 3))
    else:
        poles = tabulated_poles(_default_pole_table(), t)

    # Near J2000, take the weighted mean of those poles and IAU 2006's.
    near = np.flatnonzero(np.abs(t) < _JOIN_END_CENTURIES)
    if len(near):
        date = erfa.DJ00, t[near] * erfa.DJC
        iau2006 = poles_from_axes(erfa.ufunc.pmat06(*date), erfa.ufunc.obl06(*date))
        weight = 1 - iau2006_share(t[near])[:, np.newaxis]
        _, poles[:, near] = erfa.ufunc.pn(iau2006 + weight * (poles[:, near] - iau2006))
    return poles
