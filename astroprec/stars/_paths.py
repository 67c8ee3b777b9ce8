"""A star's straight path through space, for finding magnitudes and errors.

Positions come from `propagate`. This simpler form leaves out the light time, which
changes a magnitude or an error by a part in ten thousand.
"""

from typing import NamedTuple, Self

import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord

from .._core import Array, Components, values_or_nan

RAD_PER_YEAR, AU_PER_YEAR = u.rad / u.yr, u.au / u.yr


class StraightPath(NamedTuple):
    """The motion of stars. An unknown parallax or radial velocity is zero here."""

    pm: Array  # the total proper motion, in radians a year
    parallax: Array  # radians
    radial_velocity: Array  # au a year

    @classmethod
    def of(cls, stars: SkyCoord) -> Self:
        """Return the paths of stars that have proper motions."""
        star = Components.of(stars.data).physical()
        east = values_or_nan(star.pm_lon_coslat, RAD_PER_YEAR)
        north = values_or_nan(star.pm_lat, RAD_PER_YEAR)
        distance = values_or_nan(star.distance, u.au)
        return cls(
            pm=np.broadcast_to(np.hypot(east, north), stars.shape),
            parallax=1 / np.where(distance > 0, distance, np.inf),
            radial_velocity=np.nan_to_num(
                values_or_nan(star.radial_velocity, AU_PER_YEAR)
            ),
        )

    @property
    def recession(self) -> Array:
        """The radial velocity, as a fraction of the distance each year."""
        return self.radial_velocity * self.parallax

    def relative_distance(self, years: Array | float) -> Array:
        """Return the distance after some years, in units of the starting distance."""
        return np.hypot(1 + self.recession * years, self.pm * years)
