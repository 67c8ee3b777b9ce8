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

# The geodesic precession in a century: the one large part of the precession that is not
# proportional to J2
_GEODESIC = 1.919883 * erfa.DAS2R
# Rounding in a model's coefficients leaves this much in the terms of its J2.
_J2_NOISE = 1e-8


class Harmonics(NamedTuple):
    """The terms of the torque, in radians and centuries."""

    multiples: Array  # of the Delaunay arguments
    torque: Array
    torque_rate: Array  # from the eccentricity of the Earth's orbit

    @property
    def node_multiple(self) -> Array:
        """The multiple of the Moon's node in each argument: 0, 1 or 2."""
        return self.multiples[:, 4]

    @property
    def speeds(self) -> Array:
        """The rates of the arguments."""
        return self.multiples @ DELAUNAY[:, 1]

    def integrated(self, torque: Array) -> Array:
        """Integrate polynomials of shape (term, power) times exp(i argument)."""
        powers = np.arange(torque.shape[1])
        total, term = 0j, torque.astype(complex)
        # Integrate by parts, once for each power, until no derivative is left.
        for _ in powers:
            term = term / (1j * self.speeds[:, np.newaxis])
            total = total + term
            # In the derivative, each coefficient moves down by one power.
            derivative = np.roll(term * powers, -1, axis=1)
            term = -derivative
        return np.asarray(total)


@cache
def harmonics() -> Harmonics:
    """Return the harmonics that the package ships."""
    table = read_table(__package__, "harmonics.txt")
    return Harmonics(
        multiples=table[:, :5].astype(int),
        torque=table[:, 5] * erfa.DAS2R,
        torque_rate=table[:, 6] * erfa.DAS2R,
    )


def leverage(obliquity: Array | float) -> Array:
    """Return the factors by which an integrated torque gives nutation.

    The nutation is the real part of the product. The last two axes are the multiple of
    the Moon's node (0, 1 or 2), then longitude and obliquity.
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
    # Compare the model's flattening with IAU 2006's, from 1950 to 2050.
    t = np.polynomial.chebyshev.chebpts1(24) / 2
    ratio = _flattening(model, t) / _flattening(get_precession("IAU2006"), t)
    terms = polynomial.polyfit(t, ratio, 5)[:4]
    terms = np.where(np.abs(terms) > _J2_NOISE, terms / terms[0], 0)
    # IAU 2006 itself has a linear change of J2.
    _, linear, square, cube = terms
    return np.array([0, linear + published.P03_J2_RATE, square, cube])


def _flattening(model: Precession, t: Array) -> Array:
    """Return a number that is proportional to J2, from the motion of a model's pole.

    It is the rate of the equator's precession, over the cosine of the obliquity.
    """
    matrix, obliquity = mean_axes(np.full_like(t, erfa.DJ00), t * erfa.DJC, model)
    equinox, pole = matrix[:, 0], matrix[:, 2]
    path = polynomial.polyfit(t, pole, 9)
    velocity = polynomial.polyval(t, polynomial.polyder(path)).T
    rate = erfa.pdp(velocity, equinox) / np.sin(obliquity)
    return (rate + _GEODESIC) / np.cos(obliquity)
