"""Precession and nutation together: axes of date, the CIO and sidereal time."""

from ._axes import Axes, cio_locator, matrices_of_date, terrestrial_matrix
from ._models import available_models, models_for, register_model
from ._orientation import Orientation
from ._sidereal import sidereal_time

__all__ = ["Orientation", "sidereal_time"]
