"""Precession and nutation together: axes of date, the CIO and sidereal time."""

from ._orientation import Orientation
from ._sidereal import sidereal_time

__all__ = ["Orientation", "sidereal_time"]
