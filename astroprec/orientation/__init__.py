"""Precession, nutation and rotation together: axes of date, the CIO, sidereal time."""

from ._axes import Axes, cio_locator, origins_between, true_matrix_and_origins
from ._models import available_models, models_for, register_model
from ._of_date import Models, matrices_of_date, models_with
from ._orientation import Orientation
from ._sidereal import sidereal_time
from ._spin import Spin, SpinAngles, TEMESpin, angle_and_locator

__all__ = ["Orientation", "sidereal_time"]
