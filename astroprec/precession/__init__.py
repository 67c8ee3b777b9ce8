"""Precession models: the poles of the mean equator and the ecliptic through time.

A model has only to give those two poles. ``_base`` derives its matrix from them, and
``_angles`` its angles. ``_registry`` lists the built-in models.
"""

from . import _coefficients as published
from ._angles import PrecessionAngles
from ._base import (
    PRESENT_ERA,
    Precession,
    mean_axes,
    mean_matrix,
    mean_obliquity,
    precession_angles,
)
from ._coefficients import Ecliptic
from ._geometry import ECLIPTIC_J2000, FRAME_BIAS, OBLIQUITY_J2000
from ._long_term import LONG_TERM
from ._mean_orbit import (
    ROW_CENTURIES,
    SIDEREAL_YEAR,
    iau2006_share,
    mean_elements,
    orbit_axes,
    pole_table,
    tabulated_poles,
)
from ._p04 import P04
from ._polynomial import PolynomialPrecession, checked_coefficients
from ._registry import PRECESSIONS, get_precession

__all__ = [
    "P04",
    "PolynomialPrecession",
    "Precession",
    "PrecessionAngles",
    "get_precession",
]
