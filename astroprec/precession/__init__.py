"""Precession models: the poles of the mean equator and the ecliptic through time."""

from ._angles import PrecessionAngles
from ._base import Precession
from ._p04 import P04
from ._polynomial import PolynomialPrecession
from ._registry import get_precession

__all__ = [
    "P04",
    "PolynomialPrecession",
    "Precession",
    "PrecessionAngles",
    "get_precession",
]
