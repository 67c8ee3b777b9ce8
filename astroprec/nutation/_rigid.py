"""The rigid Earth's nutation, as a function of its obliquity and its flattening.

This is Eqs. 6 to 10 of Escapa et al. (2014). A term whose torque J changes slowly
integrates to exp(i argument) (J / (i n) + J' / n**2 - J'' / (i n**3)).
"""

from functools import cache, lru_cache
from typing import NamedTuple

import erfa
import numpy as np
from numpy.polynomial import polynomial

from .._core import Array
from ..evaluation import read_table
from ..precession import Precession, get_precession, mean_axes, published
from ._iau2000a import DELAUNAY

# The one large part of the precession that is not proportional to J2
_GEODESIC = 1.919883 * erfa.DAS2R
# Rounding in a model's coefficients leaves this much in the terms of its J2.
_J2_NOISE = 1e-8


class Harmonics(NamedTuple):
    """The terms of the torque, in radians and centuries."""

    multiples: Array  # of the Delaunay arguments
    torque: Array
    torque_rate: Array  # from the eccentricity of the Earth's orbit

    @property
    def speeds(self) -> Array:
        """The rates of the arguments."""
        return self.multiples @ DELAUNAY[:, 1]

    def integrated(self, torque: Array) -> Array:
        """Integrate polynomials of shape (term, power) times exp(i argument)."""
        total, term = 0j, torque.astype(complex)
        for _ in range(torque.shape[1]):
            term = term / (1j * self.speeds[:, np.newaxis])
            total = total + term
            term = -np.roll(term * np.arange(torque.shape[1]), -1, axis=1)
        return np.asarray(total)


@cache
def harmonics() -> Harmonics:
    """Return the harmonics that the package ships."""
    table = read_table(__package__, "harmonics.txt")
    return Harmonics(table[:, :5].astype(int), *table[:, 5:].T * erfa.DAS2R)


def leverage(obliquity: Array | float) -> Array:
    """Return what turns an integrated torque into nutation, as its real part.

    The last two axes are the multiple of the node, then longitude and obliquity.
    """
    sin, cos = np.sin(obliquity), np.cos(obliquity)
    factors = [
        [cos + 0j, 0 * cos],
        [np.cos(2 * obliquity) / sin, -1j * cos],
        [-cos / 2, 0.5j * sin],
    ]
    return np.moveaxis(np.array(factors), (0, 1), (-2, -1))


@lru_cache(maxsize=32)
def implied_j2(model: Precession) -> Array:
    """Return the polynomial of J2's relative change that a model's rate implies."""
    t = np.polynomial.chebyshev.chebpts1(24) / 2
    ratio = _flattening(model, t) / _flattening(get_precession("IAU2006"), t)
    terms = polynomial.polyfit(t, ratio, 5)[:4]
    terms = terms / terms[0] * (np.abs(terms) > _J2_NOISE)
    return np.r_[0, terms[1] + published.P03_J2_RATE, terms[2:]]


def _flattening(model: Precession, t: Array) -> Array:
    """Return the rate of the equator's precession over the cosine of the obliquity."""
    matrix, obliquity = mean_axes(np.full_like(t, erfa.DJ00), t * erfa.DJC, model)
    path = polynomial.polyfit(t, matrix[:, 2], 9)
    velocity = polynomial.polyval(t, polynomial.polyder(path)).T
    rate = erfa.pdp(velocity, matrix[:, 0]) / np.sin(obliquity)
    return (rate + _GEODESIC) / np.cos(obliquity)
